//! `layerpot study solvers`.

use layerpot::study::{Contest, Trial};
use layerpot::{Error, Settings, SolverName, parse_number};
use layerpot_formats::{Axis, Plot, Series};

use super::folder::{Findings, Folder, spacings};
use crate::commands::shared::Failure;
use crate::flags::{SchemeFlags, SumFlags, one_of};
use crate::problem::ProblemFlags;
use crate::report::{Entry, Record, Report};
use crate::solvers::SolverDetails;

/// The most points at which LU runs without being asked for, and eigenvalues are found.
const DENSE_POINTS: usize = 5000;

#[derive(clap::Args)]
pub struct Solvers {
    #[command(flatten)]
    pub(super) folder: Folder,
    /// The grid spacings, with commas between [default: 1/16 and 1/64 of the body's half-width]
    #[arg(long, value_delimiter = ',', value_parser = parse_number, allow_hyphen_values = true)]
    h: Vec<f64>,
    /// The solvers to compare [default: all, with lu up to 5000 points]
    #[arg(long, value_delimiter = ',', value_parser = one_of(SolverName::ALL))]
    solver: Vec<SolverName>,
    #[command(flatten)]
    pub(super) problem: ProblemFlags,
    #[command(flatten)]
    scheme: SchemeFlags,
    #[command(flatten)]
    details: SolverDetails,
    #[command(flatten)]
    sum: SumFlags,
}

impl Solvers {
    pub fn run(&self, mut settings: Settings) -> Result<Findings, Failure> {
        self.scheme.configure(&mut settings);
        self.details.configure(&mut settings);
        self.sum.configure(&mut settings);
        let tolerance =
            *settings.solver_tolerance.get_or_insert(settings.sum_tolerance.unwrap_or(1e-10));
        let (problem, input) = self.problem.build_or_make_up()?;

        let mut report = Report::new(Record::default(), Vec::new());
        report.summary.add("solver_tolerance", "true residual wanted", Entry::error(tolerance));
        input.describe(&mut report);
        let (mut histories, mut spectrum) = (Vec::new(), None);
        for h in spacings(&self.h, problem.surface(), &[16.0, 64.0]) {
            let mut contest = Contest::new(&problem, h, &settings)?;
            let points = contest.operator().quadrature().points().len();
            report.warnings.extend(contest.operator().warnings());
            histories.clear();
            for name in self.entrants(points) {
                let trial = match contest.run(self.details.build(name, false)?) {
                    Err(cause @ Error::Memory { .. }) => {
                        report.warnings.push(format!("{name} is left out at h = {h}: {cause}"));
                        continue;
                    }
                    trial => trial?,
                };
                if !trial.report.converged() {
                    report
                        .warnings
                        .push(format!("{name} failed at h = {h}: {}", trial.report.stop));
                }
                report.rows.push(row(name, h, points, &trial));
                histories.extend((name != SolverName::Lu).then(|| history(name, &trial)));
            }
            if spectrum.is_none() && points <= DENSE_POINTS && self.folder.out.is_some() {
                spectrum = Some(Series {
                    name: format!("{points} points"),
                    points: contest.eigenvalues()?,
                });
            }
        }

        let axes = [Axis::Linear("products, of any accuracy"), Axis::Log("relative residual")];
        let title = "Convergence on the finest grid";
        let mut plots = vec![("", Plot { title, axes, joined: true, series: histories })];
        plots.extend(spectrum.map(|values| {
            let axes = [Axis::Linear("real part"), Axis::Linear("imaginary part")];
            let title = "Eigenvalues of the bordered operator";
            ("-eigenvalues", Plot { title, axes, joined: false, series: vec![values] })
        }));
        Ok((report, plots))
    }

    fn entrants(&self, points: usize) -> Vec<SolverName> {
        if !self.solver.is_empty() {
            return self.solver.clone();
        }
        SolverName::ALL
            .into_iter()
            .filter(|name| *name != SolverName::Lu || points <= DENSE_POINTS)
            .collect()
    }
}

fn history(name: SolverName, trial: &Trial) -> Series {
    let steps = trial.report.history.iter().map(|step| (step.products as f64, step.residual));
    Series { name: name.to_string(), points: [(0.0, 1.0)].into_iter().chain(steps).collect() }
}

fn row(name: SolverName, h: f64, points: usize, trial: &Trial) -> Record {
    let Trial { report, error, .. } = trial;
    let verdict = if report.converged() { "yes" } else { "FAILED" };
    let mut row = Record::default();
    row.add("h", "h", Entry::number(h))
        .add("points", "points", Entry::plain(points))
        .add("solver", "solver", Entry::plain(name.to_string()))
        .add("converged", "converged", Entry::new(report.converged(), verdict))
        .add("iterations", "iterations", Entry::plain(report.iterations()))
        .add("products", "products", Entry::plain(report.products))
        .add("cheap_products", "of them cheap", Entry::plain(report.cheap_products))
        .add("seconds", "time", Entry::seconds(trial.seconds))
        .add("extra_memory_bytes", "extra memory", Entry::bytes(trial.extra_bytes as u64))
        .add("residual", "residual", Entry::error(report.residual))
        .add("error.max", "max error of u", Entry::optional(error.map(|e| e.max), Entry::error))
        .add("error.rms", "RMS", Entry::optional(error.map(|e| e.rms), Entry::error));
    row
}
