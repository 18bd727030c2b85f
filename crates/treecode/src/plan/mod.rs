//! The crate's entry point: plan once for a set of points, and then sum any strengths on them.
//!
//! A plan does not change when it is applied, so several threads may use one at once.

mod grades;
mod job;
mod planned;

pub use job::{Summable, Timing};
pub use planned::Plan;
