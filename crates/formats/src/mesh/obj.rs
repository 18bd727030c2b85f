//! Wavefront OBJ. Textures, normals, groups, lines and materials are passed over.

use super::polygons::{Fault, Polygons, at, lines, point};
use crate::text::quote;

pub(super) fn read(text: &str, mesh: &mut Polygons) -> Result<(), Fault> {
    // A face may come before its vertices.
    let is_vertex = |line: &str| line.starts_with(['v', 'V']) && line[1..].starts_with([' ', '\t']);
    let count = lines(text).filter(|(_, line)| is_vertex(line)).count();
    let (mut lines, mut words, mut corners) = (lines(text), Vec::new(), Vec::new());
    while let Some((number, mut line)) = lines.next() {
        words.clear();
        while let Some(start) = line.strip_suffix('\\') {
            words.extend(start.split_whitespace());
            line = lines.next().map_or("", |(_, next)| next);
        }
        words.extend(line.split_whitespace());
        match words.split_first() {
            Some((&("v" | "V"), rest)) => {
                point(rest.iter().copied()).and_then(|x| mesh.add_vertex(x)).map_err(at(number))?;
            }
            Some((&("f" | "F"), rest)) => {
                corners.clear();
                for word in rest {
                    corners.push(corner(word, mesh.vertices.len()).map_err(at(number))?);
                }
                mesh.add_face(&corners, count).map_err(at(number))?;
            }
            Some((&"surf", _)) => {
                let cause = "it has curved surfaces: export it as a mesh of polygons";
                return Err((Some(number), cause.into()));
            }
            _ => {}
        }
    }
    Ok(())
}

/// The vertex that a word such as `7/2/5` names. A negative number counts back from the `latest`.
fn corner(word: &str, latest: usize) -> Result<usize, String> {
    let index = word.split('/').next().and_then(|first| match first.parse::<isize>().ok()? {
        back @ ..0 => latest.checked_add_signed(back),
        number => number.unsigned_abs().checked_sub(1),
    });
    index.ok_or_else(|| format!("{} is not the number of a vertex; they count from 1", quote(word)))
}
