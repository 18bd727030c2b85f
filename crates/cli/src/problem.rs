//! The flags that state a surface, and a problem on it.

use layerpot::paper::Case;
use layerpot::{Error, Neumann};

use crate::flags::one_of;

#[derive(clap::Args)]
#[command(next_help_heading = "Problem")]
pub struct ProblemFlags {
    /// One of the paper's surfaces, with its exact solution
    #[arg(long, value_parser = one_of(Case::ALL))]
    pub case: Case,
}

impl ProblemFlags {
    pub fn build(&self) -> Result<Neumann, Error> {
        Ok(self.case.problem())
    }
}
