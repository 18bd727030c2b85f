//! The flags, and the parts of a report, that several commands share.

use std::path::PathBuf;

use layerpot::front::likely_error;
use layerpot::{Attempt, Body, Error, Measures, Norms, Resolution, Settings, Solution, Verdict};
use serde_json::json;

use crate::flags::{SchemeFlags, SumFlags};
use crate::report::{Entry, Record, Report, Trust};
use crate::solvers::{Entrant, SolverFlags};
use crate::spacing::Spacing;

/// Why a command has no result.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// How to solve, for every command that does.
#[derive(clap::Args)]
#[command(next_help_heading = "Accuracy")]
pub struct SolveFlags {
    /// The relative error wanted: chooses h and all the rest [default: 1e-5; 1e-3 for solvation,
    /// and for a surface with edges]
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    tol: Option<f64>,
    /// The grid spacing, such as 1/256 or 0.004; with --tol, that of the first grid
    #[arg(long, allow_hyphen_values = true)]
    h: Option<Spacing>,
    /// The most points that --tol refines to
    #[arg(long, value_name = "N", default_value_t = Resolution::DEFAULT_MAX_POINTS)]
    max_points: usize,
    /// Take the first guess from a solution on any grid, which --out saved as .npz
    #[arg(long, value_name = "FILE")]
    pub start: Option<PathBuf>,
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
    ) -> Result<(Resolution, Entrant), Error> {
        self.scheme.configure(settings)?;
        let entrant = self.solver.configure(settings)?;
        self.sum.configure(settings);
        if let Some(path) = &self.start {
            settings.start = Some(Solution::load_with(path, None, settings)?.as_start());
        }
        let resolution =
            Resolution::either(self.h.as_ref().map(|given| given.h), self.tol, usual_tolerance);
        Ok((resolution.max_points(self.max_points), entrant))
    }

    /// The report on the solves that these flags led to.
    pub fn report(&self, entrant: &Entrant, solutions: &[Solution], verdict: &Verdict) -> Report {
        let mut summary = describe_grid(solutions[0].measures(), self.h.as_ref());
        let reports = solutions.iter().map(Solution::report);
        if let Some(longest) = reports.max_by_key(|report| report.iterations()) {
            (summary.add(
                "solver",
                "solver",
                Entry::new(entrant.name.to_string(), entrant.label_in(longest)),
            ))
            .keep("ran", entrant.name.ran_as(longest).to_string());
        }
        solved(summary, solutions, verdict)
    }
}

/// Adds one or more solves on one grid to a summary: the worst of each, and all the products.
pub fn solved(mut summary: Record, solutions: &[Solution], verdict: &Verdict) -> Report {
    describe_sheets(&solutions[0], &mut summary);
    let reports = || solutions.iter().map(Solution::report);
    let iterations = reports().map(|report| report.iterations()).max().unwrap_or(0);
    let (products, cheap) =
        reports().fold((0, 0), |(all, cheap), r| (all + r.products, cheap + r.cheap_products));
    let residual = reports().map(|report| report.residual).fold(0.0, f64::max);
    summary
        .add("converged", "converged", Entry::success(verdict.converged))
        .add("iterations", "iterations", Entry::plain(iterations))
        .add("products", "products", Entry::new(products, products_text(products, cheap)))
        .keep("cheap_products", cheap)
        .add("residual", "residual", Entry::error(residual));
    if let Some(estimate) = verdict.estimate {
        summary.add("estimate", "estimated relative error", Entry::error(estimate));
    }
    if !verdict.grids.is_empty() {
        summary.add("grids", "points of the grids tried", grids_tried(&verdict.grids));
    }
    Report { converged: verdict.converged, ..Report::new(summary, verdict.warnings.clone()) }
}

/// How far the result of some solves can be believed.
pub fn trust(solutions: &[Solution], verdict: &Verdict) -> Trust {
    likely_error(solutions, verdict).map_or(Trust::Full, Trust::Within)
}

/// A count of `all` products, of which some are `cheap`.
pub fn products_text(all: usize, cheap: usize) -> String {
    if cheap == 0 {
        all.to_string()
    } else {
        format!("{} + {cheap} cheap", all.saturating_sub(cheap))
    }
}

fn grids_tried(grids: &[Attempt]) -> Entry {
    let object = |grid: &Attempt| {
        let Attempt { h, points, seconds, change, .. } = grid;
        json!({ "h": h, "points": points, "seconds": seconds, "change": change })
    };
    let counts: Vec<String> = grids.iter().map(|grid| grid.points.to_string()).collect();
    Entry::new(grids.iter().map(object).collect::<Vec<_>>(), counts.join(", "))
}

/// The grid and the surface. `given` is any spacing that the user wrote.
pub fn describe_grid(measures: Measures, given: Option<&Spacing>) -> Record {
    let Measures { points, h, delta, order, area, volume, .. } = measures;
    let given = given.filter(|given| given.is_fraction() && given.h == h);
    let mut record = Record::default();
    record
        .add("points", "points", Entry::plain(points))
        .add("h", "h", given.map_or(Entry::number(h), Spacing::entry))
        .add("delta", "delta", Entry::number(delta))
        .add("order", "order", Entry::plain(order as u32))
        .add("area", "area", Entry::number(area))
        .add("volume", "volume", Entry::number(volume));
    record
}

/// Adds the errors that are known, and the totals of each body.
pub fn describe_solution(solution: &Solution, report: &mut Report) -> Result<(), Error> {
    add_errors(&mut report.summary, "error", "u", solution.error());
    add_errors(&mut report.summary, "density_error", "f", solution.density_error());
    match solution.flux_error() {
        // The flux was given everywhere, so a reader has nothing to learn from this.
        Some(Norms { max: 0.0, rms }) => {
            report.summary.keep("flux_error.max", 0.0).keep("flux_error.rms", rms);
        }
        errors => add_errors(&mut report.summary, "flux_error", "∂u/∂n", errors),
    }
    let trust = trust(std::slice::from_ref(solution), solution.verdict());
    let row = |(number, Body { area, volume, mean, flux, .. }): (u32, Body)| {
        let mut row = Record::default();
        (row.show("body", number))
            .add("area", "area", Entry::number(area))
            .add("volume", "volume", Entry::number(volume))
            .add("mean", "mean of u", Entry::result(mean, trust))
            .add("flux", "flux", Entry::result(flux, trust));
        row
    };
    report.summary.add("bodies", "bodies", Record::table((1..).zip(solution.bodies()?).map(row)));
    Ok(())
}

/// Says which bodies are sheets, counting from 1, if any are.
fn describe_sheets(solution: &Solution, summary: &mut Record) {
    let sheets: Vec<usize> = solution.sheets().iter().map(|body| body + 1).collect();
    let numbers = sheets.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
    let text = match sheets.len() {
        0 => return,
        1 => format!("body {numbers} is an open mesh, taken as a conductor of no thickness"),
        _ => format!("bodies {numbers} are open meshes, taken as conductors of no thickness"),
    };
    summary.add("sheets", "sheets", Entry::new(sheets, text));
}

pub fn add_errors(record: &mut Record, key: &str, quantity: &str, errors: Option<Norms>) {
    if let Some(Norms { max, rms }) = errors {
        record.add(&format!("{key}.max"), &format!("max error of {quantity}"), Entry::error(max));
        record.add(&format!("{key}.rms"), &format!("RMS error of {quantity}"), Entry::error(rms));
    }
}
