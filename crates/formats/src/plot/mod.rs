//! Line and scatter plots, as SVG.
//!
//! Every series differs from the others in its marker or its dashes as well as in its colour, so a
//! plot can be read in grey.

mod axis;
mod look;
mod page;

pub use axis::Axis;
pub use look::Look;
pub use page::{Plot, Series};
