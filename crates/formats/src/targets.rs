//! Lists of points.

use std::path::Path;

use crate::table::read_table;
use crate::{FileError, extension, read_npy};

/// Reads points from a .npy array of shape (M, 3), or from columns x, y and z of a text file.
/// Returns them with notes on any lines that were not points.
pub fn read_targets(path: &Path) -> Result<(Vec<[f64; 3]>, Vec<String>), FileError> {
    if extension(path) != "npy" {
        let table = read_table(path, [&["x"], &["y"], &["z"]])?;
        return Ok((table.rows.into_iter().map(|(_, point)| point).collect(), table.notes));
    }
    let array = read_npy(path)?;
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
