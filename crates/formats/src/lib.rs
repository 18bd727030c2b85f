//! The files that layerpot reads and writes. Nothing here knows of potentials.

mod bytes;
mod columns;
mod error;
mod format;
mod mesh;
mod molecule;
mod npy;
mod npz;
mod output;
mod picture;
mod plot;
mod table;
mod targets;
mod text;
mod vtk;

pub use columns::{Numbers, PointData, write_csv, write_matrix, write_rows};
pub use error::FileError;
pub use format::{Format, MeshFormat, extension, names_file};
pub use mesh::{Polygons, read_mesh};
pub use molecule::{Atom, Molecule, read_molecule};
pub use npy::{Array, Visit, read_npy};
pub use npz::{Entries, Member, Npz, write_npz};
pub use output::{Draft, discard_drafts, flush_draft, is_same_file};
pub use picture::{write_slice_png, write_surface_png};
pub use plot::{Axis, Look, Plot, Series};
pub use targets::read_targets;
pub use vtk::{write_pvtu, write_vti, write_vtp, write_vtu};
