//! Measurements of cost and accuracy.
//!
//! A study runs the same code as a solve, and only times and compares it. Only that of
//! scaling needs one process.

pub(crate) mod contest;
mod convergence;
mod curves;
mod fit;
mod grids;
mod scaling;
mod subject;

pub use contest::{Contest, Trial};
pub use convergence::{Refinement, convergence, convergence_of, refine};
pub use curves::{Cost, Crossover, Curve, Scaling};
pub use fit::PowerLaw;
pub use grids::check_grids;
pub use scaling::Sweep;
pub use subject::Subject;
