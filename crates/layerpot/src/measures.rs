//! The sizes of a discretisation, over all ranks.

use crate::{Aabb, Order, Quadrature, Ranks, Vec3, share};

/// The grid, the smoothing, and the size of the whole surface by its quadrature.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Measures {
    /// The number of quadrature points.
    pub points: usize,
    /// The grid spacing.
    pub h: f64,
    /// The smoothing length, or 0 for order 0.
    pub delta: f64,
    /// The order of the smoothing.
    pub order: Order,
    /// The area of the surface.
    pub area: f64,
    /// The volume of the body.
    pub volume: f64,
    /// The centroid of the body.
    pub centroid: Vec3,
}

impl Measures {
    pub(crate) fn new(rule: &Quadrature, delta: f64, order: Order, ranks: &Ranks) -> Self {
        let centre = share::boxes(rule.points(), ranks)
            .iter()
            .fold(Aabb::enclosing([]), |all, part| all.joined(part))
            .centre();
        let (volume, moment) = rule.cones(centre, 0..rule.points().len());
        let sums = ranks.sums(&[
            rule.points().len() as f64,
            rule.area(),
            volume,
            moment.x,
            moment.y,
            moment.z,
        ]);
        let centroid = centre + Vec3::from_row_slice(&sums[3..]) / sums[2];
        Self {
            points: sums[0] as usize,
            h: rule.h(),
            delta,
            order,
            area: sums[1],
            volume: sums[2],
            centroid,
        }
    }
}
