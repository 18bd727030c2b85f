//! `layerpot evaluate`.

use std::path::PathBuf;
use std::slice;

use layerpot::{Error, Settings, Solution};

use super::shared::{Failure, add_errors, describe_grid, solved};
use crate::outputs::OutputFlags;
use crate::problem::describe_mesh;
use crate::report::Report;

#[derive(clap::Args)]
pub struct Evaluate {
    /// A solution that --out saved as .npz
    file: PathBuf,
    #[command(flatten)]
    outputs: OutputFlags,
}

impl Evaluate {
    pub fn run(&self, settings: Settings) -> Result<Report, Failure> {
        if settings.ranks.size() > 1 {
            return Err(Error::NotDistributed("evaluating a saved solution").into());
        }
        let solution = Solution::load_with(&self.file, None, &settings)?;
        let outputs =
            self.outputs.prepare(solution.surface(), slice::from_ref(&self.file), &settings)?;

        let summary = describe_grid(solution.measures(), None);
        let mut report = solved(summary, slice::from_ref(&solution), solution.verdict());
        describe_mesh(solution.surface(), &mut report);
        add_errors(&mut report.summary, "error", "u", solution.error());
        add_errors(&mut report.summary, "density_error", "f", solution.density_error());
        outputs.write(&solution, &mut report);
        Ok(report)
    }
}
