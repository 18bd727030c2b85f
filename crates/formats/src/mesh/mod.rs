//! Mesh files: STL, OBJ, PLY and OFF.
//!
//! Only vertices and faces are read. Whether they make a closed surface is for the caller to check.

mod obj;
mod off;
mod ply;
mod polygons;
mod stl;
mod words;

use std::path::Path;

use layerpot_memory::Allowance;

pub use self::polygons::Polygons;
use crate::bytes::read_bytes;
use crate::error::FileError;
use crate::format::MeshFormat;
use crate::text::decode;

/// Reads the faces of a file. A file with more than `most` is refused.
pub fn read_mesh(
    path: &Path,
    format: MeshFormat,
    most: usize,
    allowance: Allowance,
) -> Result<Polygons, FileError> {
    let (bytes, mut mesh) = (read_bytes(path, allowance)?, Polygons::up_to(most, allowance));
    let text = |bytes| decode(path, bytes, allowance);
    let reading = match format {
        MeshFormat::Stl if stl::is_binary(&bytes) => stl::read_binary(&bytes, &mut mesh),
        MeshFormat::Stl => stl::read_text(&text(stl::without_padding(bytes))?, &mut mesh),
        MeshFormat::Ply => match ply::split_binary(&bytes) {
            Some((header, rest)) => ply::read_binary(&header, rest, &mut mesh),
            None => ply::read_text(&text(bytes)?, &mut mesh),
        },
        MeshFormat::Obj => obj::read(&text(bytes)?, &mut mesh),
        MeshFormat::Off => off::read(&text(bytes)?, &mut mesh),
    };
    reading.map_err(|(line, cause)| FileError { line, ..FileError::new(path, cause) })?;
    mesh.vertices.shrink_to_fit();
    Ok(mesh)
}
