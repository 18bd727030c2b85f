//! A solved density, and the values of u and ∇u that it gives at any point.
//!
//! A [`Solution`] is always u = S f plus any ambient field, plus one constant for each bounded region,
//! whatever problem it came from. It keeps its grid, but not the operator that it was solved with.

mod ambient;
mod bodies;
mod close;
mod evaluate;
mod interpolant;
mod output;
mod saved;
mod state;
mod targets;
mod transfer;
mod vicinity;

pub(crate) use ambient::Ambient;
pub use bodies::Body;
pub use evaluate::Values;
pub(crate) use state::Lineage;
pub use state::Solution;
pub use targets::TargetsEstimate;
