//! `layerpot paper`.

use std::collections::BTreeSet;

use layerpot::paper::{Comparison, reproduce};
use layerpot::{Settings, parse_number};

use super::Failure;
use crate::flags::SumFlags;
use crate::report::{Cell, Record, Report};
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
        let warnings: BTreeSet<_> = lines.iter().flat_map(|line| line.warnings.clone()).collect();
        let largest = lines.iter().map(Comparison::deviation).fold(0.0, f64::max);
        let mut summary = Record::default();
        summary
            .add("source", "paper", Cell::plain(SOURCE))
            .add("converged", "converged", Cell::plain(converged))
            .add("deviation", "largest deviation", percentage(largest));
        let rows = lines.iter().map(row).collect();
        Ok(Report {
            summary,
            rows,
            warnings: warnings.into_iter().collect(),
            converged,
            unwritten: None,
        })
    }
}

fn row(line: &Comparison) -> Record {
    let paper = &line.published;
    let delta = paper.delta.as_deref();
    let mut row = Record::default();
    row.add("table", "table", Cell::plain(paper.table))
        .add("case", "case", Cell::plain(paper.case.to_string()))
        .add("quantity", "error of", Cell::plain(paper.quantity.to_string()))
        .add("order", "order", Cell::plain(paper.order))
        .add("delta", "delta", Cell::new(delta, delta.unwrap_or("-")))
        .add("h", "h", Cell::new(paper.h(), format!("1/{}", paper.inverse_h)))
        .add("points", "points", Cell::plain(line.points))
        .add("published.points", "paper", Cell::plain(paper.points))
        .add("error.max", "max", Cell::error(line.error.max))
        .add("published.max", "paper", Cell::error(paper.max))
        .add("error.rms", "RMS", Cell::error(line.error.rms))
        .add("published.rms", "paper", Cell::error(paper.rms))
        .add("deviation", "deviation", percentage(line.deviation()));
    row
}

fn percentage(share: f64) -> Cell {
    Cell::new(share, format!("{:.1}%", 100.0 * share))
}
