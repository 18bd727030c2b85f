//! What can go wrong with a file.

use std::fmt::Display;
use std::path::{Path, PathBuf};

/// Why a file could not be read or written.
#[derive(Clone, Debug, serde::Deserialize, serde::Serialize, thiserror::Error)]
#[error("{}{}: {cause}", .path.display(), .line.map_or(String::new(), |n| format!(", line {n}")))]
#[non_exhaustive]
pub struct FileError {
    /// The file.
    pub path: PathBuf,
    /// The line at fault, counting from 1.
    pub line: Option<usize>,
    /// What is wrong, and what to do.
    pub cause: String,
}

impl FileError {
    /// A fault of the whole file.
    pub fn new(path: &Path, cause: impl Display) -> Self {
        Self { path: path.into(), line: None, cause: cause.to_string() }
    }

    pub(crate) fn at(path: &Path, line: usize, cause: impl Display) -> Self {
        Self { line: Some(line), ..Self::new(path, cause) }
    }
}
