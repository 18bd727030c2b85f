//! The flags that name files of results.

use std::path::PathBuf;

use layerpot::files::{Contents, read_targets};
use layerpot::{Error, Solution, Vec3};
use layerpot_formats::Draft;

use crate::report::Report;

#[derive(clap::Args)]
#[command(next_help_heading = "Files")]
pub struct OutputFlags {
    /// Points at which to give u and ∇u: columns x, y, z in a .csv, .txt or .npy file
    #[arg(long, value_name = "FILE", requires = "values")]
    targets: Option<PathBuf>,
    /// Where those values go: a .csv, .txt or .npy file
    #[arg(long, value_name = "FILE", requires = "targets")]
    values: Option<PathBuf>,
}

/// Outputs that are known to be possible, before the solve.
pub struct Outputs<'a> {
    flags: &'a OutputFlags,
    targets: Vec<Vec3>,
    notes: Vec<String>,
}

impl OutputFlags {
    pub fn prepare(&self) -> Result<Outputs<'_>, Error> {
        self.values.iter().try_for_each(|path| Contents::Values.check(path))?;
        let (targets, notes) =
            self.targets.as_deref().map(read_targets).transpose()?.unwrap_or_default();
        Ok(Outputs { flags: self, targets, notes })
    }
}

impl Outputs<'_> {
    /// Writes every file, or none.
    pub fn write(self, solution: &Solution, report: &mut Report) -> Result<(), Error> {
        report.warnings.extend(self.notes);
        let mut drafts = Vec::new();
        if let Some(path) = &self.flags.values {
            drafts.push(solution.evaluate(&self.targets)?.draft(&self.targets, path)?);
        }
        Ok(drafts.into_iter().try_for_each(Draft::commit)?)
    }
}
