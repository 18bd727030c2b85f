//! `layerpot study convergence`.

mod plots;
mod progress;
mod run;
mod subject;
mod tables;

pub use run::Convergence;
