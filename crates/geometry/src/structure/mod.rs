//! What a surface is made of: its connected bodies, the regions beside them, and its small features.
//!
//! A [`Census`] finds the bodies from the level set alone, and [`Regions`] finds them among the points
//! of one grid. Both number them in the same order.

mod body;
mod census;
mod features;
mod forest;
mod octree;
mod regions;
mod sheets;

pub use body::Body;
pub use census::Census;
pub use features::{Feature, FeatureKind, Features};
pub use regions::{Regions, Side};
