//! A study's results so far, which are kept safe after every row.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use layerpot::front::check_not_input;
use layerpot_formats::{Draft, FileError, Plot, write_rows};

use super::processor;
use crate::commands::shared::Failure;
use crate::invocation::Invocation;
use crate::report::{Entry, Record, Report, csv_rows};
use crate::signals;

/// The file that gets the same object as `--json` prints.
const JSON_FILE: &str = "study.json";

#[derive(clap::Args)]
pub struct Folder {
    /// The folder for the CSV files, the plots and study.json; without it, the table is only printed
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

impl Folder {
    /// Makes and checks the folder. `name` begins the names of its files, and `inputs` are the files
    /// that they must not replace.
    pub fn open<'a>(
        &'a self,
        name: &'static str,
        inputs: Vec<PathBuf>,
        invocation: &'a Invocation,
    ) -> Result<Journal<'a>, FileError> {
        let folder = self.out.as_deref().filter(|_| invocation.speaks());
        if let Some(folder) = folder {
            fs::create_dir_all(folder).map_err(|cause| {
                FileError::new(folder, format_args!("cannot make this folder: {cause}"))
            })?;
            for path in [folder.join(format!("{name}.csv")), folder.join(JSON_FILE)] {
                check_not_input(&path, &inputs)?;
                Draft::check(&path)?;
            }
        }
        Ok(Journal { folder, name, inputs, invocation, processor: processor::name(), latest: None })
    }
}

/// A report, with further tables and plots for the folder. Each has the ending of its file's name.
pub struct Findings {
    pub report: Report,
    pub tables: Vec<(&'static str, Vec<Record>)>,
    pub plots: Vec<(&'static str, Plot)>,
}

pub struct Journal<'a> {
    folder: Option<&'a Path>,
    name: &'static str,
    inputs: Vec<PathBuf>,
    invocation: &'a Invocation,
    processor: String,
    latest: Option<Report>,
}

impl Journal<'_> {
    /// Writes what has been found so far. It is also printed if the study is interrupted.
    pub fn record(&mut self, findings: Findings) {
        let report = self.publish(findings, false);
        signals::print_on_exit(self.invocation.speaks().then(|| self.invocation.output(&report)));
        self.latest = Some(report);
    }

    /// The report to print. A study that failed part of the way still has its finished rows.
    pub fn close(mut self, outcome: Result<Findings, Failure>) -> Result<Report, Failure> {
        let report = match (outcome, self.latest.take()) {
            (Ok(findings), _) => Ok(self.publish(findings, true)),
            // Under MPI, the error ends all ranks. The finished rows are in the folder.
            (Err(cause), Some(partial)) if self.invocation.is_alone() => {
                Ok(Report { failure: Some(cause.to_string()), ..partial })
            }
            (Err(cause), _) => Err(cause),
        };
        signals::print_on_exit(None);
        report
    }

    fn publish(&self, mut findings: Findings, is_complete: bool) -> Report {
        findings.tables.retain(|(_, rows)| !rows.is_empty());
        let summary = &mut findings.report.summary;
        summary.add("processor", "processor", Entry::plain(&*self.processor));
        summary.keep("complete", is_complete);
        if !is_complete {
            summary.show("complete", "NO");
        }
        let Some(folder) = self.folder else { return self.invocation.stamp(findings.report) };

        let tables = [""].into_iter().chain(findings.tables.iter().map(|(ending, _)| *ending));
        let names = (tables.map(|ending| format!("{}{ending}.csv", self.name)))
            .chain(findings.plots.iter().map(|(ending, _)| format!("{}{ending}.svg", self.name)))
            .chain([JSON_FILE.into()]);
        let names: Vec<String> = names.collect();
        let paths: Vec<PathBuf> = names.iter().map(|name| folder.join(name)).collect();
        let listed: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
        let text = format!("{} in {}", names.join(", "), folder.display());
        summary.add("files", "wrote", Entry::new(listed, text));

        findings.report = self.invocation.stamp(findings.report);
        if let Err(cause) = self.write(&findings, &paths) {
            findings.report.summary.remove("files", "wrote");
            findings.report.failure = Some(cause.to_string());
        }
        findings.report
    }

    /// Writes all files or none. The `paths` are those of the tables, the plots and the JSON file.
    fn write(&self, findings: &Findings, paths: &[PathBuf]) -> Result<(), FileError> {
        let Findings { report, tables, plots } = findings;
        paths.iter().try_for_each(|path| check_not_input(path, &self.inputs))?;
        let (mut all, mut paths) = (Draft::default(), paths.iter());
        let tables = [&report.rows].into_iter().chain(tables.iter().map(|(_, rows)| rows));
        for (rows, path) in tables.zip(&mut paths) {
            all = all.and(Draft::write(path, |out| write_rows(out, &csv_rows(rows)))?);
        }
        for ((_, plot), path) in plots.iter().zip(&mut paths) {
            all = all.and(Draft::write(path, |out| plot.write_svg(out))?);
        }
        for path in paths {
            all = all.and(Draft::write(path, |out| writeln!(out, "{:#}", report.to_json()))?);
        }
        all.commit()
    }
}
