//! Measurements of cost and accuracy.
//!
//! A study runs the same code as a solve, and only times and compares it. It needs one process.

mod convergence;
mod fit;
mod scaling;
mod solvers;

pub use convergence::{Refinement, convergence};
pub use fit::PowerLaw;
pub use scaling::{Cost, Scaling, Sweep};
pub use solvers::{Contest, Trial};
