//! `layerpot study`: each study prints a table, and writes it with its plots into a folder.

mod convergence;
mod folder;
mod scaling;
mod solvers;

use layerpot::Settings;

use super::shared::Failure;
use crate::report::Report;

#[derive(clap::Subcommand)]
pub enum Study {
    /// The error of u and its order, on finer and finer grids
    Convergence(convergence::Convergence),
    /// Time and memory of each way to sum, against the points, the tolerance and the threads
    Scaling(scaling::Scaling),
    /// The linear solvers on one operator, each to the same true residual
    Solvers(solvers::Solvers),
}

impl Study {
    pub fn run(&self, settings: Settings) -> Result<Report, Failure> {
        match self {
            Self::Convergence(study) => {
                study.folder.fill("convergence", &study.problem.surface, || study.run(settings))
            }
            Self::Scaling(study) => {
                study.folder.fill("scaling", &study.surface, || study.run(settings))
            }
            Self::Solvers(study) => {
                study.folder.fill("solvers", &study.problem.surface, || study.run(settings))
            }
        }
    }
}
