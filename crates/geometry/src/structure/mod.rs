//! What a surface is made of: its connected bodies, the regions beside them, and its small features.
//!
//! A [`Census`] finds the bodies from the level set alone, and [`Regions`] finds them among the points
//! of one grid. Both number them in the same order.

mod approaches;
mod body;
mod body_map;
mod census;
mod components;
mod curvature;
mod feature;
mod features;
mod hairs;
mod nesting;
mod octree;
mod regions;
mod sags;
mod walls;

pub use approaches::close_approaches;
pub use body::Body;
pub use census::Census;
pub use components::components;
pub use feature::{Feature, FeatureKind};
pub use features::{Features, with_heights};
pub use hairs::drop_hairs;
pub use nesting::count_components;
pub use regions::{Component, Regions, Side};
