//! `layerpot study`: each study prints a table, and writes it with its plots into a folder.

mod convergence;
mod scaling;
mod solvers;

use std::fs;
use std::path::PathBuf;

use layerpot::{Settings, Surface};
use layerpot_formats::{Draft, FileError, Plot, write_rows};

use super::Failure;
use crate::report::{Cell, Report};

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
            Self::Convergence(study) => study.folder.fill("convergence", || study.run(settings)),
            Self::Scaling(study) => study.folder.fill("scaling", || study.run(settings)),
            Self::Solvers(study) => study.folder.fill("solvers", || study.run(settings)),
        }
    }
}

/// A table, and plots with the endings of their file names.
type Findings = (Report, Vec<(&'static str, Plot)>);

#[derive(clap::Args)]
struct Folder {
    /// The folder for the CSV file and the plots; without it, the table is only printed
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Folder {
    /// Checks the folder, runs the study, and writes its files.
    fn fill(
        &self,
        name: &str,
        study: impl FnOnce() -> Result<Findings, Failure>,
    ) -> Result<Report, Failure> {
        let Some(folder) = &self.out else { return Ok(study()?.0) };
        fs::create_dir_all(folder).map_err(|cause| {
            FileError::new(folder, format_args!("cannot make this folder: {cause}"))
        })?;
        let table = folder.join(format!("{name}.csv"));
        Draft::check(&table)?;

        let (mut report, plots) = study()?;
        let mut draft = Draft::write(&table, |out| write_rows(out, &report.to_csv_rows()))?;
        let mut names = vec![table.display().to_string()];
        for (ending, plot) in plots {
            let path = folder.join(format!("{name}{ending}.svg"));
            draft = draft.and(Draft::write(&path, |out| plot.write_svg(out))?);
            names.push(path.display().to_string());
        }
        draft.commit()?;
        report.summary.add("files", "wrote", Cell::new(names.clone(), names.join(", ")));
        Ok(report)
    }
}

/// The spacings given, from coarse to fine; or else the body's half-width over each of `cells`.
fn spacings(given: &[f64], surface: &Surface, cells: &[f64]) -> Vec<f64> {
    let half_width = surface.level_set().bounds().size().max() / 2.0;
    let mut spacings = given.to_vec();
    if given.is_empty() {
        spacings.extend(cells.iter().map(|cells| half_width / cells));
    }
    spacings.sort_by(|a, b| b.total_cmp(a));
    spacings.dedup();
    spacings
}
