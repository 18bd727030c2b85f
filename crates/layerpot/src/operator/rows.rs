//! The equation at each point. Every boundary condition is a choice of it.

use std::f64::consts::PI;

use layerpot_geometry::Side;
use rayon::prelude::*;

use crate::grid::Grid;

/// What the equations on one body are about. With w = u − U for an ambient U, the right-hand side at
/// a point is the value of the sum that is named.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Law {
    /// ∂w/∂n.
    Flux,
    /// ∂w/∂n + α w.
    Robin,
    /// w.
    Value,
    /// ∂w/∂n from inside, where u is constant. The total of f is given too.
    Conductor,
    /// (A + 1/(1 − `ratio`)) f, for this ratio of the permittivities inside and outside. With no
    /// sources within it, the total of f is zero.
    Dielectric { ratio: f64, has_sources: bool },
}

/// The left-hand side `adjoint`·A f + `own`·f + `single`·S f.
///
/// Rows are scaled so that those of all laws have eigenvalues of one size and one sign.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Row {
    pub adjoint: f64,
    pub own: f64,
    pub single: f64,
    /// A typical eigenvalue.
    pub typical: f64,
}

impl Row {
    /// The row at a point with this `alpha`, on a body of this `radius`.
    fn new(law: Law, side: Side, alpha: f64, radius: f64) -> Self {
        let shift = f64::from(side == Side::Exterior);
        let (half, sign) = (shift - 0.5, 2.0 * shift - 1.0);
        let second_kind =
            |adjoint: f64, own: f64| Self { adjoint, own, single: 0.0, typical: half };
        match law {
            Law::Flux => second_kind(1.0, shift),
            Law::Robin => {
                let scale = (1.0 + alpha.abs() * radius).recip();
                let typical = scale * half + (1.0 - scale) * sign;
                Self { adjoint: scale, own: scale * shift, single: scale * alpha, typical }
            }
            Law::Value => Self { adjoint: 0.0, own: 0.0, single: -sign / radius, typical: sign },
            Law::Conductor => second_kind(-1.0, 0.0),
            Law::Dielectric { ratio, .. } => {
                second_kind((1.0 - ratio) / (1.0 + ratio), (1.0 + ratio).recip())
            }
        }
    }

    /// What the right-hand side of its law is multiplied by.
    pub fn scale(self) -> f64 {
        if self.adjoint == 0.0 { self.single } else { self.adjoint }
    }
}

/// The rows of all points.
#[derive(Debug)]
pub(super) struct Rows {
    /// Just one, if all are alike.
    rows: Vec<Row>,
    /// Whether any row on any rank needs a sum for A f, and one for S f.
    pub has_adjoint: bool,
    pub has_single: bool,
}

impl Rows {
    /// The rows for a law on each body. `alpha` has a value for each point, unless no law needs it.
    pub fn new(grid: &Grid, side: Side, laws: &[Law], alpha: &[f64]) -> Self {
        let has_single = laws.iter().any(|law| matches!(law, Law::Robin | Law::Value));
        let rows = if has_single || laws.iter().any(|law| *law != laws[0]) {
            let areas = grid.integral_by(&grid.bodies(), |_| 1.0);
            let row = |i: usize| {
                let (body, alpha) = (grid.body(i), alpha.get(i).copied().unwrap_or(0.0));
                let radius = (areas[body] / (4.0 * PI)).sqrt().max(grid.quadrature().h());
                Row::new(laws[body], side, alpha, radius)
            };
            (0..grid.len()).into_par_iter().map(row).collect()
        } else {
            vec![Row::new(laws[0], side, 0.0, 1.0)]
        };
        Self { rows, has_adjoint: laws.iter().any(|law| *law != Law::Value), has_single }
    }

    pub fn at(&self, i: usize) -> Row {
        self.rows[i.min(self.rows.len() - 1)]
    }

    /// The rows of other points, where `carry` takes values at these points to them.
    pub fn carried(&self, carry: impl Fn(&[f64]) -> Vec<f64>) -> Self {
        if self.rows.len() == 1 {
            return Self { rows: self.rows.clone(), ..*self };
        }
        let carried = |of: fn(&Row) -> f64| carry(&self.rows.iter().map(of).collect::<Vec<_>>());
        let [adjoint, own, single, typical] = [
            |row: &Row| row.adjoint,
            |row: &Row| row.own,
            |row: &Row| row.single,
            |row: &Row| row.typical,
        ]
        .map(carried);
        let row = |i: usize| Row {
            adjoint: adjoint[i],
            own: own[i],
            single: single[i],
            typical: typical[i],
        };
        Self { rows: (0..own.len()).map(row).collect(), ..*self }
    }

    /// The largest |α| of these rows. It is infinite for a given value.
    pub fn stiffness(&self) -> f64 {
        // `max` passes over the NaN of a row that has neither term.
        self.rows.iter().map(|row| (row.single / row.adjoint).abs()).fold(0.0, f64::max)
    }
}
