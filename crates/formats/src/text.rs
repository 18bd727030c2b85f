//! Text files as people save them: any usual encoding, line ending and spelling of numbers.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;

use crate::error::FileError;

/// The largest file that is read.
const MAX_BYTES: u64 = 4 << 30;
/// The first bytes of a file that gzip made.
pub(crate) const GZIP: [u8; 2] = [0x1f, 0x8b];

/// The whole of a file, unpacked if gzip has packed it.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, FileError> {
    let read = || match File::open(path)? {
        file if file.metadata()?.len() > MAX_BYTES => Err(too_large()),
        file => read_within_limit(file),
    };
    let bytes = read().map_err(|cause| cannot_read(path, cause))?;
    if !bytes.starts_with(&GZIP) {
        return Ok(bytes);
    }
    read_within_limit(MultiGzDecoder::new(&bytes[..])).map_err(|cause| {
        FileError::new(
            path,
            format_args!("cannot unpack this file, which may be cut short: {cause}"),
        )
    })
}

pub(crate) fn cannot_read(path: &Path, cause: io::Error) -> FileError {
    FileError::new(path, format_args!("cannot read this file: {cause}"))
}

/// All the bytes of a stream, unless they pass the limit.
pub(crate) fn read_within_limit(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let length = stream.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    if length as u64 > MAX_BYTES { Err(too_large()) } else { Ok(bytes) }
}

fn too_large() -> io::Error {
    io::Error::other("it is larger than the limit of 4 GiB")
}

pub(crate) fn read_text(path: &Path) -> Result<String, FileError> {
    decode(path, &read_bytes(path)?)
}

/// The text of a file, with `\n` between lines and with ASCII spaces and minus signs.
pub(crate) fn decode(path: &Path, bytes: &[u8]) -> Result<String, FileError> {
    // ASCII in UTF-16 has a zero in every other byte. Other bytes than UTF-8 can only be in remarks.
    let unmarked = match bytes {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ => UTF_8,
    };
    let text = Encoding::decode(unmarked, bytes).0;
    let text = text.trim_end_matches(['\0', '\u{1a}']);
    if text.contains('\0') {
        return Err(FileError::new(
            path,
            "this is not text: if it is a spreadsheet, or is packed by another program than gzip, save it as plain text",
        ));
    }
    let mut chars = text.chars().peekable();
    let mut plain = String::with_capacity(text.len());
    while let Some(next) = chars.next() {
        match next {
            '\r' => {
                while chars.next_if_eq(&'\r').is_some() {
                    plain.push('\n');
                }
                chars.next_if_eq(&'\n');
                plain.push('\n');
            }
            '\u{feff}' | '\u{200b}' => {}
            '\u{2212}' | '\u{2013}' => plain.push('-'),
            '\u{a0}' | '\u{202f}' | '\u{c}' => plain.push(' '),
            other => plain.push(other),
        }
    }
    Ok(plain)
}

/// The lines that are not blank, each with its number from 1.
pub(crate) fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..)
        .zip(text.lines())
        .filter(|(_, line)| line.contains(|c: char| !c.is_whitespace() && !",;\"".contains(c)))
}

/// A number, with a decimal point or comma, and perhaps Fortran's D for the exponent.
pub(crate) fn number(field: &str) -> Option<f64> {
    let field = field.trim();
    let respelt = || field.replace(',', ".").replace(['d', 'D'], "e");
    field.parse().or_else(|_| respelt().parse()).ok()
}

/// The start of some text from a file, safe to show in a message.
pub(crate) fn quote(text: &str) -> String {
    let shown: String =
        text.trim().chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("'{shown}{}'", if text.trim().chars().count() > 60 { "…" } else { "" })
}
