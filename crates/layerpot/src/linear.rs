//! Solving a bordered system, as the settings ask.

use std::ops::ControlFlow;

use layerpot_krylov::{Iteration, Limits, Operator, Report, Solver, Stop};

use crate::bordered::Bordered;
use crate::warning::Warning;
use crate::{Error, Progress, Solution, memory};

impl Bordered<'_> {
    /// The density and its potential, for these values at the points and these totals Σ w f on the
    /// first regions. The other regions have a total of zero. The first guess is from `coarse`.
    pub fn solve(
        &self,
        values: &[f64],
        totals: &[f64],
        coarse: Option<&Solution>,
    ) -> Result<Solution, Error> {
        let solver = self.grid.settings.chosen_solver();
        let (density, report) = self.solve_with(&*solver, values, totals, coarse)?;
        if report.stop == Stop::NotFinite {
            return Err(Error::Overflow);
        }
        let doubt = self.doubt_about(&report);
        let mut solution = Solution::new(self.operator, self.side, density, report)?;
        solution.verdict.warn(doubt);
        Ok(solution)
    }

    /// The density alone, from a given solver.
    pub fn solve_with(
        &self,
        solver: &dyn Solver,
        values: &[f64],
        totals: &[f64],
        coarse: Option<&Solution>,
    ) -> Result<(Vec<f64>, Report), Error> {
        if solver.uses_columns() {
            self.grid.settings.check_alone("dense LU")?;
        }
        let points = self.grid.measures.points;
        memory::check_fits(
            points as f64,
            8.0 * solver.vectors(points, None) as f64,
            &self.grid.settings,
        )?;
        let (rhs, mut x) = (self.right_hand_side(values, totals), vec![0.0; self.dimension()]);
        if let Some(coarse) = coarse {
            x[..values.len()].copy_from_slice(&coarse.density_on(self.grid));
        }
        let (settings, tolerance) = (&self.grid.settings, self.grid.tolerances.solver);
        let notify = |residual| settings.observer.notify(Progress::Solving { residual, tolerance });
        let mut observer = |iteration: Iteration| match notify(iteration.residual) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        };
        notify(1.0)?;
        let limits = Limits { tolerance, max_iterations: settings.max_iterations };
        let report = layerpot_krylov::solve(solver, self, &rhs, &mut x, limits, &mut observer);
        x.truncate(values.len());
        if report.stop == Stop::Cancelled { Err(Error::Cancelled) } else { Ok((x, report)) }
    }

    fn doubt_about(&self, report: &Report) -> Option<Warning> {
        let (wanted, sum) = (self.grid.tolerances.solver, self.grid.tolerances.sum);
        if report.converged() {
            return (sum > wanted).then_some(Warning::LooseSum { sum, solver: wanted });
        }
        let (stop, iterations, residual) = (report.stop, report.iterations(), report.residual);
        Some(Warning::SolverStopped { stop, iterations, residual, wanted })
    }
}
