//! The matrix written out: LU as the reference for small systems, and the eigenvalues.

use std::ops::ControlFlow::{self, Break};

use faer::linalg::solvers::Solve;
use faer::{MatMut, MatRef};

use crate::monitor::Monitor;
use crate::operator::Operator;
use crate::report::{Report, Stop};
use crate::solver::Solver;
use crate::vector;

/// Gaussian elimination with partial pivoting. Further iterations refine its solution.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct DenseLu;

impl DenseLu {
    /// The method has no parameters.
    pub fn new() -> Self {
        Self
    }
}

impl Solver for DenseLu {
    fn improve(&self, monitor: &mut Monitor, x: &mut [f64], mut r: Vec<f64>) -> ControlFlow<Stop> {
        let (operator, len) = (monitor.operator(), x.len());
        let factors =
            MatRef::from_column_major_slice(&operator.columns(), len, len).partial_piv_lu();
        loop {
            factors.solve_in_place(MatMut::from_column_major_slice_mut(&mut r, len, 1));
            if !operator.max_norm(&r).is_finite() {
                return Break(Stop::Breakdown);
            }
            vector::add_scaled(x, 1.0, &r);
            monitor.check(x, &mut r)?;
        }
    }

    fn uses_columns(&self) -> bool {
        true
    }

    fn vectors(&self, dimension: usize, _: Option<&Report>) -> usize {
        // The matrix, and each of its factors in a square of its own.
        dimension.saturating_mul(3)
    }
}

/// The real and imaginary parts of every eigenvalue, unless the QR iteration fails.
pub fn eigenvalues(operator: &dyn Operator) -> Option<Vec<(f64, f64)>> {
    let len = operator.dimension();
    let values =
        MatRef::from_column_major_slice(&operator.columns(), len, len).eigenvalues().ok()?;
    Some(values.iter().map(|value| (value.re, value.im)).collect())
}
