//! The files that results are written to, and the file of targets.
//!
//! Each output is first a [`Draft`] under a temporary name, so that a run can replace all its files
//! or none. No output may replace an input.

pub(crate) mod contents;
mod lattice;
pub(crate) mod names;
pub(crate) mod ranks;

pub use layerpot_formats::Draft;

pub use contents::{Contents, read_targets};
pub(crate) use lattice::Lattice;
pub use lattice::Plane;
