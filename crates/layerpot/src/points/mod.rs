//! Weighted points of a surface, and integrals over them.
//!
//! With several ranks, a [`PointSet`] holds this rank's points alone. Every sum, mean and norm that it
//! gives is over all ranks, so the code that uses it reads as if there were one.

mod norms;
mod set;
mod zones;

pub use norms::Norms;
pub(crate) use set::{PointSet, check_length, check_values};
pub(crate) use zones::Zones;
