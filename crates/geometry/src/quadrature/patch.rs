//! Small pieces of a surface, each with a regular lattice of points, for examining data.

use super::lines::{Crossing, GridLines};
use crate::space::{Foot, GeometryError, LevelSet, Vec3};

/// Patches of two axes overlap where the normal's components along them are within this, so that
/// no strip between them is left out.
const OVERLAP: f64 = 0.1;

/// The piece of surface under a parallelogram in one of its tangent planes.
#[derive(Clone, Copy, Debug)]
pub struct Patch {
    centre: Vec3,
    sides: [Vec3; 2],
}

impl Patch {
    /// Points along each side of a patch's lattice.
    pub const SIDE: usize = 8;

    /// Patches that cover the surface. Each fills a square column of width `h` along the axis that
    /// is nearest to its normal.
    pub fn cover(level_set: &dyn LevelSet, h: f64) -> Result<Vec<Self>, GeometryError> {
        let nodes = GridLines::askew(level_set, h, level_set.bounds().centre()).crossings()?;
        let patch = |Crossing { point, normal, axis, .. }: Crossing| {
            let axis = usize::from(axis);
            let lifted = |turn: usize| {
                let along = Vec3::ith((axis + turn) % 3, h);
                along - Vec3::ith(axis, along.dot(&normal) / normal[axis])
            };
            (normal[axis].abs() >= normal.amax() - OVERLAP)
                .then(|| Self { centre: point, sides: [1, 2].map(lifted) })
        };
        Ok(nodes.into_iter().flatten().filter_map(patch).collect())
    }

    /// The middle, which is on the surface.
    pub fn centre(&self) -> Vec3 {
        self.centre
    }

    /// The area.
    pub fn area(&self) -> f64 {
        self.sides[0].cross(&self.sides[1]).norm()
    }

    /// The distance between neighbours in the lattice.
    pub fn spacing(&self) -> f64 {
        self.area().sqrt() / Self::SIDE as f64
    }

    /// The lattice, row by row. There is none where the surface bends sharply away from the patch.
    pub fn lattice(&self, level_set: &dyn LevelSet) -> Option<Vec<Foot>> {
        let place = |k: usize| (k as f64 + 0.5) / Self::SIDE as f64 - 0.5;
        let node = |k: usize| self.foot([k % Self::SIDE, k / Self::SIDE].map(place), level_set);
        (0..Self::SIDE * Self::SIDE).map(node).collect()
    }

    /// The four patches of half the size that cover this one.
    pub fn quarters(self, level_set: &dyn LevelSet) -> impl Iterator<Item = Self> {
        let middles = [[-0.25, -0.25], [0.25, -0.25], [-0.25, 0.25], [0.25, 0.25]];
        middles.into_iter().filter_map(move |middle| {
            let Foot { point, normal } = self.foot(middle, level_set)?;
            let sides = self.sides.map(|side| (side - normal * normal.dot(&side)) / 2.0);
            Some(Self { centre: point, sides })
        })
    }

    fn foot(&self, [a, b]: [f64; 2], level_set: &dyn LevelSet) -> Option<Foot> {
        let above = self.centre + a * self.sides[0] + b * self.sides[1];
        Foot::project(above, level_set, self.sides[0].norm())
    }
}
