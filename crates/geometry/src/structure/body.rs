//! A connected body, and the order in which bodies are numbered.

use std::f64::consts::PI;

use crate::quadrature::Quadrature;
use crate::space::Vec3;

/// Coordinates of two centroids count as equal within this share of the larger body's radius. It
/// is well above the error with which a centroid is measured.
const TIE: f64 = 3e-3;

/// A connected piece of the set where φ < 0, or a sheet.
#[derive(Clone, Copy, Debug)]
pub struct Body {
    /// The centroid of its volume, or that of the area of a sheet.
    pub centroid: Vec3,
    /// The radius of a sphere of the same area.
    pub radius: f64,
    /// Its area and its volume, where they are known to rounding error.
    pub sizes: Option<[f64; 2]>,
}

impl Body {
    pub(super) fn new(centroid: Vec3, area: f64) -> Self {
        Self { centroid, radius: (area / (4.0 * PI)).sqrt(), sizes: None }
    }

    /// The body whose whole surface is in `quadrature`.
    pub fn measured(quadrature: &Quadrature) -> Self {
        let centre = quadrature.bounds().centre();
        let (volume, moment) = quadrature.cones(centre, 0..quadrature.points().len());
        Self::new(centre + moment / volume, quadrature.area())
    }
}

/// The indices of the bodies, by the x of their centroids, then y, then z, and then larger first.
pub(super) fn in_order(bodies: &[Body]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..bodies.len()).collect();
    sort_from(0, bodies, &mut order);
    order
}

fn sort_from(axis: usize, bodies: &[Body], order: &mut [usize]) {
    if axis == 3 {
        return order.sort_by(|&a, &b| bodies[b].radius.total_cmp(&bodies[a].radius));
    }
    let place = |k: usize| bodies[k].centroid[axis];
    order.sort_by(|&a, &b| place(a).total_cmp(&place(b)));
    let is_tied = |&a: &usize, &b: &usize| {
        place(b) - place(a) <= TIE * bodies[a].radius.max(bodies[b].radius)
    };
    order.chunk_by_mut(is_tied).for_each(|tied| sort_from(axis + 1, bodies, tied));
}
