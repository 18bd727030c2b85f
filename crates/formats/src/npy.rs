//! NumPy's .npy arrays.

use std::io::{self, Write};
use std::path::Path;

use npyz::{DType, NpyFile, Order, TypeChar, WriterBuilder};

use crate::FileError;
use crate::text::read_bytes;

/// An array of any shape, with the last index running fastest.
#[derive(Clone, Debug)]
pub struct Array {
    /// The length along each axis.
    pub shape: Vec<usize>,
    /// The entries.
    pub values: Vec<f64>,
}

/// Reads floats or integers of 4 or 8 bytes, in C or Fortran order.
pub fn read_npy(path: &Path) -> Result<Array, FileError> {
    let bytes = read_bytes(path)?;
    let unreadable = |cause: io::Error| {
        FileError::new(
            path,
            format_args!("not a whole .npy array ({cause}): write it with numpy.save"),
        )
    };
    let file = NpyFile::new(&bytes[..]).map_err(unreadable)?;
    let (shape, order): (Vec<usize>, _) =
        (file.shape().iter().map(|&len| len as usize).collect(), file.order());
    if shape
        .iter()
        .try_fold(1_usize, |count, len| count.checked_mul(*len))
        .is_none_or(|count| count > bytes.len())
    {
        return Err(unreadable(io::ErrorKind::UnexpectedEof.into()));
    }
    let kind = if let DType::Plain(kind) = file.dtype() {
        Some((kind.type_char(), kind.size_field()))
    } else {
        None
    };
    let stored: Vec<f64> = match kind {
        Some((TypeChar::Float, 8)) => file.into_vec(),
        Some((TypeChar::Float, 4)) => {
            file.into_vec::<f32>().map(|all| all.into_iter().map(f64::from).collect())
        }
        Some((TypeChar::Int, 4)) => {
            file.into_vec::<i32>().map(|all| all.into_iter().map(f64::from).collect())
        }
        Some((TypeChar::Int, 8)) => {
            file.into_vec::<i64>().map(|all| all.into_iter().map(|v| v as f64).collect())
        }
        _ => {
            return Err(FileError::new(
                path,
                format_args!("its type is {}: convert it to float64", file.dtype().descr()),
            ));
        }
    }
    .map_err(unreadable)?;
    if order == Order::C {
        return Ok(Array { shape, values: stored });
    }
    // The digits of an index in C order, read the other way.
    let transposed = |index: usize| {
        shape
            .iter()
            .rev()
            .fold((index, 0), |(rest, place), len| (rest / len, place * len + rest % len))
            .1
    };
    Ok(Array { values: (0..stored.len()).map(|index| stored[transposed(index)]).collect(), shape })
}

/// Writes float64 in C order.
pub(crate) fn write_npy(
    out: impl Write,
    shape: &[usize],
    values: impl Iterator<Item = f64>,
) -> io::Result<()> {
    let shape: Vec<u64> = shape.iter().map(|&len| len as u64).collect();
    let mut writer =
        npyz::WriteOptions::new().default_dtype().shape(&shape).writer(out).begin_nd()?;
    writer.extend(values)?;
    writer.finish()
}
