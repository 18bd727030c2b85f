//! A binary tree of clusters over points, which it holds in blocks of eight.
//!
//! Every leaf is a whole number of blocks, and every subtree is one range of clusters and of blocks. So
//! the sums run over plain slices, and tasks can split them without locks.

mod build;
mod clusters;
mod neighbours;

pub use clusters::Tree;
pub(crate) use clusters::{Cluster, zeros};
pub use neighbours::{Neighbours, Strengths};
