//! Measurements of cost and accuracy.

mod fit;
mod scaling;

pub use fit::PowerLaw;
pub use scaling::{Cost, Scaling, Sweep};
