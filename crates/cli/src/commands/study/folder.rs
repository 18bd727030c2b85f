//! What the studies share: their grids, and the folder for their files.

use std::fs;
use std::path::{Path, PathBuf};

use layerpot::Surface;
use layerpot::files::check_not_input;
use layerpot_formats::{Draft, FileError, Plot, write_rows};

use crate::commands::shared::Failure;
use crate::problem::SurfaceFlags;
use crate::report::{Entry, Report};

/// A table, and plots with the endings of their file names.
pub type Findings = (Report, Vec<(&'static str, Plot)>);

#[derive(clap::Args)]
pub struct Folder {
    /// The folder for the CSV file and the plots; without it, the table is only printed
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

impl Folder {
    /// Checks the folder, runs the study, and writes its files.
    pub fn fill(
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
                _ = report.summary.add(
                    "files",
                    "wrote",
                    Entry::new(names.clone(), names.join(", ")),
                )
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
pub fn spacings(given: &[f64], surface: &Surface, cells: &[f64]) -> Vec<f64> {
    let half_width = surface.level_set().bounds().size().max() / 2.0;
    let mut spacings = given.to_vec();
    if given.is_empty() {
        spacings.extend(cells.iter().map(|cells| half_width / cells));
    }
    spacings.sort_by(|a, b| b.total_cmp(a));
    spacings.dedup();
    spacings
}
