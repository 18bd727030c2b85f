//! OFF: the counts, the vertices, and then the faces. Colours and normals are passed over.

use super::polygons::{Fault, Polygons, at, lines, point, whole};
use super::words::Layout::{ByLines, Free};
use super::words::{Layout, Words, in_any_layout};
use crate::text::quote;

/// How the vertices and the faces are laid out.
const LAYOUTS: [[Layout; 2]; 4] =
    [[ByLines, ByLines], [Free, ByLines], [ByLines, Free], [Free, Free]];

pub(super) fn read(text: &str, mesh: &mut Polygons) -> Result<(), Fault> {
    let mut words = Words::new(lines(text));
    let (first, mut prefix) = (words.next_line().unwrap_or(""), "");
    // The keyword is optional, may have prefixes as in COFF, and may share a line with the counts.
    if let Some(start) = first.as_bytes().windows(3).position(|w| w.eq_ignore_ascii_case(b"OFF")) {
        prefix = &first[..start];
        if prefix.contains(['4', 'n']) {
            return Err((Some(words.number), "only OFF files in three dimensions are read".into()));
        }
        words.resume_at(&first[start + 3..]);
    }
    let (Some(vertices), Some(faces)) =
        (words.next(Free).and_then(whole), words.next(Free).and_then(whole))
    else {
        let found = quote(words.line);
        let cause = format!("expected the counts of vertices and faces, but found {found}");
        return Err((Some(words.number), cause));
    };
    // Each number takes a digit and a space.
    for (things, count) in [("vertices", vertices), ("faces", faces)] {
        mesh.check_claim(things, count, text.len() / 6).map_err(at(words.number))?;
    }
    // The count of edges may be left out. On a line by itself, it may be the start of a vertex.
    let mut starts = Vec::new();
    if words.next_in_line().is_none() {
        starts.push(words.clone());
        starts.extend(words.next(Free).and_then(whole).map(|_| words));
    } else {
        let mut whole_line = words.clone();
        whole_line.pass_over_line();
        starts.extend([whole_line, words]);
    }
    let widths = extra_numbers(prefix);
    let layouts = LAYOUTS.into_iter().flat_map(|layout| {
        let widths = if layout[0] == Free { &widths[..] } else { &[0] };
        widths.iter().map(move |&extra| (layout, extra))
    });
    let all = layouts.flat_map(|layout| starts.iter().map(move |start| (layout, start.clone())));
    in_any_layout(all, mesh, |(([of_vertices, of_faces], extra), mut words), mesh| {
        words.records((vertices, "vertices"), of_vertices, |words| {
            let vertex = point(std::iter::from_fn(|| words.next(of_vertices)))?;
            (0..extra).for_each(|_| _ = words.next(Free));
            mesh.add_vertex(vertex)
        })?;
        words.records((faces, "faces"), of_faces, |words| {
            let mut next = || {
                words.next(of_faces).and_then(whole).ok_or_else(|| {
                    let found = quote(words.line);
                    format!("expected a count and so many vertices, but found {found}")
                })
            };
            (0..next()?).try_for_each(|_| mesh.add_corner(next()?))?;
            mesh.end_face(vertices)
        })?;
        words.check_end(of_faces, faces)
    })
}

/// How many numbers may follow a vertex's own, by the letters before OFF. A colour has four or three.
fn extra_numbers(prefix: &str) -> Vec<usize> {
    let has = |letters: &str| usize::from(prefix.to_ascii_uppercase().contains(letters));
    let others = 2 * has("ST") + 3 * has("N");
    if has("C") > 0 { vec![others + 4, others + 3] } else { vec![others] }
}
