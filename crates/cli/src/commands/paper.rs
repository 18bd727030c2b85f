//! `layerpot paper`.

use layerpot::paper::{Comparison, reproduce};
use layerpot::{Settings, parse_number};

use super::shared::Failure;
use crate::flags::SumFlags;
use crate::report::{Entry, Record, Report};
use crate::solvers::SolverFlags;

const SOURCE: &str = "Beale, Storm and Tlupova, arXiv 2310.00188";

#[derive(clap::Args)]
pub struct Paper {
    /// Leave out rows with a smaller h than this
    #[arg(long, value_name = "H", default_value = "1/128")]
    #[arg(value_parser = parse_number, allow_hyphen_values = true)]
    finest: f64,
    #[command(flatten)]
    solver: SolverFlags,
    #[command(flatten)]
    sum: SumFlags,
}

impl Paper {
    pub fn run(&self, mut settings: Settings) -> Result<Report, Failure> {
        self.solver.configure(&mut settings)?;
        self.sum.configure(&mut settings);
        let lines = reproduce(self.finest, &settings)?;

        let converged = lines.iter().all(|line| line.converged);
        let warnings = lines.iter().flat_map(|line| line.warnings.clone()).collect();
        let largest = lines.iter().map(Comparison::deviation).fold(0.0, f64::max);
        let mut summary = Record::default();
        summary
            .add("source", "paper", Entry::plain(SOURCE))
            .add("converged", "converged", Entry::success(converged))
            .add("deviation", "largest deviation", percentage(largest));
        let rows = lines.iter().map(row).collect();
        Ok(Report { rows, converged, ..Report::new(summary, warnings) })
    }
}

fn row(line: &Comparison) -> Record {
    let paper = &line.published;
    let delta = paper.delta.as_deref();
    let mut row = Record::default();
    row.add("table", "table", Entry::plain(paper.table))
        .add("case", "case", Entry::plain(paper.case.to_string()))
        .add("quantity", "error of", Entry::plain(paper.quantity.to_string()))
        .add("order", "order", Entry::plain(paper.order))
        .add("delta", "delta", Entry::new(delta, delta.unwrap_or("-")))
        .add("h", "h", Entry::new(paper.h(), format!("1/{}", paper.inverse_h)))
        .add("points", "points", Entry::plain(line.points))
        .add("published.points", "paper", Entry::plain(paper.points))
        .add("error.max", "max", Entry::error(line.error.max))
        .add("published.max", "paper", Entry::error(paper.max))
        .add("error.rms", "RMS", Entry::error(line.error.rms))
        .add("published.rms", "paper", Entry::error(paper.rms))
        .add("deviation", "deviation", percentage(line.deviation()));
    row
}

fn percentage(share: f64) -> Entry {
    Entry::new(share, format!("{:.1}%", 100.0 * share))
}
