//! `layerpot solve`.

use layerpot::Settings;

use super::{Failure, add_errors, discretisation};
use crate::flags::{ProblemFlags, SchemeFlags, SumFlags};
use crate::report::{Cell, Report};
use crate::solvers::SolverFlags;

#[derive(clap::Args)]
pub struct Solve {
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    scheme: SchemeFlags,
    #[command(flatten)]
    solver: SolverFlags,
    #[command(flatten)]
    sum: SumFlags,
}

impl Solve {
    pub fn run(&self, mut settings: Settings) -> Result<Report, Failure> {
        self.scheme.configure(&mut settings);
        self.solver.configure(&mut settings)?;
        self.sum.configure(&mut settings);
        let solution = self.problem.case.problem().solve(self.problem.h, &settings)?;
        let outcome = solution.report();

        let converged = outcome.converged();
        let verdict = format!("{}: {}", if converged { "yes" } else { "NO" }, outcome.stop);
        let mut summary =
            discretisation(solution.quadrature(), solution.delta(), settings.scheme.order);
        summary
            .add("converged", "converged", Cell::new(converged, verdict))
            .add("iterations", "iterations", Cell::plain(outcome.iterations()))
            .add("products", "products", Cell::plain(outcome.products))
            .add("residual", "residual", Cell::error(outcome.residual));
        add_errors(&mut summary, "error", "u", solution.error());
        add_errors(&mut summary, "density_error", "f", solution.density_error());
        Ok(Report { converged, ..Report::new(summary, solution.warnings().to_vec()) })
    }
}
