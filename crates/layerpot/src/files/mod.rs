//! The files that results are written to, saved solutions, and the file of targets.
//!
//! Each output is first a [`Draft`] under a temporary name, so that a run can replace all its files
//! or none. No output may replace an input.

mod contents;
mod lattice;
mod names;
mod ranks;
mod saved;
mod writers;

pub use layerpot_formats::Draft;

#[doc(hidden)]
pub use contents::read_targets_within;
pub use contents::{Contents, read_targets};
pub(crate) use lattice::Lattice;
pub use lattice::Plane;
#[doc(hidden)]
pub use names::{check_not_input, written_by};
#[doc(hidden)]
pub use ranks::commit;
pub(crate) use saved::{Saved, State, draft_saved, read_saved};
pub(crate) use writers::{
    Samples, draft_lattice, draft_picture, draft_surface, draft_triangles, draft_values,
};
