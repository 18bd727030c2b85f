//! Mesh files: STL, OBJ, PLY and OFF.
//!
//! Only vertices and faces are read. Whether they make a closed surface is for the caller to check.

mod obj;
mod off;
mod ply;
mod polygons;
mod stl;

use std::path::Path;

pub use self::polygons::Polygons;
use crate::error::FileError;
use crate::format::MeshFormat;
use crate::text::{decode, read_bytes};

/// Reads the faces of a file. A file with more than `most` is refused.
pub fn read_mesh(path: &Path, format: MeshFormat, most: usize) -> Result<Polygons, FileError> {
    let (bytes, mut mesh) = (read_bytes(path)?, Polygons::up_to(most));
    let text = || decode(path, &bytes);
    let reading = match format {
        MeshFormat::Stl if stl::is_binary(&bytes) => stl::read_binary(&bytes, &mut mesh),
        MeshFormat::Stl => stl::read_text(&text()?, &mut mesh),
        MeshFormat::Ply if ply::is_binary(&bytes) => ply::read_binary(&bytes, &mut mesh),
        MeshFormat::Ply => ply::read_text(&text()?, &mut mesh),
        MeshFormat::Obj => obj::read(&text()?, &mut mesh),
        MeshFormat::Off => off::read(&text()?, &mut mesh),
    };
    reading.map_err(|(line, cause)| FileError { line, ..FileError::new(path, cause) })?;
    Ok(mesh)
}
