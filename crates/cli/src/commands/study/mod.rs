//! `layerpot study`: each study prints a table, and writes it with its plots into a folder.

mod captions;
mod convergence;
mod grids;
mod journal;
mod processor;
mod scaling;
mod solvers;

use layerpot::Settings;

use super::shared::Failure;
use crate::invocation::Invocation;
use crate::report::Report;

#[derive(clap::Subcommand)]
pub enum Study {
    /// The error of u, a capacitance, an added mass or an energy, and its order, on finer and finer grids
    Convergence(convergence::Convergence),
    /// Time and memory of each way to sum, against the points, the tolerance and the threads
    Scaling(scaling::Scaling),
    /// The linear solvers on one operator, each to the same true residual
    Solvers(solvers::Solvers),
}

impl Study {
    pub fn run(&self, settings: Settings, invocation: &Invocation) -> Result<Report, Failure> {
        let (name, folder, inputs) = match self {
            Self::Convergence(study) => ("convergence", &study.folder, study.subject.files()),
            Self::Scaling(study) => ("scaling", &study.folder, study.surface.files()),
            Self::Solvers(study) => ("solvers", &study.folder, study.problem.surface.files()),
        };
        let mut journal = folder.open(name, inputs, invocation)?;
        let outcome = match self {
            Self::Convergence(study) => study.run(settings, &mut journal),
            Self::Scaling(study) => study.run(settings, &mut journal),
            Self::Solvers(study) => study.run(settings, &mut journal),
        };
        journal.close(outcome)
    }
}
