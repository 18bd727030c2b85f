//! What the user chooses, apart from the surface and the grid: the scheme, the sum and the solver.
//!
//! Nothing here knows of a surface. A choice that depends on one takes its rule, and the lengths
//! that it needs.

mod choices;
mod delta;
mod progress;
mod scheme;
mod solver_name;
mod start;

pub use choices::Settings;
pub use delta::{Delta, parse_number};
pub use progress::{Observer, Progress};
pub use scheme::Scheme;
pub(crate) use scheme::{ORDINARY_DELTA, checked_delta};
pub use solver_name::SolverName;
pub use start::Start;
