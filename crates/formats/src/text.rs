//! Text files as people save them: any usual encoding, line ending and spelling of numbers.

use std::path::Path;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use layerpot_memory::{Allowance, Shortage};

use crate::bytes::{CHUNK, cannot_read, read_bytes};
use crate::error::FileError;

/// What splitting a line into fields takes for each of its bytes, at most. A field may have two
/// bytes, and is then some 60 as a string, in a vector that doubles.
pub(crate) const SPLITTING_BYTES: usize = 64;
/// The most bytes of a number that is respelt. The largest double has 309 digits before its point.
const LONGEST_NUMBER: usize = 1000;
/// A byte of any encoding takes at most this many in UTF-8.
const MOST_GROWTH: usize = 3;
const LONGEST_CHARACTER: usize = 4;

pub(crate) fn read_text(path: &Path, allowance: Allowance) -> Result<String, FileError> {
    decode(path, read_bytes(path, allowance)?, allowance)
}

/// The text of a file, with `\n` between lines and with ASCII spaces and minus signs.
pub(crate) fn decode(
    path: &Path,
    bytes: Vec<u8>,
    allowance: Allowance,
) -> Result<String, FileError> {
    // A fold is vectorised, where a search would not be.
    let is_plain = bytes
        .iter()
        .fold(true, |is_plain, byte| is_plain & matches!(byte, b' '..=b'~' | b'\n' | b'\t'));
    let plain = match is_plain {
        true => bytes,
        false => made_plain(&bytes, allowance).map_err(|cause| cannot_read(path, cause))?,
    };
    let mut text = String::from_utf8(plain).map_err(|cause| cannot_read(path, cause))?;
    text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
    if text.contains('\0') {
        return Err(FileError::new(
            path,
            "this is not text: if it is a spreadsheet, or is packed by another program than gzip, save it as plain text",
        ));
    }
    Ok(text)
}

fn made_plain(bytes: &[u8], allowance: Allowance) -> Result<Vec<u8>, Shortage> {
    // ASCII in UTF-16 has a zero in every other byte. Other bytes than UTF-8 can only be in remarks.
    let unmarked = match bytes {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ => UTF_8,
    };
    let (mut decoder, mut plain, mut last) = (unmarked.new_decoder(), Vec::new(), ' ');
    // With room for the bytes that the decoder has kept back, it takes each chunk whole.
    let mut piece =
        String::with_capacity(MOST_GROWTH * (bytes.len().min(CHUNK) + LONGEST_CHARACTER));
    for chunk in bytes.chunks(CHUNK).chain([&[][..]]) {
        piece.clear();
        let _ = decoder.decode_to_string(chunk, &mut piece, chunk.is_empty());
        allowance.reserve(&mut plain, piece.len())?;
        for next in piece.chars() {
            match next {
                '\n' if last == '\r' => {}
                '\r' => plain.push(b'\n'),
                '\u{feff}' | '\u{200b}' => {}
                '\u{2212}' | '\u{2013}' => plain.push(b'-'),
                '\u{a0}' | '\u{202f}' | '\u{c}' => plain.push(b' '),
                '\0'..='\u{7f}' => plain.push(next as u8),
                other => plain.extend(other.encode_utf8(&mut [0; 4]).bytes()),
            }
            last = next;
        }
    }
    plain.shrink_to_fit();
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
    field.parse().ok().or_else(|| (field.len() <= LONGEST_NUMBER).then(respelt)?.parse().ok())
}

/// The start of some text from a file, safe to show in a message.
pub(crate) fn quote(text: &str) -> String {
    let shown: String =
        text.trim().chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("'{shown}{}'", if text.trim().chars().nth(60).is_some() { "…" } else { "" })
}
