//! Carrying a solution to other points of the same surface.

use layerpot_treecode::Potential;
use rayon::prelude::*;

use super::interpolant::Interpolant;
use super::state::Solution;
use crate::error::Error;
use crate::grid::Norms;
use crate::operator::charges;
use crate::settings::Start;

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

    /// How far the u of `other` is from this one's, at the points of `other`.
    pub(crate) fn distance_from(&self, other: &Self) -> Result<Norms, Error> {
        let (points, neighbours) = (other.grid.quadrature().points(), self.grid.neighbours());
        let mut differences = vec![0.0; points.len()];
        let finish = |i: usize, [sum]: [f64; 1]| {
            self.constant_at(points[i], &neighbours) - sum - other.potential[i]
        };
        let plan = self.grid.plan_at(self.grid.measures().order, points)?;
        plan.apply(
            Potential,
            charges(self.grid.quadrature(), &self.density),
            finish,
            &mut differences,
        );
        Ok(Norms::of(&differences))
    }
}
