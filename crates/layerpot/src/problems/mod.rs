//! The problems that users pose: Neumann data, added mass, capacitance and solvation.
//!
//! Each one turns its input into right-hand sides for the same bordered system, and its solutions
//! into a result. Input that has no solution is refused here, before any solve.

mod added_mass;
mod adjoint;
mod capacitance;
mod neumann;
mod scan;
mod solvability;
mod solvation;

pub use added_mass::added_mass;
pub use adjoint::AdjointDoubleLayer;
pub use capacitance::capacitance;
pub use neumann::Neumann;
pub use solvation::Solvation;
