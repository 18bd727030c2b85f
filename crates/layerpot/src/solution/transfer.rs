//! Carrying a solution to other points of the same surface.

use layerpot_geometry::Vec3;
use layerpot_treecode::Potential;
use rayon::prelude::*;

use super::interpolant::Interpolant;
use super::state::Solution;
use crate::error::Error;
use crate::grid::Norms;
use crate::operator::charges;
use crate::settings::Start;

/// Two solutions are compared on at least this many points, and on one in so many at the least. The
/// points come in clusters of about 25, and the error of a grid is never confined to less than one.
const LEAST_SAMPLE: usize = 5000;
const LONGEST_STRIDE: usize = 5;

impl Solution {
    /// This density, as the first guess for solves on any grid. It goes in
    /// [`Settings::start`](crate::Settings::start).
    pub fn as_start(&self) -> Start {
        // It keeps no grid, whose settings may hold an earlier start, and that one another.
        let (measures, neighbours) = (self.measures(), self.grid.neighbours());
        let (own, weights) =
            (self.quadrature().points().to_vec(), self.quadrature().weights().to_vec());
        let density = self.density.clone();
        Start::new(move |points| {
            if points == own {
                return density.clone();
            }
            let interpolant = Interpolant::new(measures, &weights, &neighbours, &density);
            points.par_iter().map(|point| interpolant.at(*point)).collect()
        })
    }

    /// How far the u of `other` is from this one's, at an even sample of the points of `other`.
    /// Both must have the same ambient field.
    pub(crate) fn distance_from(&self, other: &Self) -> Result<Norms, Error> {
        let stride = (other.grid.len() / LEAST_SAMPLE).clamp(1, LONGEST_STRIDE);
        let points: Vec<Vec3> =
            other.quadrature().points().iter().step_by(stride).copied().collect();
        let neighbours = self.has_several_constants().then(|| self.grid.neighbours());
        let theirs = other.disturbance()?;
        let finish = |i: usize, [sum]: [f64; 1]| {
            self.constant_at(points[i], neighbours.as_ref()) - sum - theirs[i * stride]
        };
        let plan = self.grid.plan_at(self.grid.measures().order, &points)?;
        let mut differences = vec![0.0; points.len()];
        plan.apply(
            Potential::Whole,
            charges(self.quadrature(), &self.density),
            finish,
            &mut differences,
        );
        Ok(Norms::of(&differences))
    }
}
