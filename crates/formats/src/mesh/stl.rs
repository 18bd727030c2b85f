//! STL, which gives each triangle vertices of its own. The normals in the file are not used.

use std::collections::HashMap;

use super::polygons::{Fault, Polygons, at, point};
use crate::text::{numbered_lines, quote};

/// The bytes before a binary file's triangles, which end with their count, and those of a triangle.
const HEADER: usize = 84;
const TRIANGLE: usize = 50;

/// Gives equal vertices one number.
struct Builder<'a> {
    mesh: &'a mut Polygons,
    numbers: HashMap<[u64; 3], usize>,
    corners: Vec<usize>,
}

impl<'a> Builder<'a> {
    fn new(mesh: &'a mut Polygons) -> Self {
        Self { mesh, numbers: HashMap::new(), corners: Vec::new() }
    }

    fn add_corner(&mut self, vertex: [f64; 3]) -> Result<(), String> {
        let next = self.mesh.vertices.len();
        let number = *self.numbers.entry(vertex.map(|x| (x + 0.0).to_bits())).or_insert(next);
        self.corners.push(number);
        if number == next { self.mesh.add_vertex(vertex) } else { Ok(()) }
    }

    fn end_face(&mut self) -> Result<(), String> {
        self.mesh.add_face(&self.corners, self.mesh.vertices.len())?;
        self.corners.clear();
        Ok(())
    }
}

fn claimed(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(HEADER - 4..)?.first_chunk()?) as usize)
}

/// Binary files may start with "solid" too, so only the bytes of the numbers tell.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(HEADER + 8 * TRIANGLE)];
    // Text in UTF-16 has zeros too, but never three in a row.
    let has_zeros = start.windows(3).any(|three| three == [0; 3]);
    let has_zeros = has_zeros || start.iter().filter(|&&byte| byte >= 0x80).count() > HEADER;
    claimed(bytes).is_some_and(|count| bytes.len() == HEADER + count * TRIANGLE || has_zeros)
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
    let (mut builder, mut last) = (Builder::new(mesh), 0);
    for (number, line) in numbered_lines(text) {
        let mut words = line.split_whitespace();
        let keyword = words.next().unwrap_or_default();
        let is =
            |name: &str| keyword.get(..name.len()).is_some_and(|k| k.eq_ignore_ascii_case(name));
        if is("vertex") {
            point(words).and_then(|vertex| builder.add_corner(vertex)).map_err(at(number))?;
        } else if !["solid", "facet", "outer", "end", "color", "#"].into_iter().any(is) {
            return Err((Some(number), format!("{} is not a line of an STL file", quote(line))));
        } else if !builder.corners.is_empty() && !is("#") {
            builder.end_face().map_err(at(number))?;
        }
        last = number;
    }
    let cut_short = (Some(last), "the file ends within a facet: it is cut short".into());
    if builder.corners.is_empty() { Ok(()) } else { Err(cut_short) }
}
