//! Sources on other ranks. Their cells are grafted on to this rank's tree as further roots, so the
//! traversal and the sums treat them like its own. Each sum then fetches the strengths and the
//! moments that the lists name, and no others.

mod graft;
mod ranks;
mod routes;

pub(crate) use graft::Pruning;
pub use ranks::{Ranks, Transport};
pub(crate) use routes::{Grafts, Remote};
