//! Measurements of cost and accuracy.

mod fit;
mod scaling;
mod solvers;

pub use fit::PowerLaw;
pub use scaling::{Cost, Scaling, Sweep};
pub use solvers::{Contest, Trial};
