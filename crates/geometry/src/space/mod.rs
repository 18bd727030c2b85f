//! The terms that the rest of the crate is written in: points, boxes and level sets.
//!
//! A level set φ is negative inside its body, so ∇φ points out of it.

mod boxes;
mod error;
mod forest;
mod index;
mod level_set;
mod point;
mod surface_point;

pub(crate) use layerpot_base::{Aabb, Vec3, show};

pub(crate) use boxes::SearchBox;
pub use error::GeometryError;
pub use forest::Forest;
pub use index::PointIndex;
pub use level_set::{Creased, LevelSet, Sample};
pub use point::ASKEW;
pub(crate) use point::{compass, crossing, tangents};
pub use surface_point::SurfacePoint;
