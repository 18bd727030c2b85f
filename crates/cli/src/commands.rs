//! The subcommands, and the fields that their reports share.

mod apply;
mod paper;
mod quantities;
mod solve;
mod study;

use std::time::Instant;

use layerpot::{Error, Measures, Norms, Resolution, Settings, Solution, Verdict, parse_number};

use crate::flags::{SchemeFlags, SumFlags};
use crate::report::{Cell, Record, Report};
use crate::solvers::SolverFlags;

/// Why a command has no result.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Solve a Neumann problem inside or outside a surface
    Solve(solve::Solve),
    /// The 6×6 added mass of a body in an ideal fluid of density 1
    AddedMass(quantities::OfSurface),
    /// The capacitance matrix C/ε of one or more conductors
    Capacitance(quantities::OfSurface),
    /// The electrostatic solvation energy of a molecule, in kJ/mol
    Solvation(quantities::OfCharges),
    /// Apply the operator −½ + T* to a smooth density, and report its time and error
    Apply(apply::Apply),
    /// Compute the tables of Beale, Storm and Tlupova, and print theirs beside ours
    Paper(paper::Paper),
    /// Measure cost or accuracy, and write a table, a CSV file and plots
    #[command(subcommand)]
    Study(study::Study),
}

impl Command {
    pub fn run(&self, settings: Settings) -> Result<Report, Failure> {
        let (start, ranks) = (Instant::now(), settings.ranks.clone());
        let mut report = match self {
            Self::Solve(command) => command.run(settings),
            Self::AddedMass(command) => command.added_mass(settings),
            Self::Capacitance(command) => command.capacitance(settings),
            Self::Solvation(command) => command.solvation(settings),
            Self::Apply(command) => command.run(settings),
            Self::Paper(command) => command.run(settings),
            Self::Study(command) => command.run(settings),
        }?;
        let peak = Some(ranks.max(layerpot::peak_memory_bytes().unwrap_or(0) as f64) as u64)
            .filter(|bytes| *bytes > 0);
        if ranks.size() > 1 {
            report.summary.add("ranks", "ranks", Cell::plain(ranks.size()));
        }
        report
            .summary
            .add("seconds.total", "total time", Cell::seconds(start.elapsed().as_secs_f64()))
            .add("peak_memory_bytes", "peak memory", Cell::optional(peak, Cell::bytes));
        Ok(report)
    }
}

/// How to solve, for every command that does.
#[derive(clap::Args)]
#[command(next_help_heading = "Accuracy")]
struct SolveFlags {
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
    fn configure(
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
fn solved(solutions: &[Solution], verdict: &Verdict) -> Report {
    let (first, reports) = (&solutions[0], || solutions.iter().map(Solution::report));
    let mut summary = discretisation(first.measures());
    summary
        .add(
            "converged",
            "converged",
            Cell::new(verdict.converged, if verdict.converged { "yes" } else { "NO" }),
        )
        .add(
            "iterations",
            "iterations",
            Cell::plain(reports().map(|r| r.iterations()).max().unwrap_or(0)),
        )
        .add("products", "products", Cell::plain(reports().map(|r| r.products).sum::<usize>()))
        .add(
            "residual",
            "residual",
            Cell::error(reports().map(|r| r.residual).fold(0.0, f64::max)),
        );
    if let Some(estimate) = verdict.estimate {
        summary.add("estimate", "estimated relative error", Cell::error(estimate));
    }
    Report { converged: verdict.converged, ..Report::new(summary, verdict.warnings.clone()) }
}

fn discretisation(measures: Measures) -> Record {
    let Measures { points, h, delta, order, area, volume, .. } = measures;
    let mut record = Record::default();
    record
        .add("points", "points", Cell::plain(points))
        .add("h", "h", Cell::number(h))
        .add("delta", "delta", Cell::number(delta))
        .add("order", "order", Cell::plain(order as u32))
        .add("area", "area", Cell::number(area))
        .add("volume", "volume", Cell::number(volume));
    record
}

fn add_errors(record: &mut Record, key: &str, quantity: &str, errors: Option<Norms>) {
    if let Some(Norms { max, rms }) = errors {
        record.add(&format!("{key}.max"), &format!("max error of {quantity}"), Cell::error(max));
        record.add(&format!("{key}.rms"), &format!("RMS error of {quantity}"), Cell::error(rms));
    }
}
