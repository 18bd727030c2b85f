//! Carrying a solution to other points of the same surface.

use layerpot_treecode::Potential;
use rayon::prelude::*;

use super::interpolant::Interpolant;
use super::state::Solution;
use crate::error::Error;
use crate::grid::{Grid, Norms};
use crate::operator::charges;

impl Solution {
    /// f at the points of another grid.
    pub(super) fn density_on(&self, other: &Grid) -> Vec<f64> {
        let neighbours = self.grid.neighbours();
        let interpolant = Interpolant::new(&self.grid, &neighbours, &self.density);
        other.quadrature().points().par_iter().map(|point| interpolant.at(*point)).collect()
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
