//! Solving on one grid, or on finer and finer ones until the estimated error is small enough.
//!
//! Refinement knows a problem only through the trait [`Problem`]. It reports success only from
//! grids that *resolve the problem*, that is, every detail that could matter.

mod aim;
mod budget;
mod estimate;
mod measure;
mod outcome;
mod problem;
mod refiner;
mod resolution;
mod stage;
mod step;

pub use outcome::{Outcome, row_scales};
pub(crate) use problem::{Matrix, Problem, rows_of};
pub use resolution::Resolution;
pub use stage::likely_error;
