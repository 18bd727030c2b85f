//! Measurements of cost and accuracy.

mod convergence;
mod fit;
mod scaling;
mod solvers;

pub use convergence::{Refinement, convergence};
pub use fit::PowerLaw;
pub use scaling::{Cost, Scaling, Sweep};
pub use solvers::{Contest, Trial};
