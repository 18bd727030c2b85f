//! NumPy's .npz archives of several named arrays.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Cursor, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use layerpot_memory::Allowance;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::bytes::{GZIP, cannot_read, read_bytes};
use crate::columns::{Numbers, PointData};
use crate::error::FileError;
use crate::npy::{Array, Visit, visit_member, write_npy};

/// An array to be written.
#[derive(Clone, Debug)]
pub struct Member<'a> {
    /// Its name, with no extension.
    pub name: String,
    /// The length along each axis.
    pub shape: Vec<usize>,
    /// Its entries, with the last index running fastest.
    pub entries: Entries<'a>,
}

/// The entries of a [`Member`], in the type that they are stored as.
#[derive(Clone, Copy, Debug)]
pub enum Entries<'a> {
    /// float64.
    Floats(Numbers<'a>),
    /// uint32, from numbers that are whole.
    Wholes(Numbers<'a>),
    /// uint32.
    Counts(&'a [u32]),
    /// uint8.
    Bytes(&'a [u8]),
}

impl<'a> From<PointData<'a>> for Member<'a> {
    fn from(field: PointData<'a>) -> Self {
        let shape = [field.points(), field.columns.len()];
        let (shape, entries) = (shape[..shape[1].min(2)].to_vec(), Entries::Floats(field.values));
        Self { name: field.name.into(), shape, entries }
    }
}

/// Writes the arrays as one archive.
pub fn write_npz(out: impl Write + Seek, members: &[Member]) -> io::Result<()> {
    let mut archive = ZipWriter::new(FailsOnce { out: Some(out), position: 0, length: 0 });
    for Member { name, shape, entries } in members {
        let is_large = shape.iter().product::<usize>() * size_of::<f64>() >= 1 << 31;
        let options = SimpleFileOptions::default().large_file(is_large);
        archive.start_file(format!("{name}.npy"), options)?;
        let mut out = BufWriter::new(&mut archive);
        match *entries {
            Entries::Floats(values) => write_npy(&mut out, shape, values.iter()),
            Entries::Wholes(values) => write_npy(&mut out, shape, values.iter().map(|k| k as u32)),
            Entries::Counts(values) => write_npy(&mut out, shape, values.iter().copied()),
            Entries::Bytes(values) => write_npy(&mut out, shape, values.iter().copied()),
        }?;
        out.flush()?;
    }
    Ok(archive.finish().map(drop)?)
}

trait Source: Read + Seek {}
impl<T: Read + Seek> Source for T {}

/// An archive whose arrays are read one at a time, so that it may be of any size.
pub struct Npz {
    path: PathBuf,
    archive: ZipArchive<Box<dyn Source>>,
    allowance: Allowance,
}

impl Npz {
    /// Reads the list of its arrays.
    pub fn open(path: &Path, allowance: Allowance) -> Result<Self, FileError> {
        let (mut start, unreadable) = (Vec::new(), |cause| cannot_read(path, cause));
        let file = File::open(path).map_err(unreadable)?;
        (&file).take(2).read_to_end(&mut start).map_err(unreadable)?;
        let source: Box<dyn Source> = if start == GZIP {
            Box::new(Cursor::new(read_bytes(path, allowance)?))
        } else if start == b"PK" {
            Box::new(BufReader::new(file))
        } else {
            return Err(FileError::new(path, "it is not a .npz file"));
        };
        let archive = ZipArchive::new(source).map_err(|cause| damaged(path, cause.into()))?;
        Ok(Self { path: path.into(), archive, allowance })
    }

    /// Whether it has an array of this name.
    pub fn has(&self, name: &str) -> bool {
        self.archive.index_for_name(&format!("{name}.npy")).is_some()
    }

    /// The bytes of all its arrays, once they are unpacked.
    pub fn bytes(&mut self) -> f64 {
        let count = self.archive.len();
        let size = |index| self.archive.by_index_raw(index).map_or(0.0, |file| file.size() as f64);
        (0..count).map(size).sum()
    }

    /// The array of this name.
    pub fn array(&mut self, name: &str) -> Result<Array, FileError> {
        let (mut values, allowance) = (Vec::new(), self.allowance);
        let shape = self.visit_rows(name, &mut |row| allowance.extend(&mut values, row))?;
        Ok(Array { shape, values })
    }

    /// Calls `visit` with each row of an array in turn, and returns its shape.
    pub fn visit_rows(&mut self, name: &str, visit: Visit) -> Result<Vec<usize>, FileError> {
        let in_array = |cause| FileError::new(&self.path, format_args!("its array {name} {cause}"));
        if !self.has(name) {
            return Err(in_array("is missing".into()));
        }
        let file = self.archive.by_name(&format!("{name}.npy"));
        let file = file.map_err(|cause| damaged(&self.path, cause.into()))?;
        let size = file.size();
        let shape = visit_member(file, size, self.allowance, visit);
        let shape = shape.map_err(|cause| damaged(&self.path, cause))?;
        shape.map_err(|cause| in_array(format!("cannot be read: {cause}")))
    }
}

fn damaged(path: &Path, cause: io::Error) -> FileError {
    FileError::new(path, format_args!("this file is cut short or damaged ({cause})"))
}

/// A writer that reports its first error, and then takes all bytes without a word. An archive that
/// is dropped unfinished tries to finish, and prints any error of that itself.
struct FailsOnce<W> {
    out: Option<W>,
    position: u64,
    length: u64,
}

impl<W> FailsOnce<W> {
    fn attempt<T>(
        &mut self,
        otherwise: T,
        act: impl FnOnce(&mut W) -> io::Result<T>,
    ) -> io::Result<T> {
        self.out.as_mut().map_or(Ok(otherwise), act).inspect_err(|_| self.out = None)
    }
}

impl<W: Write> Write for FailsOnce<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt((), |out| out.write_all(bytes))?;
        self.position += bytes.len() as u64;
        self.length = self.length.max(self.position);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt((), W::flush)
    }
}

impl<W: Seek> Seek for FailsOnce<W> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => offset,
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
            SeekFrom::End(offset) => self.length.saturating_add_signed(offset),
        };
        self.position = self.attempt(position, |out| out.seek(to))?;
        Ok(self.position)
    }
}
