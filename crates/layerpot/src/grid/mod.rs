//! A surface on one grid: the points that its rule gives, and the tolerances in force there.
//!
//! A [`Grid`] never changes once it is made, and it is made only if a solve on it would fit in
//! memory.

mod choices;
mod discretisation;
mod measures;
pub(crate) mod memory;
mod warnings;

pub(crate) use choices::Choices;
pub(crate) use discretisation::Grid;
pub use measures::Measures;
pub(crate) use measures::Solid;
