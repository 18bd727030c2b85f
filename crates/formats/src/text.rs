//! Text files as people save them: any usual encoding, line ending and spelling of numbers.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::FileError;

/// The largest file that is read.
const MAX_BYTES: u64 = 4 << 30;

/// The whole of a file, unless it is past the limit.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, FileError> {
    let cannot = |cause| FileError::new(path, format_args!("cannot read this file: {cause}"));
    let (file, mut bytes) = (File::open(path).map_err(cannot)?, Vec::new());
    let is_too_large = file.metadata().map_err(cannot)?.len() > MAX_BYTES
        || file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(cannot)? as u64 > MAX_BYTES;
    if is_too_large {
        Err(FileError::new(path, "it is larger than the limit of 4 GiB"))
    } else {
        Ok(bytes)
    }
}

/// The text, with `\n` between lines and with ASCII spaces and minus signs.
pub(crate) fn read_text(path: &Path) -> Result<String, FileError> {
    let bytes = read_bytes(path)?;
    // ASCII in UTF-16 has a zero in every other byte. Other bytes than UTF-8 can only be in remarks.
    let unmarked = match bytes[..] {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ => UTF_8,
    };
    let text = Encoding::decode(unmarked, &bytes).0;
    let text = text.trim_end_matches(['\0', '\u{1a}']);
    if text.contains('\0') {
        return Err(FileError::new(
            path,
            "this is not text: if it is compressed or a spreadsheet, save it as plain text",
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
