//! The integral operators on one grid, and the linear system that is made of them.
//!
//! A *product* is one application of the operator A = −½ + T* to a density. It costs one fast sum,
//! and no matrix is ever stored. Arrays here are trusted to have one finite value for each point:
//! callers check what comes from the user.

mod bordered;
mod coarse;
mod coulomb;
mod layer;
mod linear;
mod planned;
mod two_grid;

pub(crate) use bordered::Bordered;
pub use coulomb::coulomb_sum;
pub(crate) use layer::{charges, unit_charge};
pub(crate) use planned::LayerOperator;
