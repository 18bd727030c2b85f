//! The linear system of any boundary conditions, on any set of points.
//!
//! A *product* is one application of the system to a density. It costs a fast sum for A = −½ + T*, or
//! one for S, or both, and no matrix is ever stored. Arrays here are trusted to have one finite value
//! for each point: callers check what comes from the user.

mod bordered;
mod borders;
mod coarse;
mod condition;
mod equations;
mod planned;
mod rows;
mod two_grid;

pub(crate) use bordered::Bordered;
pub(crate) use borders::{Border, Borders};
pub(crate) use condition::{ConditionKind, jump};
pub(crate) use equations::Equations;
pub(crate) use planned::LayerOperator;
