//! The subcommands, and the fields that their reports share.

mod apply;
mod paper;
mod solve;
mod study;

use std::time::Instant;

use layerpot::{Norms, Observer, Order, Quadrature, Settings};

use crate::report::{Cell, Record, Report};

/// Why a command has no result.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Solve an interior Neumann problem, and report its error
    Solve(solve::Solve),
    /// Apply the operator −½ + T* to a smooth density, and report its time and error
    Apply(apply::Apply),
    /// Compute the tables of Beale, Storm and Tlupova, and print theirs beside ours
    Paper(paper::Paper),
    /// Measure cost or accuracy, and write a table, a CSV file and plots
    #[command(subcommand)]
    Study(study::Study),
}

impl Command {
    pub fn run(&self, observer: Observer) -> Result<Report, Failure> {
        let start = Instant::now();
        let mut settings = Settings::default();
        settings.observer = observer;
        let mut report = match self {
            Self::Solve(command) => command.run(settings),
            Self::Apply(command) => command.run(settings),
            Self::Paper(command) => command.run(settings),
            Self::Study(command) => command.run(settings),
        }?;
        let peak = layerpot::peak_memory_bytes();
        report
            .summary
            .add("seconds.total", "total time", Cell::seconds(start.elapsed().as_secs_f64()))
            .add("peak_memory_bytes", "peak memory", Cell::optional(peak, Cell::bytes));
        Ok(report)
    }
}

fn discretisation(quadrature: &Quadrature, delta: f64, order: Order) -> Record {
    let mut record = Record::default();
    record
        .add("points", "points", Cell::plain(quadrature.points().len()))
        .add("h", "h", Cell::number(quadrature.h()))
        .add("delta", "delta", Cell::number(delta))
        .add("order", "order", Cell::plain(order as u32))
        .add("area", "area", Cell::number(quadrature.area()))
        .add("volume", "volume", Cell::number(quadrature.volume()));
    record
}

fn add_errors(record: &mut Record, key: &str, quantity: &str, errors: Option<Norms>) {
    if let Some(Norms { max, rms }) = errors {
        record.add(&format!("{key}.max"), &format!("max error of {quantity}"), Cell::error(max));
        record.add(&format!("{key}.rms"), &format!("RMS error of {quantity}"), Cell::error(rms));
    }
}
