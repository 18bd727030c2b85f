//! The integral operators on one grid, and the linear system that is made of them.
//!
//! A *product* is one application of the system to a density. It costs a fast sum for A = −½ + T*, or
//! one for S, or both, and no matrix is ever stored.
//! Arrays here are trusted to have one finite value for each point:
//! callers check what comes from the user.

mod bordered;
mod borders;
mod coarse;
mod coulomb;
mod equations;
mod layer;
mod linear;
mod planned;
mod rows;
mod two_grid;

pub(crate) use bordered::Bordered;
pub(crate) use borders::{Border, Borders};
pub use coulomb::coulomb_sum;
pub(crate) use equations::Equations;
pub(crate) use layer::{charges, unit_charge};
pub(crate) use planned::LayerOperator;
pub(crate) use rows::Law;
