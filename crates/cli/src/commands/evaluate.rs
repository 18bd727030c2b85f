//! `layerpot evaluate`.

use std::path::PathBuf;
use std::slice;

use layerpot::{Settings, Solution};

use super::shared::{Failure, describe_grid, describe_solution, solved};
use crate::outputs::OutputFlags;
use crate::report::Report;
use crate::surface::describe_mesh;

#[derive(clap::Args)]
pub struct Evaluate {
    /// A solution that --out saved as .npz
    file: PathBuf,
    #[command(flatten)]
    outputs: OutputFlags,
}

impl Evaluate {
    pub fn run(&self, settings: Settings) -> Result<Report, Failure> {
        let solution = Solution::load_with(&self.file, None, &settings)?;
        let outputs =
            self.outputs.prepare(solution.surface(), slice::from_ref(&self.file), &settings)?;

        let summary = describe_grid(solution.measures(), None);
        let mut report = solved(summary, slice::from_ref(&solution), solution.verdict());
        describe_mesh(solution.surface(), &mut report);
        describe_solution(&solution, &mut report)?;
        outputs.write(&solution, &mut report);
        Ok(report)
    }
}
