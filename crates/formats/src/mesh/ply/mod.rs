//! PLY, as text or in either byte order. Only the positions of `vertex` elements and the corners of
//! `face` elements are read, so other properties may hold anything.

mod header;

use self::header::{END_OF_HEADER, Element, Header, Role, Type};
use super::polygons::{Fault, Polygons, as_whole};
use super::words::{Layout, Words, in_any_layout};
use crate::text::{number, numbered_lines, quote};

/// The header of a binary file ends within so many bytes.
const LONGEST_HEADER: usize = 1 << 20;

/// The header of a binary file, and the bytes after it. There is nothing if the file is text.
pub(super) fn split_binary(bytes: &[u8]) -> Option<(String, &[u8])> {
    let start = &bytes[..bytes.len().min(LONGEST_HEADER)];
    // The data may start with either byte, so the first line tells how lines end.
    let first = start.iter().position(|byte| b"\r\n".contains(byte))?;
    let ending = if start[first..].starts_with(b"\r\n") { b'\n' } else { start[first] };
    let (mut header, mut length, mut is_binary) = (String::new(), 0, false);
    for line in start.split_inclusive(|&byte| byte == ending) {
        length += line.len();
        let line =
            String::from_utf8_lossy(line).trim_start_matches('\u{feff}').trim().to_lowercase();
        is_binary |= line.starts_with("format") && line.contains("binary");
        header = header + &line + "\n";
        if line == END_OF_HEADER {
            break;
        }
    }
    is_binary.then(|| (header, &bytes[length..]))
}

pub(super) fn read_binary(text: &str, mut rest: &[u8], mesh: &mut Polygons) -> Result<(), Fault> {
    let header = Header::read(numbered_lines(text))?;
    let vertices = header.count_of("vertex");
    for element in stored(&header, rest.len(), mesh)? {
        for number in 1..=element.count {
            let next = |kind: Type, _| {
                let bytes =
                    rest.split_off(..kind.bytes()).ok_or("the file is cut short or damaged")?;
                let shifted = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
                Ok(kind.value(match header.is_big_endian {
                    true => bytes.iter().fold(0, shifted),
                    false => bytes.iter().rfold(0, shifted),
                }))
            };
            read_one(element, vertices, mesh, next).map_err(|cause| {
                (None, format!("at {} {number}, {cause}", quote(&element.name)))
            })?;
        }
    }
    Ok(())
}

pub(super) fn read_text(text: &str, mesh: &mut Polygons) -> Result<(), Fault> {
    let mut lines = numbered_lines(text).filter(|(_, line)| !line.trim_start().starts_with('#'));
    let header = Header::read(lines.by_ref())?;
    let (elements, vertices) = (stored(&header, text.len() / 2, mesh)?, header.count_of("vertex"));
    in_any_layout([Layout::ByLines, Layout::Free], mesh, |layout, mesh| {
        let mut words = Words::new(lines.clone());
        for element in &elements {
            words.records((element.count, &things(element)), layout, |words| {
                read_one(element, vertices, mesh, |_, is_used| {
                    let value = |word| if is_used { number(word) } else { Some(0.0) };
                    words.next(layout).and_then(value).ok_or_else(|| {
                        let (line, name) = (quote(words.line), quote(&element.name));
                        format!("{line} is not a {name} as in the header")
                    })
                })
            })?;
        }
        words.check_end(layout, header.count_of("face"))
    })
}

fn things(element: &Element) -> String {
    format!("of the element {}", quote(&element.name))
}

/// The kinds of element that take any space, if there is `room` for so many.
fn stored<'a>(
    header: &'a Header,
    mut room: usize,
    mesh: &Polygons,
) -> Result<Vec<&'a Element>, Fault> {
    let checked = |element: &'a Element| {
        mesh.check_claim(&things(element), element.count, room).map_err(|cause| (None, cause))?;
        room -= element.count;
        Ok(element)
    };
    header.elements.iter().filter(|element| !element.properties.is_empty()).map(checked).collect()
}

/// Reads one element of a file that has so many `vertices`. `next` gives each value, and is told its
/// type and whether it is used.
fn read_one(
    element: &Element,
    vertices: usize,
    mesh: &mut Polygons,
    mut next: impl FnMut(Type, bool) -> Result<f64, String>,
) -> Result<(), String> {
    let mut position = [0.0; 3];
    for property in &element.properties {
        let count = match property.count {
            Some(kind) => as_whole(next(kind, true)?).ok_or("a list needs a count from 0 up")?,
            None => 1,
        };
        for _ in 0..count {
            let value = next(property.item, property.role != Role::Unused)?;
            match property.role {
                Role::Coordinate(axis) => position[axis] = value,
                Role::Corners => mesh.add_corner(
                    as_whole(value).ok_or("a face needs a list of vertices from 0 up")?,
                )?,
                Role::Unused => {}
            }
        }
    }
    match &*element.name {
        "vertex" => mesh.add_vertex(position),
        "face" => mesh.end_face(vertices),
        _ => Ok(()),
    }
}
