//! The rows and the plots that show how each solver fared.

use layerpot::SolverName;
use layerpot::krylov::Iteration;
use layerpot::study::Trial;
use layerpot_formats::{Axis, Plot, Series};

use crate::commands::shared::products_text;
use crate::commands::study::captions;
use crate::report::{Entry, Record};
use crate::solvers::Entrant;
use crate::spacing::Spacing;

/// One solver on one grid.
pub struct Finished<'a> {
    pub entrant: &'a Entrant,
    pub spacing: &'a Spacing,
    pub points: usize,
    pub trial: Trial,
}

impl Finished<'_> {
    pub fn row(&self) -> Record {
        let Trial { report, error, seconds, extra_bytes, .. } = &self.trial;
        let converged =
            Entry::new(report.converged(), if report.converged() { "yes" } else { "FAILED" });
        let products = products_text(report.products, report.cheap_products);
        let mut row = self.naming();
        row.add("converged", "converged", converged)
            .add("iterations", "iterations", Entry::plain(report.iterations()))
            .add("products", "products", Entry::new(report.products, products))
            .keep("cheap_products", report.cheap_products)
            .add("seconds", "time", Entry::seconds(*seconds))
            .add("extra_memory_bytes", "extra memory", Entry::bytes(*extra_bytes as u64))
            .add("residual", "residual", Entry::error(report.residual))
            .add("error.max", "max error of u", Entry::optional(error.map(|e| e.max), Entry::error))
            .add("error.rms", "RMS", Entry::optional(error.map(|e| e.rms), Entry::error));
        self.entrant.describe(&mut row, report);
        let steps = self.steps().map(|step| with_step(Record::default(), step).to_json());
        row.keep("history", steps.collect::<Vec<_>>());
        row
    }

    /// A row for each iteration.
    pub fn history(&self) -> impl Iterator<Item = Record> {
        self.steps().zip(1..).map(|(step, iteration): (_, u32)| {
            let mut row = self.naming();
            self.entrant.describe(&mut row, &self.trial.report);
            row.keep("iteration", iteration);
            with_step(row, step)
        })
    }

    pub fn warning(&self) -> Option<String> {
        let (Self { entrant, spacing, .. }, report) = (self, &self.trial.report);
        let with =
            entrant.label().split_once(", ").map(|(_, parameter)| format!(", with {parameter}"));
        let (name, with) = (entrant.name, with.unwrap_or_default());
        (!report.converged())
            .then(|| format!("{name} failed at h = {spacing}{with}: {}", report.stop))
    }

    /// The start of a row about it.
    fn naming(&self) -> Record {
        let (entrant, mut row) = (self.entrant, Record::default());
        let solver = Entry::new(entrant.name.to_string(), entrant.label_in(&self.trial.report));
        row.add("h", "h", self.spacing.entry())
            .add("points", "points", Entry::plain(self.points))
            .add("solver", "solver", solver);
        row
    }

    /// Each iteration, with the time at which it ended.
    fn steps(&self) -> impl Iterator<Item = (Iteration, f64)> {
        self.trial.report.history.iter().copied().zip(self.trial.timeline.iter().copied())
    }

    fn series(&self, x: fn((Iteration, f64)) -> f64) -> Series {
        let (Entrant { name, variant, .. }, report) = (self.entrant, &self.trial.report);
        let mut label = self.entrant.label_in(report);
        if report.cheap_products > 0 {
            label += &format!(" ({})", products_text(report.products, report.cheap_products));
        }
        let steps = self.steps().map(|step| (x(step), step.0.residual));
        Series {
            name: label,
            look: captions::look(*name, SolverName::ALL, *variant),
            points: [(0.0, 1.0)].into_iter().chain(steps).collect(),
        }
    }
}

fn with_step(mut row: Record, (iteration, seconds): (Iteration, f64)) -> Record {
    row.keep("products", iteration.products)
        .keep("cheap_products", iteration.cheap_products)
        .keep("seconds", seconds)
        .keep("residual", iteration.residual);
    row
}

/// The residuals of the iterative solvers on the finest grid, against products and against time.
pub fn plots(trials: &[Finished], subtitle: &str) -> Vec<(&'static str, Plot)> {
    let Some(Finished { spacing, points, .. }) = trials.last() else { return Vec::new() };
    let is_shown = |t: &&Finished| t.spacing.h == spacing.h && t.entrant.name != SolverName::Lu;
    let plot = |title, label, x| Plot {
        title,
        subtitle: format!("{subtitle}; h = {spacing}, {points} points"),
        axes: [Axis::Linear(label), Axis::Log("relative residual")],
        is_plane: false,
        slopes: Vec::new(),
        series: trials.iter().filter(is_shown).map(|trial| trial.series(x)).collect(),
    };
    vec![
        (
            "",
            plot("Residual against products", "products, cheap ones included", |(at, _)| {
                at.products as f64
            }),
        ),
        ("-time", plot("Residual against time", "seconds", |(_, seconds)| seconds)),
    ]
}
