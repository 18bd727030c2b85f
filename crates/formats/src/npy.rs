//! NumPy's .npy arrays, alone or as the one member of a .npz archive.

use std::io::{self, BufReader, Cursor, Read, Write};
use std::path::Path;

use layerpot_memory::{Allowance, Shortage};
use npyz::half::f16;
use npyz::{DType, NpyFile, Order, TypeChar, WriterBuilder};
use zip::ZipArchive;

use crate::bytes::{MAX_BYTES, PAST_MAX_BYTES, read_bytes};
use crate::error::FileError;
use crate::text::quote;

/// The most brackets in a header. Its parser takes twice as long for each level of them.
const MOST_BRACKETS: usize = 8;
/// The most bytes before the entries. That is the limit of the first version of the format.
const LONGEST_HEADER: u64 = 10 + (1 << 16);

/// Takes the entries of an array for one first index.
pub type Visit<'a> = &'a mut dyn FnMut(&[f64]) -> Result<(), Shortage>;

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
pub fn read_npy(path: &Path, allowance: Allowance) -> Result<Array, FileError> {
    let (bytes, mut values) = (read_bytes(path, allowance)?, Vec::new());
    let visit = &mut |row: &[f64]| allowance.extend(&mut values, row);
    let shape = match bytes.starts_with(b"PK") {
        true => visit_only_member(&bytes, allowance, visit),
        false => visit_rows(&bytes[..], bytes.len() as u64, allowance, visit),
    };
    values.shrink_to_fit();
    Ok(Array { shape: shape.map_err(|cause| FileError::new(path, cause))?, values })
}

/// Reads a .npy array of `size` bytes, and calls `visit` with the entries for each first index in turn.
/// Returns its shape.
fn visit_rows(
    mut source: impl Read,
    size: u64,
    allowance: Allowance,
    visit: Visit,
) -> Result<Vec<usize>, String> {
    let unreadable =
        |cause: io::Error| format!("not a whole .npy array ({cause}): write it with numpy.save");
    let mut start = Vec::new();
    source.by_ref().take(LONGEST_HEADER).read_to_end(&mut start).map_err(unreadable)?;
    check_header(&start).map_err(unreadable)?;
    let file = NpyFile::new(start.as_slice().chain(source)).map_err(unreadable)?;
    let shape: Vec<usize> = file.shape().iter().map(|&len| len as usize).collect();
    let count = shape.iter().try_fold(1_usize, |count, len| count.checked_mul(*len));
    let count = count.filter(|count| *count as u64 <= size);
    let count = count.ok_or_else(|| unreadable(io::ErrorKind::UnexpectedEof.into()))?;
    let width = (count / shape.first().map_or(1, |&rows| rows.max(1))).max(1);

    // An array in Fortran's order has no whole row until its end.
    let (is_by_rows, mut stored) = (file.order() == Order::C, Vec::new());
    let mut add = |value: f64| {
        allowance.push(&mut stored, value)?;
        if is_by_rows && stored.len() == width {
            visit(&stored)?;
            stored.clear();
        }
        Ok(())
    };
    let kind = if let DType::Plain(kind) = file.dtype() {
        Some((kind.type_char(), kind.size_field()))
    } else {
        None
    };
    match kind {
        Some((TypeChar::Float, 8)) => each(file, add),
        Some((TypeChar::Float, 4)) => each(file, |value: f32| add(value.into())),
        Some((TypeChar::Float, 2)) => each(file, |value: f16| add(value.into())),
        Some((TypeChar::Int, 1)) => each(file, |value: i8| add(value.into())),
        Some((TypeChar::Int, 2)) => each(file, |value: i16| add(value.into())),
        Some((TypeChar::Int, 4)) => each(file, |value: i32| add(value.into())),
        Some((TypeChar::Int, 8)) => each(file, |value: i64| add(value as f64)),
        Some((TypeChar::Uint, 1)) => each(file, |value: u8| add(value.into())),
        Some((TypeChar::Uint, 2)) => each(file, |value: u16| add(value.into())),
        Some((TypeChar::Uint, 4)) => each(file, |value: u32| add(value.into())),
        Some((TypeChar::Uint, 8)) => each(file, |value: u64| add(value as f64)),
        Some((TypeChar::Bool, 1)) => each(file, |value: bool| add(value.into())),
        _ => return Err(format!("its type is {}: convert it to float64", file.dtype().descr())),
    }
    .map_err(unreadable)?
    .map_err(too_large)?;
    // The digits of an index in C order, read the other way.
    let transposed = |index: usize| {
        shape
            .iter()
            .rev()
            .fold((index, 0), |(rest, place), len| (rest / len, place * len + rest % len))
            .1
    };
    let mut row = Vec::new();
    for first in (0..stored.len()).step_by(width) {
        row.clear();
        allowance.reserve(&mut row, width).map_err(too_large)?;
        row.extend((first..first + width).map(|index| stored[transposed(index)]));
        visit(&row).map_err(too_large)?;
    }
    Ok(shape)
}

fn too_large(shortage: Shortage) -> String {
    format!("the array is too large: {shortage}")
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

/// Gives `add` every entry, until the file or the memory runs out.
fn each<T: npyz::Deserialize>(
    file: NpyFile<impl Read>,
    mut add: impl FnMut(T) -> Result<(), Shortage>,
) -> io::Result<Result<(), Shortage>> {
    for value in file.data().map_err(io::Error::other)? {
        if let Err(shortage) = add(value?) {
            return Ok(Err(shortage));
        }
    }
    Ok(Ok(()))
}

/// Like [`visit_rows`], for a member of an archive. Its checksum is checked too, and a fault of that is
/// the outer error.
pub(crate) fn visit_member(
    member: impl Read,
    size: u64,
    allowance: Allowance,
    visit: Visit,
) -> io::Result<Result<Vec<usize>, String>> {
    // Asking for one byte more than the stated size makes the checksum be checked.
    let mut source = BufReader::new(member.take(size.saturating_add(1)));
    let shape = visit_rows(&mut source, size, allowance, visit);
    io::copy(&mut source, &mut io::sink()).map(|_| shape)
}

fn visit_only_member(
    bytes: &[u8],
    allowance: Allowance,
    visit: Visit,
) -> Result<Vec<usize>, String> {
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
    let member = archive.by_index(0).map_err(|cause| damaged(cause.into()))?;
    match member.size() {
        size @ ..=MAX_BYTES => visit_member(member, size, allowance, visit).map_err(damaged)?,
        _ => Err(PAST_MAX_BYTES.into()),
    }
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
