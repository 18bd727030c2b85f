//! Writing files so that a failure leaves the old ones as they were.

use std::fmt::Display;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

use crate::error::FileError;

/// The most links that are followed in a row, as in Linux.
const MOST_LINKS: usize = 40;

/// The temporary files of this process. There are none to be had after [`discard_drafts`].
static TEMPORARY: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

fn temporary_files() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    TEMPORARY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Deletes the files of all drafts, and allows no more. It is for a process that is about to end.
pub fn discard_drafts() {
    temporary_files().take().into_iter().flatten().for_each(|path| drop(fs::remove_file(path)));
}

/// Whether two paths lead to one file, through any links, or would once it is written.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    // Opening a pipe to compare it could wait for ever.
    (a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false))
        || matches!((destination(a), destination(b)), (Ok(a), Ok(b)) if a == b)
}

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
        let real = destination(path).map_err(|cause| cannot_write(path, cause))?;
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
        flush_draft(&self)?;
        // While this is held, a signal cannot end the process with only some files replaced.
        let _others_wait = temporary_files();
        self.0.into_iter().try_for_each(|(file, path)| {
            file.persist(&path).map_err(|e| cannot_write(&path, e.error))?;
            // Not every system can sync a folder.
            let _ = path.parent().map(|folder| fs::File::open(folder)?.sync_all());
            Ok(())
        })
    }
}

/// Waits until the files are on the disk. Otherwise a power cut could leave an empty file in place of
/// the old one. [`Draft::commit`] does this too, and is then quick.
pub fn flush_draft(draft: &Draft) -> Result<(), FileError> {
    let flush = |(file, path): &(NamedTempFile, PathBuf)| {
        file.as_file().sync_all().map_err(|cause| cannot_write(path, cause))
    };
    draft.0.iter().try_for_each(flush)
}

/// The absolute path that writing to `path` would reach. The file need not exist.
fn destination(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { return Ok(path) };
        let folder = fs::canonicalize(folder).map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound => io::Error::other("its folder does not exist"),
            _ => cause,
        })?;
        match fs::read_link(folder.join(name)) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(folder.join(name)),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

/// A temporary file in the same folder, with the permissions that `path` has or would get.
fn beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().unwrap_or(path);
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
    let mut temporary = temporary_files();
    let known = temporary.as_mut().ok_or_else(|| io::Error::other("the program is ending"))?;
    known.retain(|path| path.exists());
    let file = tempfile::Builder::new()
        .prefix(".layerpot")
        .make_in(folder, |p| fs::File::create_new(p))?;
    known.push(file.path().into());
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    Ok(file)
}

fn cannot_write(path: &Path, cause: impl Display) -> FileError {
    FileError::new(path, format_args!("cannot write this file: {cause}"))
}
