//! The flags, and the parts of a report, that several commands share.

use layerpot::{Error, Measures, Norms, Resolution, Settings, Solution, Verdict, parse_number};

use crate::flags::{SchemeFlags, SumFlags};
use crate::report::{Entry, Record, Report};
use crate::solvers::SolverFlags;

/// Why a command has no result.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// How to solve, for every command that does.
#[derive(clap::Args)]
#[command(next_help_heading = "Accuracy")]
pub struct SolveFlags {
    /// The relative error wanted: chooses h and all the rest [default: 1e-5; 1e-3 for solvation]
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    tol: Option<f64>,
    /// The grid spacing, such as 1/256 or 0.004; with --tol, that of the first grid
    #[arg(long, value_parser = parse_number, allow_hyphen_values = true)]
    h: Option<f64>,
    /// The most points that --tol refines to
    #[arg(long, value_name = "N", default_value_t = Resolution::DEFAULT_MAX_POINTS)]
    max_points: usize,
    #[command(flatten)]
    scheme: SchemeFlags,
    #[command(flatten)]
    solver: SolverFlags,
    #[command(flatten)]
    sum: SumFlags,
}

impl SolveFlags {
    pub fn configure(
        &self,
        settings: &mut Settings,
        usual_tolerance: f64,
    ) -> Result<Resolution, Error> {
        self.scheme.configure(settings);
        self.solver.configure(settings)?;
        self.sum.configure(settings);
        Ok(Resolution::either(self.h, self.tol, usual_tolerance).max_points(self.max_points))
    }
}

/// The report on one or more solves on one grid: the worst of each, and all the products.
pub fn solved(solutions: &[Solution], verdict: &Verdict) -> Report {
    let (first, reports) = (&solutions[0], || solutions.iter().map(Solution::report));
    let mut summary = describe_grid(first.measures());
    summary
        .add(
            "converged",
            "converged",
            Entry::new(verdict.converged, if verdict.converged { "yes" } else { "NO" }),
        )
        .add(
            "iterations",
            "iterations",
            Entry::plain(reports().map(|r| r.iterations()).max().unwrap_or(0)),
        )
        .add("products", "products", Entry::plain(reports().map(|r| r.products).sum::<usize>()))
        .add(
            "residual",
            "residual",
            Entry::error(reports().map(|r| r.residual).fold(0.0, f64::max)),
        );
    if let Some(estimate) = verdict.estimate {
        summary.add("estimate", "estimated relative error", Entry::error(estimate));
    }
    Report { converged: verdict.converged, ..Report::new(summary, verdict.warnings.clone()) }
}

pub fn describe_grid(measures: Measures) -> Record {
    let Measures { points, h, delta, order, area, volume, .. } = measures;
    let mut record = Record::default();
    record
        .add("points", "points", Entry::plain(points))
        .add("h", "h", Entry::number(h))
        .add("delta", "delta", Entry::number(delta))
        .add("order", "order", Entry::plain(order as u32))
        .add("area", "area", Entry::number(area))
        .add("volume", "volume", Entry::number(volume));
    record
}

pub fn add_errors(record: &mut Record, key: &str, quantity: &str, errors: Option<Norms>) {
    if let Some(Norms { max, rms }) = errors {
        record.add(&format!("{key}.max"), &format!("max error of {quantity}"), Entry::error(max));
        record.add(&format!("{key}.rms"), &format!("RMS error of {quantity}"), Entry::error(rms));
    }
}
