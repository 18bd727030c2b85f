//! The caller's choices, and what a tolerance makes of those that are left open.
//!
//! The tolerance holds unless the caller fixes the degree, the opening angle or the cut-off.

mod accuracy;
mod error;
mod memory;
mod options;

pub(crate) use accuracy::Accuracy;
pub use error::SumError;
pub(crate) use options::MAX_DEGREE;
pub use options::{SumMethod, SumOptions, TOLERANCES};
