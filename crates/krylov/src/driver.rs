//! Running a solver: scaling the system, restarting, and checking the true residual.

use std::ops::ControlFlow;

use crate::monitor::{Limits, Monitor};
use crate::operator::Operator;
use crate::report::{Iteration, Report, Stop};
use crate::solver::Solver;
use crate::vector;

/// A restart that leaves more than this share of the true residual counts as stagnation.
const RESTART_PROGRESS: f64 = 0.999;

/// Solves A x = `rhs`, starting from the guess in `x`. A guess that is worse than zero is dropped.
///
/// `observer` sees every iteration, and cancels the solve by returning `Break`.
///
/// # Panics
///
/// If the length of `rhs` or `x` is not the operator's dimension.
pub fn solve(
    solver: &dyn Solver,
    operator: &dyn Operator,
    rhs: &[f64],
    x: &mut [f64],
    limits: Limits,
    observer: &mut dyn FnMut(Iteration) -> ControlFlow<()>,
) -> Report {
    assert_eq!([rhs.len(), x.len()], [operator.dimension(); 2], "vectors must fit the operator");
    let largest = operator.max_norm(rhs);
    let at_once = |stop, residual| Report {
        stop,
        residual,
        products: 0,
        cheap_products: 0,
        history: Vec::new(),
    };
    if largest == 0.0 {
        x.fill(0.0);
        return at_once(Stop::Converged, 0.0);
    } else if !largest.is_finite() {
        return at_once(Stop::NotFinite, f64::NAN);
    }
    // Squares of data near 1e±200 leave the range of f64. A power of two scales without rounding.
    let unit = 2f64.powi(largest.log2().clamp(-1000.0, 1000.0) as i32);
    let mut monitor = Monitor {
        operator,
        rhs,
        unit,
        rhs_norm: f64::NAN,
        limits,
        observer,
        products: 0,
        cheap_products: 0,
        verified: None,
        history: Vec::new(),
    };
    vector::scale(x, unit.recip());
    let (stop, residual) = monitor.run(solver, x);
    vector::scale(x, unit);
    let stop = if operator.max_norm(x).is_finite() { stop } else { Stop::NotFinite };
    let Monitor { products, cheap_products, history, .. } = monitor;
    Report { stop, residual, products, cheap_products, history }
}

impl Monitor<'_> {
    /// Calls the solver until the true residual settles the matter, and returns that residual.
    fn run(&mut self, solver: &dyn Solver, x: &mut [f64]) -> (Stop, f64) {
        let scaled_rhs: Vec<f64> = self.rhs.iter().map(|b| b / self.unit).collect();
        self.rhs_norm = self.operator.norm(&scaled_rhs);
        drop(scaled_rhs);

        let mut stop = (self.limits.max_iterations == 0).then_some(Stop::IterationLimit);
        let mut previous_norm = f64::INFINITY;
        while stop != Some(Stop::Cancelled) {
            let mut residual = vec![0.0; x.len()];
            let mut norm = self.residual(x, &mut residual);
            let is_first = previous_norm.is_infinite() && self.history.is_empty();
            if is_first && norm > self.rhs_norm {
                x.fill(0.0);
                norm = self.residual(x, &mut residual);
            }
            let ending = match stop {
                _ if !norm.is_finite() => Some(Stop::NotFinite),
                _ if self.is_small(norm) => Some(Stop::Converged),
                None if norm > RESTART_PROGRESS * previous_norm => Some(Stop::Stagnated),
                stop => stop,
            };
            if let Some(stop) = ending {
                return (stop, norm / self.rhs_norm);
            }
            previous_norm = norm;
            stop = solver.improve(self, x, residual).break_value();
            match (stop, self.verified.take()) {
                (Some(Stop::Converged), Some(norm)) => {
                    return (Stop::Converged, norm / self.rhs_norm);
                }
                // A claim with no proof is checked like any restart.
                (Some(Stop::Converged), None) => stop = None,
                _ => {}
            }
        }
        (Stop::Cancelled, f64::NAN)
    }
}
