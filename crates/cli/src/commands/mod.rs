//! The subcommands. Each turns its flags into calls of the library, and the result into a report.

mod apply;
mod paper;
mod quantities;
mod shared;
mod solve;
mod study;

use std::time::Instant;

use layerpot::Settings;

pub use self::shared::Failure;
use crate::report::{Entry, Report};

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
            report.summary.add("ranks", "ranks", Entry::plain(ranks.size()));
        }
        report
            .summary
            .add("seconds.total", "total time", Entry::seconds(start.elapsed().as_secs_f64()))
            .add("peak_memory_bytes", "peak memory", Entry::optional(peak, Entry::bytes));
        Ok(report)
    }
}
