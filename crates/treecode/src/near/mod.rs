//! The near field: the pairs of points that are summed one by one, with their smoothing. Each
//! pair is evaluated once, for both its points.
//!
//! The leaves are shared out in tiles, one task each. What a tile's points add to those of later
//! tiles goes into ghost blocks of its own, which a second pass adds up. So no two tasks write to
//! one place, and the order of every sum is fixed.

mod build;
mod direct;
mod smoothed;
mod sum;
mod tiles;

pub(crate) use direct::{Sources, add_every_pair};
pub(crate) use smoothed::{Kernels, Smoothed};
pub(crate) use tiles::NearField;
