//! A binary tree of cells over points, which it holds in blocks of eight.
//!
//! Every leaf is a whole number of blocks, and every subtree is one range of cells and of blocks. So
//! the sums run over plain slices, and tasks can split them without locks.

mod build;
mod cells;
mod neighbours;

pub use cells::Tree;
pub(crate) use cells::{Cell, zeros};
pub use neighbours::{Neighbours, Strengths};
