//! The quadrature rule of Wilson, and of Beale, Ying and Wilson (2016).

use crate::grid::{Grid, Node};
use crate::{Aabb, GeometryError, LevelSet, Partition, Vec3};

/// Points, normals and weights for integrals over a surface.
#[derive(Clone, Debug)]
pub struct Quadrature {
    h: f64,
    points: Vec<Vec3>,
    normals: Vec<Vec3>,
    weights: Vec<f64>,
}

impl Quadrature {
    /// The rule on the grid of spacing `h` that has a node at the origin.
    pub fn new(
        level_set: &dyn LevelSet,
        h: f64,
        partition: Partition,
    ) -> Result<Self, GeometryError> {
        check_spacing(h)?;
        let size = level_set.bounds().size().max();
        let too_coarse =
            |points| GeometryError::TooCoarse { h, points, suggested: size.min(h * 8.0) / 32.0 };
        if h > size && size > 0.0 {
            return Err(too_coarse(0));
        }
        let groups = Grid { level_set, partition, origin: Vec3::zeros(), h }.nodes()?;
        let len = groups.iter().map(Vec::len).sum();
        let mut rule = Self {
            h,
            points: Vec::with_capacity(len),
            normals: Vec::with_capacity(len),
            weights: Vec::with_capacity(len),
        };
        for Node { point, normal, weight } in groups.into_iter().flatten() {
            rule.points.push(point);
            rule.normals.push(normal);
            rule.weights.push(weight);
        }
        // The three lines through one node give six points on any body around it, however small.
        if len <= 6 {
            return Err(too_coarse(len));
        }
        Ok(rule)
    }

    /// About how many points [`Quadrature::new`] would give, found quickly on a coarser grid.
    pub fn estimate_len(
        level_set: &dyn LevelSet,
        h: f64,
        partition: Partition,
    ) -> Result<f64, GeometryError> {
        const ENOUGH: usize = 1000;
        check_spacing(h)?;
        let mut coarse = level_set.bounds().size().max() / 8.0;
        let mut estimate = 0.0;
        while coarse > 2.0 * h {
            // Off the planes of symmetry, where a thin body would be hit far too often.
            let origin = coarse * Vec3::new(0.271, 0.414, 0.732);
            let groups = Grid { level_set, partition, origin, h: coarse }.nodes()?;
            let found: usize = groups.iter().map(Vec::len).sum();
            estimate = found as f64 * (coarse / h).powi(2);
            if found >= ENOUGH {
                break;
            }
            coarse /= 2.0;
        }
        Ok(estimate)
    }

    /// The grid spacing.
    pub fn h(&self) -> f64 {
        self.h
    }

    /// The points. Where a grid node is on the surface, two or three of them coincide.
    pub fn points(&self) -> &[Vec3] {
        &self.points
    }

    /// The outward unit normals.
    pub fn normals(&self) -> &[Vec3] {
        &self.normals
    }

    /// The weights.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The least box that holds the points.
    pub fn bounds(&self) -> Aabb {
        Aabb::enclosing(self.points.iter().copied())
    }

    /// The integral of the function with these values at the points.
    pub fn integrate(&self, values: impl IntoIterator<Item = f64>) -> f64 {
        self.weights.iter().zip(values).map(|(weight, value)| weight * value).sum()
    }

    /// The area of the surface.
    pub fn area(&self) -> f64 {
        self.weights.iter().sum()
    }

    /// The volume of the body, by the divergence theorem.
    pub fn volume(&self) -> f64 {
        let centre = self.bounds().centre();
        self.integrate(self.points.iter().zip(&self.normals).map(|(x, n)| (x - centre).dot(n)))
            / 3.0
    }
}

fn check_spacing(h: f64) -> Result<(), GeometryError> {
    if h > 0.0 && h.is_finite() { Ok(()) } else { Err(GeometryError::Spacing(h)) }
}
