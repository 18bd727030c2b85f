//! The general problem, with the checks that its data has one solution.

// The problem, and its data at any points.
mod conditions;
mod exact;
mod field;
mod neumann;
mod problem;
mod sampling;

// Its checks, and its details.
mod details;
mod harmonic;
mod resonance;
mod scan;
mod solvability;

pub use conditions::{Condition, Data};
pub(crate) use exact::Exact;
pub use neumann::Neumann;
pub use problem::Laplace;
pub(crate) use resonance::sign_warning;
pub(super) use solvability::judge_on_one_grid;
