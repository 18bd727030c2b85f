//! `layerpot study solvers`.

mod run;
mod spectrum;
mod trials;

pub use run::Solvers;
