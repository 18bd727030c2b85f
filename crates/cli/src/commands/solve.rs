//! `layerpot solve`.

use layerpot::{Neumann, Settings};

use super::shared::{Failure, SolveFlags, add_errors, solved};
use crate::outputs::OutputFlags;
use crate::problem::ProblemFlags;
use crate::report::Report;

#[derive(clap::Args)]
pub struct Solve {
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    how: SolveFlags,
}

impl Solve {
    pub fn run(&self, mut settings: Settings) -> Result<Report, Failure> {
        let resolution = self.how.configure(&mut settings, Neumann::USUAL_TOLERANCE)?;
        let (problem, input) = self.problem.build()?;
        let outputs = self.outputs.prepare(&input, &settings)?;
        let solution = problem.solve(resolution, &settings)?;

        let mut report = solved(std::slice::from_ref(&solution), solution.verdict());
        input.describe(&mut report);
        add_errors(&mut report.summary, "error", "u", solution.error());
        add_errors(&mut report.summary, "density_error", "f", solution.density_error());
        outputs.write(&solution, &mut report);
        Ok(report)
    }
}
