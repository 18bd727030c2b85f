//! Wavefront OBJ. Textures, normals, groups, lines and materials are passed over.

use super::polygons::{Fault, Polygons, at, lines, point, whole};
use super::words::Words;
use crate::text::quote;

pub(super) fn read(text: &str, mesh: &mut Polygons) -> Result<(), Fault> {
    // A face may come before its vertices.
    let is_vertex = |line: &str| line.starts_with(['v', 'V']) && line[1..].starts_with([' ', '\t']);
    let count = lines(text).filter(|(_, line)| is_vertex(line)).count();
    let mut words = Words::new(lines(text));
    while words.next_line().is_some() {
        let number = words.number;
        // A backslash at the end of a line joins the next to it.
        let mut statement = std::iter::from_fn(|| {
            loop {
                match words.next_in_line() {
                    None if words.line.ends_with('\\') => _ = words.next_line()?,
                    Some("\\") => {}
                    word => return word.map(|word| word.trim_end_matches('\\')),
                }
            }
        });
        match statement.next() {
            Some("v" | "V") => point(statement).and_then(|x| mesh.add_vertex(x)),
            Some("f" | "F") => statement
                .try_for_each(|word| mesh.add_corner(corner(word, mesh.vertices.len())?))
                .and_then(|()| mesh.end_face(count)),
            Some("surf") => Err("it has curved surfaces: export it as a mesh of polygons".into()),
            _ => Ok(()),
        }
        .map_err(at(number))?;
    }
    Ok(())
}

/// The vertex that a word such as `7/2/5` names. A negative number counts back from the `latest`.
fn corner(word: &str, latest: usize) -> Result<usize, String> {
    let first = word.split_once('/').map_or(word, |(first, _)| first);
    let index = match first.strip_prefix('-') {
        Some(back) => {
            whole(back).filter(|&back| back > 0).and_then(|back| latest.checked_sub(back))
        }
        None => whole(first).and_then(|number| number.checked_sub(1)),
    };
    index.ok_or_else(|| format!("{} is not the number of a vertex; they count from 1", quote(word)))
}
