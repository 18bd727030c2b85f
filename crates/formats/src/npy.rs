//! NumPy's .npy arrays, alone or as the one member of a .npz archive.

use std::io::{self, Cursor, Write};
use std::path::Path;

use npyz::{DType, NpyFile, Order, TypeChar, WriterBuilder};
use zip::ZipArchive;

use crate::error::FileError;
use crate::text::{quote, read_bytes, read_within_limit};

/// The most brackets in a header. Its parser takes twice as long for each level of them.
const MOST_BRACKETS: usize = 8;

/// An array of any shape, with the last index running fastest.
#[derive(Clone, Debug)]
pub struct Array {
    /// The length along each axis.
    pub shape: Vec<usize>,
    /// The entries.
    pub values: Vec<f64>,
}

/// Reads floats, integers or booleans, in C or Fortran order, from a .npy file or from a .npz file
/// that holds one array.
pub fn read_npy(path: &Path) -> Result<Array, FileError> {
    let mut bytes = read_bytes(path)?;
    if bytes.starts_with(b"PK") {
        bytes = only_member(&bytes).map_err(|cause| FileError::new(path, cause))?;
    }
    parse_npy(&bytes).map_err(|cause| FileError::new(path, cause))
}

pub(crate) fn parse_npy(bytes: &[u8]) -> Result<Array, String> {
    let unreadable =
        |cause: io::Error| format!("not a whole .npy array ({cause}): write it with numpy.save");
    check_header(bytes).map_err(unreadable)?;
    let file = NpyFile::new(bytes).map_err(unreadable)?;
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
        Some((TypeChar::Float, 4)) => converted::<f32>(file, f64::from),
        Some((TypeChar::Int, 1)) => converted::<i8>(file, f64::from),
        Some((TypeChar::Int, 2)) => converted::<i16>(file, f64::from),
        Some((TypeChar::Int, 4)) => converted::<i32>(file, f64::from),
        Some((TypeChar::Int, 8)) => converted::<i64>(file, |value| value as f64),
        Some((TypeChar::Uint, 1)) => converted::<u8>(file, f64::from),
        Some((TypeChar::Uint, 2)) => converted::<u16>(file, f64::from),
        Some((TypeChar::Uint, 4)) => converted::<u32>(file, f64::from),
        Some((TypeChar::Bool, 1)) => converted::<bool>(file, f64::from),
        _ => return Err(format!("its type is {}: convert it to float64", file.dtype().descr())),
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

/// Refuses a header that would make its parser overflow, hang or ask for all the memory.
fn check_header(bytes: &[u8]) -> io::Result<()> {
    let (start, length) = match *bytes {
        [_, _, _, _, _, _, 1, _, a, b, ..] => (10, u32::from_le_bytes([a, b, 0, 0])),
        [_, _, _, _, _, _, _, _, a, b, c, d, ..] => (12, u32::from_le_bytes([a, b, c, d])),
        _ => (0, u32::MAX),
    };
    let header =
        bytes.get(start..start + length as usize).filter(|_| bytes.starts_with(b"\x93NUMPY"));
    let is_plain = |header: &[u8]| {
        let numbers = header.split(|byte| !byte.is_ascii_digit());
        header.iter().filter(|byte| b"([{".contains(byte)).count() <= MOST_BRACKETS
            && numbers.map(<[u8]>::len).sum::<usize>() < u64::MAX.ilog10() as usize
    };
    let refusal = || io::Error::other("its header is not that of a plain array of numbers");
    header.is_some_and(is_plain).then_some(()).ok_or_else(refusal)
}

fn converted<T: npyz::Deserialize>(
    file: NpyFile<&[u8]>,
    convert: impl Fn(T) -> f64,
) -> io::Result<Vec<f64>> {
    Ok(file.into_vec()?.into_iter().map(convert).collect())
}

/// The bytes of the one array in an archive.
fn only_member(bytes: &[u8]) -> Result<Vec<u8>, String> {
    let damaged =
        |cause: io::Error| format!("not a whole .npz file ({cause}): write it with numpy.savez");
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|e| damaged(e.into()))?;
    if archive.len() != 1 {
        let names: Vec<_> = archive.file_names().flatten().collect();
        let (count, names) = (archive.len(), quote(&names.join(", ").replace(".npy", "")));
        return Err(format!(
            "it holds {count} arrays, {names}: save the one that is meant by itself"
        ));
    }
    archive.by_index(0).map_err(io::Error::from).and_then(read_within_limit).map_err(damaged)
}

/// Writes an array in C order.
pub(crate) fn write_npy<T: npyz::AutoSerialize>(
    out: impl Write,
    shape: &[usize],
    values: impl Iterator<Item = T>,
) -> io::Result<()> {
    let shape: Vec<u64> = shape.iter().map(|&len| len as u64).collect();
    let mut writer =
        npyz::WriteOptions::new().default_dtype().shape(&shape).writer(out).begin_nd()?;
    writer.extend(values)?;
    writer.finish()
}
