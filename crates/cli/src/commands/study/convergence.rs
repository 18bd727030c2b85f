//! `layerpot study convergence`.

use layerpot::study::{Refinement, refine};
use layerpot::{Norms, Order, Scheme, Settings, Verdict};
use layerpot_formats::{Axis, Look, Plot, Series};

use super::journal::{Findings, Folder, Journal};
use super::{captions, grids};
use crate::commands::shared::{Failure, products_text};
use crate::flags::{SchemeFlags, SumFlags};
use crate::problem::{Given, ProblemFlags};
use crate::report::{Entry, Record, Report, digits};
use crate::solvers::{Entrant, SolverFlags};
use crate::spacing::Spacing;
use crate::surface::Input;

/// The default grids, as cells in the body's half-width.
const USUAL_CELLS: [f64; 6] = [16.0, 24.0, 32.0, 48.0, 64.0, 96.0];

#[derive(clap::Args)]
pub struct Convergence {
    #[command(flatten)]
    pub(super) folder: Folder,
    /// The grid spacings, with commas between [default: 1/16 to 1/96 of the body's half-width]
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true)]
    h: Vec<Spacing>,
    #[command(flatten)]
    pub(super) problem: ProblemFlags,
    #[command(flatten)]
    scheme: SchemeFlags,
    #[command(flatten)]
    solver: SolverFlags,
    #[command(flatten)]
    sum: SumFlags,
}

/// A study under way.
struct Progress {
    input: Input,
    data: Given,
    entrant: Entrant,
    spacings: Vec<Spacing>,
    subtitle: String,
    /// Each scheme, with the grids that have been solved with it.
    runs: Vec<(Scheme, Vec<Refinement>)>,
}

impl Convergence {
    pub fn run(&self, mut settings: Settings, journal: &mut Journal) -> Result<Findings, Failure> {
        let entrant = self.solver.configure(&mut settings)?;
        self.sum.configure(&mut settings);
        let (problem, input, data) = self.problem.build_or_make_up(&settings)?;
        let spacings = grids::spacings(&self.h, problem.surface(), &USUAL_CELLS);
        let schemes = self.scheme.schemes().into_iter();
        let schemes: Vec<Scheme> = schemes.map(|scheme| problem.surface().suited(scheme)).collect();
        for &scheme in &schemes {
            settings.scheme = scheme;
            grids::check(&spacings, problem.surface(), &settings)?;
        }

        let subtitle = self.subtitle(&schemes, &settings);
        let runs = schemes.iter().map(|&scheme| (scheme, Vec::new())).collect();
        let mut progress = Progress { input, data, entrant, spacings, subtitle, runs };
        for (index, scheme) in schemes.into_iter().enumerate() {
            settings.scheme = scheme;
            for spacing in &progress.spacings {
                refine(&problem, spacing.h, &settings, &mut progress.runs[index].1)?;
                journal.record(progress.findings());
            }
        }
        Ok(progress.findings())
    }

    fn subtitle(&self, schemes: &[Scheme], settings: &Settings) -> String {
        let scheme = match schemes {
            [only] => captions::scheme(only),
            _ => format!("smoothing as in the legend{}", captions::partition(&schemes[0])),
        };
        let given = [("solver", settings.solver_tolerance), ("sum", settings.sum_tolerance)];
        let given =
            given.iter().filter_map(|(of, value)| Some(format!("{of} tolerance {:e}", (*value)?)));
        let tolerances =
            given.reduce(|a, b| format!("{a}, {b}")).unwrap_or("default tolerances".into());
        format!("{}; {scheme}; {tolerances}", self.problem.name())
    }
}

impl Progress {
    fn findings(&self) -> Findings {
        let solutions = || self.runs.iter().flat_map(|(_, steps)| steps).map(|step| &step.solution);
        let Verdict { converged, warnings, .. } = Verdict::of_all(solutions().map(|u| u.verdict()));
        let mut report = Report { converged, ..Report::new(Record::default(), warnings) };
        self.input.describe(&mut report);
        self.data.describe(&mut report);
        let is_exact = solutions().all(|solution| solution.error().is_some());
        let reference = if is_exact { "the exact solution" } else { "the finest grid" };
        (report.summary).add("reference", "errors are against", Entry::plain(reference)).add(
            "converged",
            "converged",
            Entry::success(converged),
        );
        for (scheme, steps) in &self.runs {
            let rows = self.spacings.iter().zip(steps).map(|(h, step)| self.row(scheme, h, step));
            report.rows.extend(rows);
        }
        Findings { report, tables: Vec::new(), plots: self.plots(reference) }
    }

    fn row(&self, scheme: &Scheme, spacing: &Spacing, step: &Refinement) -> Record {
        let Refinement { solution, error, orders, seconds, .. } = step;
        let (report, delta, mut row) =
            (solution.report(), solution.measures().delta, Record::default());
        let ran = self.entrant.name.ran_as(report).to_string();
        row.show("smoothing", captions::smoothing(scheme))
            .add("h", "h", spacing.entry())
            .add("points", "points", Entry::plain(solution.measures().points))
            .add("delta", "δ", Entry::new(delta, digits(delta, 3)))
            .show("solver", &ran)
            .add("iterations", "iterations", Entry::plain(report.iterations()))
            .show("products", products_text(report.products, report.cheap_products))
            .add("error.max", "max error", Entry::optional(error.map(|e| e.max), Entry::error))
            .add("observed_order.max", "order", Entry::optional(orders.map(|o| o[0]), Entry::ratio))
            .add("error.rms", "RMS error", Entry::optional(error.map(|e| e.rms), Entry::error))
            .add("observed_order.rms", "order", Entry::optional(orders.map(|o| o[1]), Entry::ratio))
            .add("seconds", "time", Entry::seconds(*seconds))
            .keep("order", scheme.order as u32)
            .keep("delta_rule", scheme.delta.map(|rule| rule.to_string()))
            .keep("solver", self.entrant.name.to_string())
            .keep("ran", ran)
            .keep("products", report.products)
            .keep("cheap_products", report.cheap_products);
        row
    }

    /// One scheme has both its errors in one plot. Several have a plot for each kind of error.
    fn plots(&self, reference: &str) -> Vec<(&'static str, Plot)> {
        let are_fractions = self.spacings.iter().all(Spacing::is_fraction);
        let tick = |s: &Spacing| (s.h, if are_fractions { s.to_string() } else { digits(s.h, 3) });
        let plot = |label, series| Plot {
            title: "Convergence",
            subtitle: format!("{}; errors are against {reference}", self.subtitle),
            axes: [Axis::Named("h", self.spacings.iter().map(tick).collect()), Axis::Log(label)],
            is_plane: false,
            slopes: self.slopes(),
            series,
        };
        let (mut rms, mut largest) =
            (self.series(|error| error.rms), self.series(|error| error.max));
        if self.runs.len() > 1 {
            return vec![
                ("", plot("RMS error of u", rms)),
                ("-largest", plot("largest error of u", largest)),
            ];
        }
        let (rms, largest) = (rms.remove(0), largest.remove(0));
        let look = Look { variant: 1, ..largest.look };
        let largest = Series { name: "largest".into(), look, ..largest };
        vec![("", plot("error of u", vec![largest, Series { name: "RMS".into(), ..rms }]))]
    }

    /// The smoothing error goes as δ to the order, and the default δ goes about as h.
    fn slopes(&self) -> Vec<f64> {
        let slope = |(scheme, _): &(Scheme, _)| {
            f64::from(scheme.order as u32) * scheme.delta.map_or(1.0, |rule| rule.power())
        };
        let mut slopes: Vec<f64> =
            self.runs.iter().map(slope).filter(|slope| *slope > 0.0).collect();
        slopes.sort_by(f64::total_cmp);
        slopes.dedup();
        slopes
    }

    fn series(&self, norm: fn(Norms) -> f64) -> Vec<Series> {
        let point = |step: &Refinement| Some((step.solution.quadrature().h(), norm(step.error?)));
        let one = |(index, (scheme, steps)): (usize, &(Scheme, Vec<Refinement>))| {
            let earlier =
                self.runs[..index].iter().filter(|(other, _)| other.order == scheme.order);
            let variant = earlier.count();
            Series {
                name: captions::smoothing(scheme),
                look: captions::look(scheme.order, Order::ALL.into_iter().rev(), variant),
                points: steps.iter().filter_map(point).collect(),
            }
        };
        self.runs.iter().enumerate().map(one).collect()
    }
}
