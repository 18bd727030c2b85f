//! `layerpot study scaling`.

mod plots;
mod run;
mod tables;

pub use run::Scaling;
