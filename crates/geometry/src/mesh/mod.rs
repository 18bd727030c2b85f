//! Closed surfaces of triangles: mending them, checking them, and searching them.
//!
//! A [`Mesh`] always bounds a solid. Every edge has two faces, every normal points out of its body,
//! and no two of its *components*, the connected pieces of surface, meet.

mod checked;
mod fault;
mod mend;
mod outline;
mod overlap;
mod polygons;
mod search;
mod topology;
mod triangle;

pub use checked::Mesh;
pub use fault::Repair;
pub(crate) use triangle::Triangle;
