//! Solving a bordered system, as the settings ask.

use std::ops::ControlFlow;

use layerpot_krylov::{Iteration, Limits, Operator, Report, Solver, Stop};

use crate::bordered::Bordered;
use crate::{Error, Progress, Solution, memory};

impl Bordered<'_> {
    /// The density and its potential, for these values at the points and these totals Σ w f on the
    /// first regions. The other regions have a total of zero.
    pub fn solve(
        &self,
        values: &[f64],
        totals: &[f64],
        guess: Option<&[f64]>,
    ) -> Result<Solution, Error> {
        let solver = self.operator.settings.chosen_solver();
        let (density, report) = self.solve_with(&*solver, values, totals, guess)?;
        if report.stop == Stop::NotFinite {
            return Err(Error::Overflow);
        }
        let doubt = self.doubt_about(&report);
        let mut solution = Solution::new(self.operator, density, report)?;
        solution.warnings.extend(doubt);
        Ok(solution)
    }

    /// The density alone, from a given solver.
    pub fn solve_with(
        &self,
        solver: &dyn Solver,
        values: &[f64],
        totals: &[f64],
        guess: Option<&[f64]>,
    ) -> Result<(Vec<f64>, Report), Error> {
        let vectors = solver.vectors(self.dimension(), None);
        memory::check_fits(values.len() as f64, 8.0 * vectors as f64)?;
        let (rhs, mut x) = (self.right_hand_side(values, totals), vec![0.0; self.dimension()]);
        if let Some(guess) = guess {
            x[..values.len()].copy_from_slice(guess);
        }
        let (settings, tolerance) = (&self.operator.settings, self.operator.tolerances.solver);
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

    fn doubt_about(&self, report: &Report) -> Option<String> {
        let (wanted, sum) = (self.operator.tolerances.solver, self.operator.tolerances.sum);
        if !report.converged() {
            let remedy = match report.stop {
                Stop::IterationLimit => "allow more iterations",
                _ => "loosen the solver's tolerance, or try another solver",
            };
            Some(format!(
                "the solver did not converge: {} at iteration {}, with a residual of {:.1e} \
                 where {wanted:.1e} was wanted; {remedy}",
                report.stop,
                report.iterations(),
                report.residual,
            ))
        } else if sum > wanted {
            Some(format!(
                "the sum's tolerance ({sum:.1e}) is looser than the solver's ({wanted:.1e}), \
                 so the solution is less accurate than its residual suggests"
            ))
        } else {
            None
        }
    }
}
