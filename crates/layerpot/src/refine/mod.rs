//! Solving on one grid, or on finer and finer ones until the estimated error is small enough.
//!
//! Refinement knows a problem only through the trait [`Problem`]. It reports success only from
//! grids that see the problem, that is, which resolve every detail that could matter.

mod budget;
mod estimate;
mod extrapolation;
mod ladder;
mod measure;
mod outcome;
mod problem;
mod resolution;
mod rung;
mod step;

pub use outcome::Outcome;
pub(crate) use problem::{Problem, relative, row_scales};
pub use resolution::Resolution;
