//! STL, which gives each triangle vertices of its own. The normals in the file are not used.

use std::collections::HashMap;

use super::polygons::{Fault, Polygons, at, point};
use super::words::{Layout, Words};
use crate::bytes::CHUNK;
use crate::text::{number, numbered_lines, quote};

/// The bytes before a binary file's triangles, which end with their count, and those of a triangle.
const HEADER: usize = 84;
const TRIANGLE: usize = 50;
/// What a full table of vertices takes for each as it grows: twice the entries of 33 bytes, of which
/// seven in eight are used.
const GROWTH_BYTES: usize = 76;

/// Gives equal vertices one number.
struct Builder<'a> {
    mesh: &'a mut Polygons,
    numbers: HashMap<[u64; 3], usize>,
}

impl<'a> Builder<'a> {
    fn new(mesh: &'a mut Polygons) -> Self {
        Self { mesh, numbers: HashMap::new() }
    }

    fn add_corner(&mut self, vertex: [f64; 3]) -> Result<(), String> {
        let next = self.mesh.vertices.len();
        if next == self.numbers.capacity() {
            self.mesh.fitted(self.mesh.allowance.check(GROWTH_BYTES * next))?;
            self.numbers.reserve(1);
        }
        let number = *self.numbers.entry(vertex.map(|x| (x + 0.0).to_bits())).or_insert(next);
        self.mesh.add_corner(number)?;
        if number == next { self.mesh.add_vertex(vertex) } else { Ok(()) }
    }

    fn end_face(&mut self) -> Result<(), String> {
        self.mesh.end_face(self.mesh.vertices.len())
    }
}

fn claimed(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(HEADER - 4..)?.first_chunk()?) as usize)
}

/// Binary files may start with "solid" too, and a solid's name may have any bytes.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    let Some(count) = claimed(bytes) else { return false };
    let start = &bytes[..bytes.len().min(CHUNK)];
    // Without its zeros, text in UTF-16 has the same keywords.
    let letters: Vec<u8> = start[HEADER..].iter().copied().filter(|&byte| byte != 0).collect();
    let has_keyword = letters.windows(6).any(|word| word.eq_ignore_ascii_case(b"vertex"));
    // It never has three zeros in a row.
    let has_numbers = start.windows(3).any(|three| three == [0; 3])
        || start.iter().filter(|&&byte| byte >= 0x80).count() > HEADER;
    bytes.len() == HEADER + count * TRIANGLE || (has_numbers && !has_keyword)
}

/// Text whose first name is padded with zeros, as the header of a binary file is.
pub(super) fn without_padding(mut bytes: Vec<u8>) -> Vec<u8> {
    if bytes.starts_with(b"solid") {
        let name = bytes.iter_mut().take_while(|byte| !b"\r\n".contains(byte));
        name.filter(|byte| **byte == 0).for_each(|byte| *byte = b' ');
    }
    bytes
}

pub(super) fn read_binary(bytes: &[u8], mesh: &mut Polygons) -> Result<(), Fault> {
    let (count, triangles) = (claimed(bytes).unwrap_or(0), bytes[HEADER..].chunks_exact(TRIANGLE));
    mesh.check_claim("triangles", count, triangles.len()).map_err(|cause| (None, cause))?;
    let mut builder = Builder::new(mesh);
    // Some programs write a count that is too low, and some pad the file with zeros.
    let is_padding = |(index, bytes): &(usize, &[u8])| {
        *index >= count && bytes.iter().all(|&byte| byte == bytes[0])
    };
    for (index, triangle) in triangles.enumerate().filter(|triangle| !is_padding(triangle)) {
        let numbers = triangle.as_chunks().0;
        let corner = |k: usize| [0, 1, 2].map(|i| f32::from_le_bytes(numbers[3 * k + i]).into());
        ((1..=3).try_for_each(|k| builder.add_corner(corner(k))).and_then(|()| builder.end_face()))
            .map_err(|cause| (None, format!("in triangle {}, {cause}", index + 1)))?;
    }
    Ok(())
}

pub(super) fn read_text(text: &str, mesh: &mut Polygons) -> Result<(), Fault> {
    let (mut builder, mut words) = (Builder::new(mesh), Words::new(numbered_lines(text)));
    // A solid's name runs to the end of its line, unless a facet starts there.
    let (mut line_of_name, mut previous, mut previous_line) = (0, "", 0);
    while let Some(word) = words.next(Layout::Free) {
        let line = words.number;
        let is = |name: &str| word.get(..name.len()).is_some_and(|k| k.eq_ignore_ascii_case(name));
        if line == line_of_name {
            if is("normal") && previous.eq_ignore_ascii_case("facet") {
                line_of_name = 0;
            }
        } else if is("vertex") {
            let vertex = point(std::iter::from_fn(|| words.next(Layout::Free)));
            vertex.and_then(|vertex| builder.add_corner(vertex)).map_err(at(line))?;
        } else if is("#") {
            words.pass_over_line();
        } else if ["facet", "outer", "end", "solid", "color"].into_iter().any(is) {
            if is("solid") || is("endsolid") {
                line_of_name = line;
            }
            if !builder.mesh.open_face().is_empty() {
                builder.end_face().map_err(at(line))?;
            }
        } else if line != previous_line && !is("normal") && !is("loop") && number(word).is_none() {
            return Err((
                Some(line),
                format!("{} is not a line of an STL file", quote(words.line)),
            ));
        }
        (previous, previous_line) = (word, words.number);
    }
    let cut_short = (Some(words.number), "the file ends within a facet: it is cut short".into());
    if builder.mesh.open_face().is_empty() { Ok(()) } else { Err(cut_short) }
}
