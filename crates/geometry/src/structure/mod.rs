//! What a surface is made of: its connected bodies, the regions beside them, and its small features.
//!
//! A [`Census`] finds the bodies from the level set alone, and [`Regions`] finds them among the points
//! of one grid. Both number them in the same order.

mod body;
mod census;
mod feature;
mod features;
mod nesting;
mod octree;
mod regions;
mod sheets;
mod shreds;
mod walls;

pub use body::Body;
pub use census::Census;
pub use feature::{Feature, FeatureKind};
pub use features::Features;
pub use regions::{Regions, Side};
pub use sheets::sheets;
pub use shreds::drop_shreds;
