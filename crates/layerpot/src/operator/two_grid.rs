//! The bordered system as two grids: its own, and that of its merged points.

use layerpot_krylov::{Operator, TwoGrid};
use rayon::prelude::*;

use super::bordered::Bordered;
use super::coarse::Coarse;

/// Where the grid does not resolve the surface, the diagonal can be anything. A correction divides
/// by it, but takes it to be within this of −½.
const DIAGONAL_RANGE: f64 = 0.3;

impl<'a> Bordered<'a> {
    fn merging(&self) -> &'a Coarse {
        self.operator().coarse().expect("only a system with a coarse layer is offered as two grids")
    }

    fn coarse_system(&self) -> &Self {
        let layer = self.merging().layer();
        self.coarse.get_or(|| Box::new(Self::new(self.operator(), layer, self.shift, self.side())))
    }
}

/// T* all but removes whatever varies within a group of merged points. So the coarse system stands
/// for the groups' means, and the diagonal for the rest.
impl TwoGrid for Bordered<'_> {
    fn coarse(&self) -> &dyn Operator {
        self.coarse_system()
    }

    fn coarse_share(&self) -> f64 {
        self.coarse_system().grid.measures().points as f64 / self.grid.measures().points as f64
    }

    fn restrict(&self, residual: &[f64]) -> Vec<f64> {
        let (at_points, scaled_totals) = residual.split_at(self.grid.len());
        let totals = scaled_totals.iter().zip(&self.borders).map(|(total, own)| total / own.row);
        let means = self.merging().means(self.grid, at_points);
        self.coarse_system().right_hand_side(means, &totals.collect::<Vec<_>>())
    }

    fn correction(&self, residual: &[f64], means: &[f64], solution: &[f64]) -> Vec<f64> {
        let (coarse, usual) = (self.coarse_system(), self.shift - 0.5);
        let at_point = |(i, &group): (usize, &u32)| {
            let diagonal =
                usual + (self.layer.diagonal[i] + 0.5).clamp(-DIAGONAL_RANGE, DIAGONAL_RANGE);
            solution[group as usize] + (residual[i] - means[group as usize]) / diagonal
        };
        let mut x = Vec::with_capacity(self.dimension());
        x.par_extend(self.merging().groups().par_iter().enumerate().map(at_point));
        let constants = solution[coarse.grid.len()..].iter().zip(&coarse.borders);
        x.extend(
            constants.zip(&self.borders).map(|((a, theirs), own)| a * theirs.column / own.column),
        );
        x
    }

    fn loose_tolerance(&self, wanted: f64) -> Option<f64> {
        self.layer.loose_tolerance(wanted)
    }

    fn apply_loosely(&self, tolerance: f64, x: &[f64], product: &mut [f64]) {
        self.apply_within(tolerance, x, product);
    }
}
