//! The terms that the rest of the crate is written in: points, boxes and level sets.
//!
//! A level set φ is negative inside its body, so ∇φ points out of it.

mod aabb;
mod error;
mod foot;
mod forest;
mod index;
mod level_set;
mod point;

pub use aabb::Aabb;
pub use error::GeometryError;
pub use foot::Foot;
pub use forest::Forest;
pub use index::PointIndex;
pub use level_set::{Creased, LevelSet, Sample};
pub use point::{ASKEW, Vec3, show};
pub(crate) use point::{compass, crossing, tangents};
