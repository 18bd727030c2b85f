//! Small pieces of a surface, each with a regular lattice of points, for examining data.

use rayon::prelude::*;

use super::clipping::crossings;
use super::lines::{Crossing, GridLines};
use crate::mesh::{Mesh, Triangle};
use crate::space::{ASKEW, GeometryError, LevelSet, SurfacePoint, Vec3};

/// Patches of two axes overlap where the normal's components along them are within this, so that
/// no strip between them is left out.
const OVERLAP: f64 = 0.1;

/// A patch is flat enough if its corners are within this share of its width from the surface. No
/// point of its lattice is then past an edge. One that is not is halved, at most so many times.
const FLATNESS: f64 = 0.05;
const HALVINGS: usize = 2;

/// The piece of surface under a parallelogram in one of its tangent planes.
#[derive(Clone, Copy, Debug)]
pub struct Patch {
    centre: Vec3,
    normal: Vec3,
    sides: [Vec3; 2],
    /// Whether it keeps to its plane and its normal, so that edges put no jump in its samples.
    is_flat: bool,
}

impl Patch {
    /// Points along each side of a patch's lattice.
    pub const SIDE: usize = 8;

    /// Patches that cover the surface. Each fills a square column of width `h` along the axis that
    /// is nearest to its normal.
    pub(crate) fn cover(level_set: &dyn LevelSet, h: f64) -> Result<Vec<Self>, GeometryError> {
        let nodes = GridLines::askew(level_set, h, level_set.bounds().centre()).crossings()?;
        let patch = |Crossing { point, normal, axis, .. }: Crossing| {
            let is_nearest = normal[usize::from(axis)].abs() >= normal.amax() - OVERLAP;
            is_nearest.then(|| Self::in_column(SurfacePoint { point, normal }, axis.into(), h))
        };
        Ok(nodes.into_iter().flatten().filter_map(patch).collect())
    }

    /// The same for the sheets of a mesh, at which its level set does not change sign.
    pub(crate) fn cover_sheets(mesh: &Mesh, h: f64) -> Vec<Self> {
        let origin = mesh.bounds().centre() + h * ASKEW;
        let on_triangle = |(triangle, _): (Triangle, u32)| {
            let (normal, scaled) =
                (triangle.normal(), Triangle(triangle.0.map(|x| (x - origin) / h)));
            let places = crossings(scaled, normal.iamax()).into_iter().map(move |x| origin + h * x);
            places.map(move |point| {
                Self::in_column(SurfacePoint { point, normal }, normal.iamax(), h)
            })
        };
        mesh.triangles().filter(|(_, k)| mesh.is_sheet(*k)).flat_map(on_triangle).collect()
    }

    /// The patch around a point that fills a column of width `h` along an `axis`.
    fn in_column(SurfacePoint { point, normal }: SurfacePoint, axis: usize, h: f64) -> Self {
        let lifted = |turn: usize| {
            let along = Vec3::ith((axis + turn) % 3, h);
            along - Vec3::ith(axis, along.dot(&normal) / normal[axis])
        };
        Self { centre: point, normal, sides: [1, 2].map(lifted), is_flat: false }
    }

    /// Flat patches for a surface with edges, which cover all of these but the strips beside the edges.
    pub(crate) fn flat(mut patches: Vec<Self>, level_set: &dyn LevelSet) -> Vec<Self> {
        let mut fitting = Vec::new();
        for _ in 0..=HALVINGS {
            let (fit, unfit): (Vec<Self>, Vec<Self>) = patches.into_par_iter().partition(|patch| {
                let height = |corner| level_set.sample(patch.above(corner)).distance().abs();
                corners(0.5).into_iter().all(|at| height(at) <= FLATNESS * patch.area().sqrt())
            });
            fitting.extend(fit.into_iter().map(|patch| Self { is_flat: true, ..patch }));
            patches =
                unfit.into_par_iter().flat_map_iter(|patch| patch.quarters(level_set)).collect();
        }
        fitting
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
    pub fn lattice(&self, level_set: &dyn LevelSet) -> Option<Vec<SurfacePoint>> {
        let offset = |k: usize| (k as f64 + 0.5) / Self::SIDE as f64 - 0.5;
        let node = |k: usize| self.place([k % Self::SIDE, k / Self::SIDE].map(offset), level_set);
        (0..Self::SIDE * Self::SIDE).map(node).collect()
    }

    /// The four patches of half the size that cover this one.
    pub fn quarters(self, level_set: &dyn LevelSet) -> impl Iterator<Item = Self> {
        corners(0.25).into_iter().filter_map(move |middle| {
            let SurfacePoint { point, normal } = self.place(middle, level_set)?;
            let sides = self.sides.map(|side| (side - normal * normal.dot(&side)) / 2.0);
            Some(Self { centre: point, normal, sides, ..self })
        })
    }

    fn above(&self, [a, b]: [f64; 2]) -> Vec3 {
        self.centre + a * self.sides[0] + b * self.sides[1]
    }

    fn place(&self, offset: [f64; 2], level_set: &dyn LevelSet) -> Option<SurfacePoint> {
        match self.is_flat {
            true => Some(SurfacePoint { point: self.above(offset), normal: self.normal }),
            false => SurfacePoint::project(self.above(offset), level_set, self.sides[0].norm()),
        }
    }
}

fn corners(reach: f64) -> [[f64; 2]; 4] {
    [[-reach, -reach], [reach, -reach], [-reach, reach], [reach, reach]]
}
