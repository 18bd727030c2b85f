//! A function on the surface, between the quadrature points.

use layerpot_geometry::Vec3;
use layerpot_kernels::Bell;
use layerpot_treecode::{Neighbours, Strengths};

use crate::grid::Measures;

/// The weights add up to 1 on a resolved surface. Where the grid does not resolve it they may all but
/// cancel, and below this sum the nearest point is used instead.
const LEAST_WEIGHT: f64 = 0.5;

/// A weighted mean of the values at nearby points, with a bell whose moments cancel.
pub(super) struct Interpolant<'a> {
    neighbours: &'a Neighbours,
    values: &'a [f64],
    bell: Bell,
    /// w·value and w, over the integral πδ² of the bell on a plane.
    strengths: Strengths<2>,
}

impl<'a> Interpolant<'a> {
    pub fn new(
        measures: Measures,
        weights: &[f64],
        neighbours: &'a Neighbours,
        values: &'a [f64],
    ) -> Self {
        let disc = std::f64::consts::PI * measures.delta.powi(2);
        let strengths =
            neighbours.arrange(|j| [values[j], 1.0].map(|value| weights[j] / disc * value));
        Self { neighbours, values, bell: Bell::interpolating(measures.order), strengths }
    }

    pub fn at(&self, point: Vec3) -> f64 {
        match self.neighbours.blur(point, self.bell, &self.strengths) {
            [sum, weight] if weight > LEAST_WEIGHT => sum / weight,
            _ => self.neighbours.nearest(point, f64::INFINITY).map_or(0.0, |i| self.values[i]),
        }
    }
}
