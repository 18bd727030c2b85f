//! The bytes of a file, unpacked, within the limits on their size.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::GzDecoder;
use layerpot_memory::{Allowance, Shortage};

use crate::error::FileError;

/// The largest file that is read.
pub(crate) const MAX_BYTES: u64 = 4 << 30;
pub(crate) const PAST_MAX_BYTES: &str = "it is larger than the limit of 4 GiB";
/// The first bytes of a file that gzip made.
pub(crate) const GZIP: [u8; 2] = [0x1f, 0x8b];
/// What tapes, block devices and editors add after the end of a stream.
const PADDING: &[u8] = b"\0\x1a\r\n ";
/// The bytes that are handled at once. They fit in a processor's cache.
pub(crate) const CHUNK: usize = 1 << 16;

/// The whole of a file, unpacked if gzip has packed it.
pub(crate) fn read_bytes(path: &Path, allowance: Allowance) -> Result<Vec<u8>, FileError> {
    let unreadable = |cause| cannot_read(path, cause);
    let (mut file, mut bytes) = (File::open(path).map_err(unreadable)?, Vec::new());
    let length = file.metadata().map_err(unreadable)?.len();
    (&mut file).take(GZIP.len() as u64).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes == GZIP {
        let packed = BufReader::with_capacity(CHUNK, GZIP.chain(file));
        bytes = unpack(packed, allowance).map_err(|cause| match cause.kind() {
            io::ErrorKind::OutOfMemory | io::ErrorKind::FileTooLarge => {
                FileError::new(path, format_args!("this file unpacks to too much: {cause}"))
            }
            _ => FileError::new(
                path,
                format_args!("cannot unpack this file, which may be cut short: {cause}"),
            ),
        })?;
    } else {
        (make_room(&mut bytes, length, allowance))
            .and_then(|()| append(file, &mut bytes, allowance))
            .map_err(unreadable)?;
    }
    bytes.shrink_to_fit();
    Ok(bytes)
}

pub(crate) fn cannot_read(path: &Path, cause: impl std::fmt::Display) -> FileError {
    FileError::new(path, format_args!("cannot read this file: {cause}"))
}

/// All the streams of a file, which may have padding between them and after them.
fn unpack(mut packed: impl BufRead, allowance: Allowance) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    loop {
        let ahead = packed.fill_buf()?;
        match ahead.iter().take_while(|byte| PADDING.contains(byte)).count() {
            0 if ahead.is_empty() => return Ok(bytes),
            0 => append(GzDecoder::new(&mut packed), &mut bytes, allowance)?,
            padding => packed.consume(padding),
        }
    }
}

fn append(mut stream: impl Read, bytes: &mut Vec<u8>, allowance: Allowance) -> io::Result<()> {
    loop {
        let room = bytes.capacity() - bytes.len();
        let is_done = stream.by_ref().take(room as u64).read_to_end(bytes)? < room;
        make_room(bytes, if is_done { 0 } else { CHUNK as u64 }, allowance)?;
        if is_done {
            return Ok(());
        }
    }
}

fn make_room(bytes: &mut Vec<u8>, more: u64, allowance: Allowance) -> io::Result<()> {
    if more.max(bytes.len() as u64) > MAX_BYTES {
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, PAST_MAX_BYTES));
    }
    let refusal = |shortage: Shortage| io::Error::new(io::ErrorKind::OutOfMemory, shortage);
    allowance.reserve(bytes, more as usize).map_err(refusal)
}
