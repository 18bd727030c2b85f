//! The files that layerpot reads and writes. Nothing here knows of potentials.

mod error;
mod output;
mod plot;

pub use error::FileError;
pub use output::{Draft, write_rows};
pub use plot::{Axis, Plot, Series};
