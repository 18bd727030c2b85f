//! Solving a bordered system, as the settings ask.

use std::ops::ControlFlow;

use layerpot_krylov::{Iteration, Limits, Operator, Report, Solver, Stop};

use super::bordered::Bordered;
use super::rows::Law;
use crate::error::Error;
use crate::grid::memory;
use crate::settings::Progress;
use crate::warnings::Warning;

impl Bordered<'_> {
    /// The density that has these `values` in the laws of the points, where the first conductors have
    /// these `charges`. With no first `guess`, the solver starts from zero. `watch` is told of every
    /// iteration and every cheap product.
    pub fn solve(
        &self,
        solver: &dyn Solver,
        values: Vec<f64>,
        charges: &[f64],
        guess: Option<Vec<f64>>,
        mut watch: impl FnMut(Iteration),
    ) -> Result<(Vec<f64>, Report), Error> {
        if solver.uses_columns() {
            self.grid.settings().check_alone("dense LU")?;
        }
        if solver.needs_second_kind() && self.equations.laws.contains(&Law::Value) {
            return Err(Error::FirstKind);
        }
        let points = self.grid.measures().points;
        memory::check_fits(
            points as f64,
            8.0 * solver.vectors(points, None) as f64,
            self.grid.settings(),
        )?;
        let totals = self.equations.borders.totals(charges);
        let (rhs, mut x) = (
            self.right_hand_side(self.equations.scaled(values), &totals),
            guess.unwrap_or_default(),
        );
        x.reserve_exact(self.dimension() - x.len());
        x.resize(self.dimension(), 0.0);
        let (settings, tolerance) = (self.grid.settings(), self.grid.solver_tolerance());
        let notify = |residual| settings.observer.notify(Progress::Solving { residual, tolerance });
        let mut observer = |iteration: Iteration| {
            watch(iteration);
            notify(iteration.residual).map_or(ControlFlow::Break(()), ControlFlow::Continue)
        };
        notify(1.0)?;
        let limits = Limits { tolerance, max_iterations: settings.max_iterations };
        let report = layerpot_krylov::solve(solver, self, &rhs, &mut x, limits, &mut observer);
        x.truncate(self.grid.len());
        if report.stop == Stop::Cancelled { Err(Error::Cancelled) } else { Ok((x, report)) }
    }

    /// The warning that a solve with this report deserves, if any.
    pub fn doubt_about(&self, report: &Report) -> Option<Warning> {
        let (wanted, sum) = (self.grid.solver_tolerance(), self.grid.sum_tolerance());
        if report.converged() {
            return (sum > wanted).then_some(Warning::LooseSum { sum, solver: wanted });
        }
        let (stop, iterations, residual) = (report.stop, report.iterations(), report.residual);
        Some(Warning::SolverStopped { stop, iterations, residual, wanted })
    }
}
