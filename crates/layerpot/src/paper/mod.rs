//! The test problems and the published errors of J. Thomas Beale, Michael Storm and Svetlana
//! Tlupova, *The adjoint double layer potential on smooth surfaces in R³ and the Neumann problem*
//! (arXiv 2310.00188).
//!
//! These are ordinary problems with ordinary settings: nothing else in the library knows of them.

mod cases;
mod tables;

pub use cases::Case;
pub use tables::{Comparison, Published, Quantity, reproduce};
