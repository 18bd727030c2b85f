//! A surface on one grid: its quadrature points, its regions, and the tolerances in force there.
//!
//! A [`Grid`] never changes once it is made, and it is made only if a solve on it would fit in
//! memory. With several ranks it holds this rank's points alone, but every number that it reports
//! is for all ranks together.

mod discretisation;
mod doubts;
mod measures;
pub(crate) mod memory;
mod norms;
mod tolerances;
mod zones;

pub(crate) use discretisation::{Grid, check_values};
pub use measures::Measures;
pub(crate) use measures::Solid;
pub use norms::Norms;
pub(crate) use tolerances::Tolerances;
pub(crate) use zones::Zones;
