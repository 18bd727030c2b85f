//! The near correction: what a smoothed sum lacks at a rim, in a thin wall and across a narrow gap.
//!
//! Smoothing takes a *local part* out of the kernel, which dies out within 3δ. The usual schemes put back
//! that of one whole face through the target. This module sums it over the neighbours that are really
//! there, with each taken for a piece of a plane. docs/method.md has the formulas.

mod correction;
mod pair;
mod profile;
mod sparse;
mod surroundings;
mod targets;

pub(super) use correction::Correction;
pub(crate) use pair::Site;
pub(super) use surroundings::Surroundings;
pub(super) use targets::Crowded;
