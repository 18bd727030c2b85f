//! The files that layerpot reads and writes. Nothing here knows of potentials.

mod columns;
mod error;
mod molecule;
mod npy;
mod output;
mod picture;
mod plot;
mod table;
mod targets;
mod text;
mod vtk;

pub use columns::{Field, write_csv, write_matrix, write_npz};
pub use error::FileError;
pub use molecule::{Atom, Molecule};
pub use npy::{Array, read_npy};
pub use output::{Draft, write_rows};
pub use picture::{write_slice_png, write_surface_png};
pub use plot::{Axis, Plot, Series};
pub use targets::read_targets;
pub use vtk::{write_pvtu, write_vti, write_vtu};

/// The extension of a file's name in lower case, which says its format. Empty if there is none.
pub fn extension(path: &std::path::Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
