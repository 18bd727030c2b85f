//! The one solve that every problem uses, and the solutions that it gives.
//!
//! A [`Solution`] is always u = S f plus any ambient field, plus one constant for each bounded region,
//! whatever problem it came from. It keeps its grid, but not the operator that it was solved with.

mod bodies;
mod evaluate;
mod load;
mod output;
mod saved;
mod solve;
mod state;
mod statement;
mod targets;
mod transfer;
mod writers;

pub use bodies::Body;
pub use evaluate::Values;
pub(crate) use load::Load;
pub(crate) use solve::System;
pub use state::Solution;
pub(crate) use state::{Errors, Lineage};
pub(crate) use statement::{Solved, Statement, has_thin_conductors};
pub use targets::TargetsEstimate;
