//! Named values at a set of points, and the plain formats that hold them.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Write};
use std::ops::Range;

use crate::npy::write_npy;

/// The points that are written at a time.
const STRETCH: usize = 1 << 15;

/// An array that is written a stretch at a time, so that it need never be in memory as a whole.
#[derive(Clone, Copy)]
pub enum Numbers<'a> {
    /// All are here.
    Held(&'a [f64]),
    /// There are so many, and this function gives any range of them.
    Fetched(usize, &'a dyn Fn(Range<usize>) -> Vec<f64>),
}

impl<'a> Numbers<'a> {
    /// How many there are.
    pub fn count(self) -> usize {
        match self {
            Self::Held(values) => values.len(),
            Self::Fetched(count, _) => count,
        }
    }

    fn stretch(self, range: Range<usize>) -> Cow<'a, [f64]> {
        match self {
            Self::Held(values) => values[range].into(),
            Self::Fetched(_, fetch) => fetch(range).into(),
        }
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = f64> {
        stretches(self.count()).flat_map(move |range| self.stretch(range).into_owned())
    }
}

impl fmt::Debug for Numbers<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} numbers", self.count())
    }
}

fn stretches(count: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(STRETCH).map(move |start| start..count.min(start + STRETCH))
}

/// A scalar or a vector at each point. NaN stands for no value.
#[derive(Clone, Copy, Debug)]
pub struct PointData<'a> {
    /// Its name as a whole.
    pub name: &'static str,
    /// The name of each component, as a column.
    pub columns: &'static [&'static str],
    /// The components, point by point.
    pub values: Numbers<'a>,
}

impl PointData<'_> {
    pub(crate) fn points(&self) -> usize {
        self.values.count() / self.columns.len()
    }
}

fn width(fields: &[PointData]) -> usize {
    fields.iter().map(|field| field.columns.len()).sum()
}

/// The columns of all fields side by side, for one stretch of points after another.
pub(crate) fn tables(fields: &[PointData]) -> impl Iterator<Item = Vec<f64>> {
    stretches(fields.first().map_or(0, PointData::points)).map(|Range { start, end }| {
        let own = |field: &PointData| {
            let width = field.columns.len();
            (field.values.stretch(width * start..width * end).into_owned(), width)
        };
        let parts: Vec<(Vec<f64>, usize)> = fields.iter().map(own).collect();
        let row = |i: usize| parts.iter().flat_map(move |(all, width)| &all[width * i..][..*width]);
        (0..end - start).flat_map(row).copied().collect()
    })
}

/// Writes a header and one line for each point, with every digit, and NaN as an empty cell.
pub fn write_csv(mut out: impl Write, fields: &[PointData]) -> io::Result<()> {
    writeln!(
        out,
        "{}",
        fields.iter().map(|field| field.columns.join(",")).collect::<Vec<_>>().join(",")
    )?;
    let width = width(fields);
    for table in tables(fields) {
        for (value, column) in table.into_iter().zip((1..=width).cycle()) {
            let separator = if column == width { "\n" } else { "," };
            match value {
                _ if value.is_nan() => write!(out, "{separator}")?,
                // Whole numbers without ".0", so that a flag reads as 0 or 1.
                _ if value.fract() == 0.0 && value.abs() < 1e15 => {
                    write!(out, "{value}{separator}")?
                }
                _ => write!(out, "{value:?}{separator}")?,
            }
        }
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
    let shape = [fields.first().map_or(0, PointData::points), width(fields)];
    write_npy(out, &shape, tables(fields).flatten())
}
