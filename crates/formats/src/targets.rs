//! Lists of points.

use std::path::Path;

use layerpot_memory::Allowance;

use crate::bytes::cannot_read;
use crate::error::FileError;
use crate::format::Format;
use crate::npy::read_npy;
use crate::table::{Wanted, read_table};

const POINTS: Wanted<3> = Wanted { names: [&["x"], &["y"], &["z"]], has_serials: false };

/// Reads points from a NumPy array of shape (M, 3), or from columns x, y and z of a text file.
/// Returns them with notes on any lines that were not points.
pub fn read_targets(
    path: &Path,
    allowance: Allowance,
) -> Result<(Vec<[f64; 3]>, Vec<String>), FileError> {
    let (points, mut notes) = read_points(path, allowance)?;
    notes.extend(points.is_empty().then(|| format!("{}: it has no points", path.display())));
    Ok((points, notes))
}

fn read_points(
    path: &Path,
    allowance: Allowance,
) -> Result<(Vec<[f64; 3]>, Vec<String>), FileError> {
    let room_for = |points: usize| {
        allowance.check(points * size_of::<[f64; 3]>()).map_err(|cause| cannot_read(path, cause))
    };
    if Format::of(path) != Some(Format::Array) {
        let table = read_table(path, &POINTS, allowance)?;
        room_for(table.rows.len())?;
        return Ok((table.rows.iter().map(|(_, point)| *point).collect(), table.notes));
    }
    let array = read_npy(path, allowance)?;
    room_for(array.values.len() / 3)?;
    if !matches!(array.shape[..], [_, 3] | [3] | [0]) {
        return Err(FileError::new(
            path,
            format_args!("targets must have the shape (M, 3), not {:?}", array.shape),
        ));
    }
    match array.values.iter().position(|value| !value.is_finite()) {
        Some(at) => Err(FileError::new(
            path,
            format_args!("row {} (counting from 0) is not finite: correct or remove it", at / 3),
        )),
        None => Ok((array.values.as_chunks().0.to_vec(), Vec::new())),
    }
}
