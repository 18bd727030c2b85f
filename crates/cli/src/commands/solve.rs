//! `layerpot solve`.

use layerpot::Settings;

use super::shared::{Failure, SolveFlags, describe_solution};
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
        let (problem, mut input) = self.problem.build(&settings)?;
        let (resolution, entrant) =
            self.how.configure(&mut settings, input.surface.usual_tolerance())?;
        input.files.extend(self.how.start.clone());
        let outputs = self.outputs.prepare(&input.surface, &input.files, &settings)?;
        let solution = problem.solve(resolution, &settings)?;

        let mut report =
            self.how.report(&entrant, std::slice::from_ref(&solution), solution.verdict());
        input.describe(&mut report);
        describe_solution(&solution, &mut report)?;
        outputs.write(&solution, &mut report);
        Ok(report)
    }
}
