//! The quadrature points of a surface: its crossings with the lines of a grid, with their weights.
//! On a surface with edges, each line gathers all the surface in a column around it.
//!
//! Only the cells near the surface are visited, so the cost follows the area and not the volume. The
//! points and their order do not depend on the number of threads.

mod clipping;
mod columns;
mod creases;
mod edge;
mod lines;
mod partition;
mod patch;
mod points;

pub(crate) use columns::Columns;
pub use partition::Partition;
pub use patch::Patch;
pub use points::{Quadrature, QuadratureParts, check_found, quadrature_of};
