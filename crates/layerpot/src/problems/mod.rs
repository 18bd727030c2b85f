//! The problems that users pose: boundary conditions, added mass, capacitance and solvation.
//!
//! Each one turns its input into a law for each body and right-hand sides, for the same bordered
//! system, and its solutions into a result. Input that has no solution is refused here, before any
//! solve.

mod added_mass;
mod adjoint;
mod capacitance;
mod conditions;
mod features;
mod harmonic;
mod laplace;
mod neumann;
mod posed;
mod resonance;
mod sampling;
mod scan;
mod solvability;
mod solvation;
mod statement;

pub use added_mass::added_mass;
pub use adjoint::AdjointDoubleLayer;
pub use capacitance::capacitance;
pub use conditions::{Condition, Data};
pub use laplace::Laplace;
pub use neumann::Neumann;
pub use solvation::Solvation;
pub(crate) use statement::Statement;
