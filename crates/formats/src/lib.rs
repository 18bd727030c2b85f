//! The files that layerpot reads and writes. Nothing here knows of potentials.

mod columns;
mod error;
mod npy;
mod output;
mod plot;
mod table;
mod targets;
mod text;

pub use columns::{Field, write_csv, write_matrix};
pub use error::FileError;
pub use npy::{Array, read_npy};
pub use output::{Draft, write_rows};
pub use plot::{Axis, Plot, Series};
pub use targets::read_targets;

/// The extension of a file's name in lower case, which says its format. Empty if there is none.
pub fn extension(path: &std::path::Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
