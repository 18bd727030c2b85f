//! Named values at a set of points, and the plain formats that hold them.

use std::io::{self, Write};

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
