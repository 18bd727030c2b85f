//! The bordered system as two grids: its own, and that of its merged points.

use layerpot_krylov::{Operator, TwoGrid};
use rayon::prelude::*;

use super::bordered::Bordered;
use super::coarse::Coarse;
use super::condition::Row;
use super::equations::Equations;

/// Where the grid does not resolve the surface, the diagonal can be anything. A correction divides
/// by it, but takes it to be within this of −½.
const DIAGONAL_RANGE: f64 = 0.3;

impl<'a> Bordered<'a> {
    fn merging(&self) -> &'a Coarse {
        self.operator.coarse().expect("only a system with a coarse layer is offered as two grids")
    }

    fn coarse_system(&self) -> &Self {
        self.coarse.get_or(|| {
            let rows =
                self.equations.rows.carried(|values| self.merging().means(self.points, values));
            let equations = Equations { rows: rows.into(), ..self.equations.clone() };
            Box::new(Self::on(self.operator, &self.merging().layer, equations))
        })
    }
}

/// T* all but removes whatever varies within a group of merged points. So the coarse system stands
/// for the groups' means, and the diagonal for the rest.
impl TwoGrid for Bordered<'_> {
    fn coarse(&self) -> &dyn Operator {
        self.coarse_system()
    }

    fn coarse_share(&self) -> f64 {
        self.coarse_system().points.total as f64 / self.points.total as f64
    }

    fn restrict(&self, residual: &[f64]) -> Vec<f64> {
        let (at_points, scaled_totals) = residual.split_at(self.points.len());
        let totals = scaled_totals.iter().zip(&self.scales).map(|(total, own)| total / own.row);
        let means = self.merging().means(self.points, at_points);
        self.coarse_system().stacked(means, &totals.collect::<Vec<_>>())
    }

    fn correction(&self, residual: &[f64], means: &[f64], solution: &[f64]) -> Vec<f64> {
        let (coarse, diagonal) = (self.coarse_system(), self.layer.diagonal());
        let at_point = |(i, &group): (usize, &u32)| {
            let Row { adjoint, own, .. } = self.equations.rows.at(i);
            let diagonal =
                own + adjoint * ((diagonal[i] + 0.5).clamp(-DIAGONAL_RANGE, DIAGONAL_RANGE) - 0.5);
            solution[group as usize] + (residual[i] - means[group as usize]) / diagonal
        };
        let mut x = Vec::with_capacity(self.dimension());
        x.par_extend(self.merging().groups.par_iter().enumerate().map(at_point));
        let constants = solution[coarse.points.len()..].iter().zip(&coarse.scales);
        x.extend(
            constants.zip(&self.scales).map(|((a, theirs), own)| a * theirs.column / own.column),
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
