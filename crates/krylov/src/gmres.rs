//! Restarted GMRES: Saad and Schultz, SIAM J. Sci. Stat. Comput. 7 (1986), 856–869.

use std::num::NonZeroUsize;
use std::ops::ControlFlow::{self, Break};

use crate::monitor::Monitor;
use crate::orthogonal::orthogonalise;
use crate::report::{Report, Stop};
use crate::solver::Solver;
use crate::vector;

/// Minimises the residual over a growing Krylov space.
#[derive(Clone, Copy, Debug)]
pub struct Gmres {
    restart: usize,
}

impl Gmres {
    /// The default number of iterations between restarts.
    pub const USUAL_RESTART: NonZeroUsize = NonZeroUsize::new(50).unwrap();

    /// GMRES that starts afresh every `restart` iterations. Each iteration holds one vector.
    pub fn new(restart: NonZeroUsize) -> Self {
        Self { restart: restart.get() }
    }
}

impl Default for Gmres {
    fn default() -> Self {
        Self::new(Self::USUAL_RESTART)
    }
}

impl Solver for Gmres {
    fn improve(
        &self,
        monitor: &mut Monitor,
        x: &mut [f64],
        residual: Vec<f64>,
    ) -> ControlFlow<Stop> {
        let operator = monitor.operator();
        let (mut next_norm, mut next) = (operator.norm(&residual), residual);
        let mut projected = LeastSquares::new(next_norm);
        // Below this the basis is no longer orthogonal, and only a restart can go on.
        let rounding = 64.0 * f64::EPSILON * next_norm;
        let mut basis: Vec<Vec<f64>> = Vec::new();
        let outcome = loop {
            vector::scale(&mut next, next_norm.recip());
            let mut product = vec![0.0; x.len()];
            monitor.apply(&next, &mut product);
            basis.push(std::mem::replace(&mut next, product));

            let column;
            (column, next_norm) = orthogonalise(operator, &basis, &mut next);

            let Some(norm) = projected.push(column, next_norm) else {
                break Break(Stop::Breakdown);
            };
            let outcome = monitor.record(norm);
            let must_restart = basis.len() == self.restart || norm <= rounding;
            if outcome.is_break() || monitor.is_small(norm) || must_restart {
                break outcome;
            }
        };
        vector::add_combination(x, 1.0, &projected.solve(), &basis);
        outcome
    }

    fn vectors(&self, _: usize, report: Option<&Report>) -> usize {
        self.restart.min(report.map_or(20, Report::iterations)) + 1
    }
}

/// min |β e₁ − H y| for a Hessenberg H, kept triangular by Givens rotations.
struct LeastSquares {
    columns: Vec<Vec<f64>>,
    rotations: Vec<(f64, f64)>,
    rhs: Vec<f64>,
}

impl LeastSquares {
    fn new(beta: f64) -> Self {
        Self { columns: Vec::new(), rotations: Vec::new(), rhs: vec![beta] }
    }

    /// Adds a column and returns the new minimum, or nothing if that would make H singular.
    fn push(&mut self, mut column: Vec<f64>, subdiagonal: f64) -> Option<f64> {
        for (i, (cos, sin)) in self.rotations.iter().enumerate() {
            let (upper, lower) = (column[i], column[i + 1]);
            (column[i], column[i + 1]) = (cos * upper + sin * lower, cos * lower - sin * upper);
        }
        let last = self.columns.len();
        let pivot = column[last].hypot(subdiagonal);
        if column.iter().any(|entry| pivot <= 8.0 * f64::EPSILON * entry.abs()) {
            return None;
        }
        let (cos, sin) = (column[last] / pivot, subdiagonal / pivot);
        column[last] = pivot;
        self.columns.push(column);
        self.rotations.push((cos, sin));
        self.rhs.push(-sin * self.rhs[last]);
        self.rhs[last] *= cos;
        Some(self.rhs[last + 1].abs())
    }

    /// The minimiser y, by back substitution.
    fn solve(self) -> Vec<f64> {
        let mut y = self.rhs;
        y.pop();
        vector::back_substitute(&self.columns, &mut y);
        y
    }
}
