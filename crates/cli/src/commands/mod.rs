//! The subcommands. Each turns its flags into calls of the library, and the result into a report.

mod apply;
mod evaluate;
mod paper;
mod quantities;
mod shared;
mod solve;
mod study;

use layerpot::Settings;

pub use self::shared::Failure;
use crate::invocation::Invocation;
use crate::report::Report;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Solve inside or outside a surface, with any boundary conditions
    Solve(solve::Solve),
    /// The 6×6 added mass of a body in an ideal fluid of density 1
    AddedMass(quantities::OfSurface),
    /// The capacitance matrix C/ε of one or more conductors
    Capacitance(quantities::OfSurface),
    /// The electrostatic solvation energy of a molecule, in kJ/mol
    Solvation(quantities::OfCharges),
    /// Give values, slices or pictures of a solution that was saved
    Evaluate(evaluate::Evaluate),
    /// Apply the operator −½ + T* to a smooth density, and report its time and error
    Apply(apply::Apply),
    /// Compute the tables of Beale, Storm and Tlupova, and print theirs beside ours
    Paper(paper::Paper),
    /// Measure cost or accuracy, and write a table, a CSV file and plots
    #[command(subcommand)]
    Study(study::Study),
}

impl Command {
    pub fn run(&self, settings: Settings, invocation: &Invocation) -> Result<Report, Failure> {
        let report = match self {
            Self::Solve(command) => command.run(settings),
            Self::AddedMass(command) => command.added_mass(settings),
            Self::Capacitance(command) => command.capacitance(settings),
            Self::Solvation(command) => command.solvation(settings),
            Self::Evaluate(command) => command.run(settings),
            Self::Apply(command) => command.run(settings),
            Self::Paper(command) => command.run(settings),
            // A study stamps its own report, since its folder gets a copy.
            Self::Study(command) => return command.run(settings, invocation),
        };
        Ok(invocation.stamp(report?))
    }
}
