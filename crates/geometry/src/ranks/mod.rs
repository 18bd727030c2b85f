//! Several processes that each hold some points of one surface.

mod territories;
mod transport;

pub use territories::Territories;
pub use transport::{Ranks, Transport};
