//! Named values at a set of points, and the plain formats that hold them.

use std::io::{self, Seek, SeekFrom, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::npy::write_npy;

/// A scalar or a vector at each point. NaN stands for no value.
#[derive(Clone, Copy, Debug)]
pub struct PointData<'a> {
    /// Its name as a whole.
    pub name: &'static str,
    /// The name of each component, as a column.
    pub columns: &'static [&'static str],
    /// The components, point by point.
    pub values: &'a [f64],
}

impl PointData<'_> {
    pub(crate) fn points(&self) -> usize {
        self.values.len() / self.columns.len()
    }
}

fn row<'a>(fields: &'a [PointData], point: usize) -> impl Iterator<Item = f64> + 'a {
    fields.iter().flat_map(move |field| {
        field.values[point * field.columns.len()..][..field.columns.len()].iter().copied()
    })
}

/// Writes a header and one line for each point, with every digit, and NaN as an empty cell.
pub fn write_csv(mut out: impl Write, fields: &[PointData]) -> io::Result<()> {
    writeln!(
        out,
        "{}",
        fields.iter().map(|field| field.columns.join(",")).collect::<Vec<_>>().join(",")
    )?;
    for point in 0..fields.first().map_or(0, PointData::points) {
        for (column, value) in row(fields, point).enumerate() {
            let separator = if column == 0 { "" } else { "," };
            match value {
                _ if value.is_nan() => write!(out, "{separator}")?,
                // Whole numbers without ".0", so that a flag reads as 0 or 1.
                _ if value.fract() == 0.0 && value.abs() < 1e15 => {
                    write!(out, "{separator}{value}")?
                }
                _ => write!(out, "{separator}{value:?}")?,
            }
        }
        writeln!(out)?;
    }
    Ok(())
}

/// Writes rows of text as CSV.
pub fn write_rows(out: impl Write, rows: &[Vec<String>]) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    rows.iter().try_for_each(|row| writer.write_record(row))?;
    writer.flush()
}

/// Writes the columns of the fields as one .npy array, with a row for each point.
pub fn write_matrix(out: impl Write, fields: &[PointData]) -> io::Result<()> {
    let shape = [
        fields.first().map_or(0, PointData::points),
        fields.iter().map(|field| field.columns.len()).sum(),
    ];
    write_npy(out, &shape, (0..shape[0]).flat_map(|point| row(fields, point)))
}

/// Writes each field as an array of its own in a .npz archive.
pub fn write_npz(out: impl Write + Seek, fields: &[PointData]) -> io::Result<()> {
    let mut archive = ZipWriter::new(FailsOnce { out: Some(out), position: 0, length: 0 });
    for field in fields {
        let options = SimpleFileOptions::default().large_file(size_of_val(field.values) >= 1 << 31);
        archive.start_file(format!("{}.npy", field.name), options)?;
        let shape = [field.points(), field.columns.len()];
        let mut buffered = io::BufWriter::new(&mut archive);
        write_npy(&mut buffered, &shape[..shape[1].min(2)], field.values.iter().copied())?;
        buffered.flush()?;
    }
    Ok(archive.finish().map(drop)?)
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
