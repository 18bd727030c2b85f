//! `layerpot study`: each study prints a table, and writes it with its plots into a folder.

mod convergence;
mod scaling;
mod solvers;

use std::fs;
use std::path::{Path, PathBuf};

use layerpot::files::check_not_input;
use layerpot::{Settings, Surface};
use layerpot_formats::{Draft, FileError, Plot, write_rows};

use super::Failure;
use crate::problem::SurfaceFlags;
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
        surface: &SurfaceFlags,
        study: impl FnOnce() -> Result<Findings, Failure>,
    ) -> Result<Report, Failure> {
        let Some(folder) = &self.out else { return Ok(study()?.0) };
        fs::create_dir_all(folder).map_err(|cause| {
            FileError::new(folder, format_args!("cannot make this folder: {cause}"))
        })?;
        let (table, inputs) = (folder.join(format!("{name}.csv")), surface.files());
        check_not_input(&table, &inputs)?;
        Draft::check(&table)?;

        let (mut report, plots) = study()?;
        match write(&table, &report, plots, &inputs) {
            Ok(names) => {
                _ = report.summary.add("files", "wrote", Cell::new(names.clone(), names.join(", ")))
            }
            Err(cause) => report.unwritten = Some(cause.to_string()),
        }
        Ok(report)
    }
}

/// Writes the table, and the plots beside it. Returns the names of the files.
fn write(
    table: &Path,
    report: &Report,
    plots: Vec<(&str, Plot)>,
    inputs: &[PathBuf],
) -> Result<Vec<String>, FileError> {
    let mut draft = Draft::write(table, |out| write_rows(out, &report.to_csv_rows()))?;
    let (mut names, stem) =
        (vec![table.display().to_string()], table.file_stem().unwrap_or_default());
    for (ending, plot) in plots {
        let path = table.with_file_name(format!("{}{ending}.svg", stem.display()));
        check_not_input(&path, inputs)?;
        draft = draft.and(Draft::write(&path, |out| plot.write_svg(out))?);
        names.push(path.display().to_string());
    }
    draft.commit().map(|()| names)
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
