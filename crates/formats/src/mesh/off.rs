//! OFF: a line of counts, the vertices, and then the faces. Colours and normals are passed over.

use super::polygons::{Fault, Polygons, at, lines, point};
use crate::text::quote;

pub(super) fn read(text: &str, mesh: &mut Polygons) -> Result<(), Fault> {
    let mut lines = lines(text);
    let (mut number, mut counts) = lines.next().unwrap_or((1, ""));
    // The keyword is optional, may have prefixes as in COFF, and may share a line with the counts.
    if let Some(start) = counts.to_ascii_uppercase().find("OFF") {
        if counts[..start].contains(['4', 'n']) {
            return Err((Some(number), "only OFF files in three dimensions are read".into()));
        }
        (number, counts) = match counts[start + 3..].trim() {
            "" => lines.next().unwrap_or((number, "")),
            rest => (number, rest),
        };
    }
    let [vertices, faces, ..] = whole_numbers(counts).collect::<Vec<_>>()[..] else {
        let cause =
            format!("expected the counts of vertices and faces, but found {}", quote(counts));
        return Err((Some(number), cause));
    };
    let room = lines.clone().count();
    mesh.check_claim("vertices", vertices, room).map_err(at(number))?;
    mesh.check_claim("faces", faces, room - vertices).map_err(at(number))?;
    for (number, line) in lines.by_ref().take(vertices) {
        point(line.split_whitespace()).and_then(|x| mesh.add_vertex(x)).map_err(at(number))?;
    }
    for (number, line) in lines.by_ref().take(faces) {
        let numbers: Vec<usize> = whole_numbers(line).collect();
        let corners = numbers.split_first().and_then(|(&count, rest)| rest.get(..count));
        let cause = || format!("expected a count and so many vertices, but found {}", quote(line));
        (corners.ok_or_else(cause).and_then(|corners| mesh.add_face(corners, vertices)))
            .map_err(at(number))?;
    }
    let excess = |(number, _)| (Some(number), format!("its header claims only {faces} faces"));
    lines.find(|(_, line)| whole_numbers(line).count() > 3).map(excess).map_or(Ok(()), Err)
}

/// The whole numbers that a line starts with.
fn whole_numbers(line: &str) -> impl Iterator<Item = usize> {
    line.split_whitespace().map_while(|word| word.parse().ok())
}
