//! Writing files so that a failure leaves the old ones as they were.

use std::fmt::Display;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::FileError;

/// Whole files, each written beside its destination and not yet in its place.
#[derive(Debug, Default)]
#[must_use = "a draft is deleted unless it is committed"]
pub struct Draft(Vec<(NamedTempFile, PathBuf)>);

impl Draft {
    /// Checks that `path` could be written, and leaves nothing behind.
    pub fn check(path: &Path) -> Result<(), FileError> {
        Self::write(path, |_| Ok(())).map(drop)
    }

    /// Writes the contents that `path` is to have.
    pub fn write(
        path: &Path,
        contents: impl FnOnce(&mut BufWriter<&fs::File>) -> io::Result<()>,
    ) -> Result<Self, FileError> {
        // Through any link, so that the link stays one.
        let real = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let file = beside(&real).map_err(|cause| cannot_write(path, cause))?;
        let mut writer = BufWriter::new(file.as_file());
        contents(&mut writer).and_then(|()| writer.flush()).map_err(|e| cannot_write(path, e))?;
        drop(writer);
        Ok(Self(vec![(file, real)]))
    }

    /// These files, and then the other's.
    pub fn and(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    /// Puts each file in its place, in one step.
    pub fn commit(self) -> Result<(), FileError> {
        self.0.into_iter().try_for_each(|(file, path)| {
            file.persist(&path).map(drop).map_err(|e| cannot_write(&path, e.error))
        })
    }
}

/// A temporary file in the same folder, with the permissions that `path` has or would get.
fn beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|p| !p.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let old = fs::metadata(path).ok();
    let refusal = match &old {
        Some(old) if !old.is_file() => Some("it exists, and is not a regular file"),
        Some(old) if old.permissions().readonly() => Some("it is read-only"),
        _ if !folder.is_dir() => Some("its folder does not exist"),
        _ => None,
    };
    if let Some(cause) = refusal {
        return Err(io::Error::other(cause));
    }
    let file = tempfile::Builder::new()
        .prefix(".layerpot")
        .make_in(folder, |p| fs::File::create_new(p))?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    Ok(file)
}

fn cannot_write(path: &Path, cause: impl Display) -> FileError {
    FileError::new(path, format_args!("cannot write this file: {cause}"))
}

/// Writes rows of text as CSV.
pub fn write_rows(out: impl Write, rows: &[Vec<String>]) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    rows.iter().try_for_each(|row| writer.write_record(row))?;
    writer.flush()
}
