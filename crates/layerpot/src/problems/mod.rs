//! The problems that users pose: boundary conditions, added mass, capacitance and solvation.
//!
//! Each is only its data and a functional of the solutions, for the one solve. Input that has no
//! solution is refused here, before any solve.

mod added_mass;
mod adjoint;
mod capacitance;
mod decisive;
mod laplace;
mod solvation;

pub(crate) use added_mass::AddedMass;
pub use added_mass::added_mass;
pub use adjoint::AdjointDoubleLayer;
pub(crate) use capacitance::Capacitance;
pub use capacitance::capacitance;
pub use laplace::{Condition, Data, Laplace, Neumann};
pub(crate) use laplace::{Exact, sign_warning};
pub use solvation::Solvation;
