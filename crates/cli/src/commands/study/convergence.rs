//! `layerpot study convergence`.

use layerpot::study::{Refinement, convergence};
use layerpot::{Norms, Settings, parse_number};
use layerpot_formats::{Axis, Plot, Series};

use super::folder::{Findings, Folder, spacings};
use crate::commands::shared::Failure;
use crate::flags::{SchemeFlags, SumFlags};
use crate::problem::ProblemFlags;
use crate::report::{Entry, Record, Report};
use crate::solvers::SolverFlags;

#[derive(clap::Args)]
pub struct Convergence {
    #[command(flatten)]
    pub(super) folder: Folder,
    /// The grid spacings, with commas between [default: 1/16 to 1/96 of the body's half-width]
    #[arg(long, value_delimiter = ',', value_parser = parse_number, allow_hyphen_values = true)]
    h: Vec<f64>,
    #[command(flatten)]
    pub(super) problem: ProblemFlags,
    #[command(flatten)]
    scheme: SchemeFlags,
    #[command(flatten)]
    solver: SolverFlags,
    #[command(flatten)]
    sum: SumFlags,
}

impl Convergence {
    pub fn run(&self, mut settings: Settings) -> Result<Findings, Failure> {
        self.scheme.configure(&mut settings);
        self.solver.configure(&mut settings)?;
        self.sum.configure(&mut settings);
        let (problem, input) = self.problem.build_or_make_up()?;
        let spacings = spacings(&self.h, problem.surface(), &[16.0, 24.0, 32.0, 48.0, 64.0, 96.0]);
        let grids = convergence(&problem, &spacings, &settings)?;

        let verdicts = || grids.iter().map(|grid| grid.solution.verdict());
        let mut report =
            Report::new(Record::default(), verdicts().flat_map(|v| v.warnings.clone()).collect());
        input.describe(&mut report);
        report.rows = grids.iter().map(row).collect();
        report.converged = verdicts().all(|verdict| verdict.converged);
        let is_exact = grids.iter().all(|grid| grid.solution.error().is_some());
        (report.summary)
            .add(
                "reference",
                "errors are against",
                Entry::plain(if is_exact { "the exact solution" } else { "the finest grid" }),
            )
            .add("converged", "converged", Entry::plain(report.converged));

        let series = |name: &str, norm: fn(Norms) -> f64| {
            let point =
                |grid: &Refinement| Some((grid.solution.quadrature().h(), norm(grid.error?)));
            Series { name: name.into(), points: grids.iter().filter_map(point).collect() }
        };
        let series = vec![series("largest", |error| error.max), series("RMS", |error| error.rms)];
        let axes = [Axis::Log("h"), Axis::Log("error of u")];
        Ok((report, vec![("", Plot { title: "Convergence", axes, joined: true, series })]))
    }
}

fn row(grid: &Refinement) -> Record {
    let Refinement { solution, error, orders, seconds, .. } = grid;
    let mut row = Record::default();
    row.add("h", "h", Entry::number(solution.quadrature().h()))
        .add("points", "points", Entry::plain(solution.density().len()))
        .add("delta", "delta", Entry::number(solution.measures().delta))
        .add("iterations", "iterations", Entry::plain(solution.report().iterations()))
        .add("error.max", "max error", Entry::optional(error.map(|e| e.max), Entry::error))
        .add("observed_order.max", "order", Entry::optional(orders.map(|o| o[0]), Entry::ratio))
        .add("error.rms", "RMS error", Entry::optional(error.map(|e| e.rms), Entry::error))
        .add("observed_order.rms", "order", Entry::optional(orders.map(|o| o[1]), Entry::ratio))
        .add("seconds", "time", Entry::seconds(*seconds));
    row
}
