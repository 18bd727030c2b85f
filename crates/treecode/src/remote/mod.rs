//! Sources on other ranks. Their clusters are grafted on to this rank's tree as further roots, so the
//! traversal and the sums treat them like its own. Each sum then fetches the strengths and the
//! moments that the lists name, and no others.

mod graft;
mod routes;

pub(crate) use graft::Pruning;
pub(crate) use routes::{Grafts, Remote};
