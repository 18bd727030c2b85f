//! Surfaces of triangles: mending them, checking them, and searching them.
//!
//! No two *components* of a [`Mesh`], its connected pieces, meet. One that has an open edge is a *sheet*
//! of no thickness. Any other bounds a solid: every edge has two faces, and every normal points out.

mod checked;
mod components;
mod fault;
mod mend;
mod outline;
mod overlap;
mod polygons;
mod search;
mod topology;
mod triangle;

pub use checked::Mesh;
pub use fault::{Places, Repair};
pub(crate) use triangle::Triangle;
