//! XYZ: a count, a comment, and an element with x, y and z on each line. Only the first frame is read.

use super::records::fields;
use super::{Fault, Reading, elements};
use crate::text::{number, numbered_lines, quote};

pub(super) fn read(text: &str, reading: &mut Reading) -> Result<(), Fault> {
    let count_in =
        |line: &str| if let [only] = fields(line)[..] { only.parse::<usize>().ok() } else { None };
    let mut lines: Vec<(usize, &str)> = numbered_lines(text).collect();
    let (mut columns, mut stated) = ([0, 1, 2, 3], None);
    // Whatever comes before the count is a title.
    if let Some(at) = lines
        .iter()
        .take_while(|(_, line)| atom(line, columns).is_none())
        .position(|(_, line)| count_in(line).is_some())
    {
        lines[..at].iter().for_each(|(line, _)| {
            reading.remark(*line, "left out lines before the count of atoms")
        });
        stated = count_in(lines[at].1).map(|count| (lines[at].0, count));
        lines.drain(..=at);
    }
    let frame = lines
        .iter()
        .skip(1)
        .position(|(_, line)| count_in(line).is_some())
        .map_or(lines.len(), |end| end + 1);
    lines.split_off(frame).iter().for_each(|(line, _)| {
        reading.remark(*line, "left out the lines of frames after the first")
    });

    // The comment may be blank, or gone, or look like an atom.
    if let Some(&(line, first)) = lines.first() {
        let is_extra = stated
            .is_some_and(|(count_line, count)| line == count_line + 1 && lines.len() == count + 1);
        if is_extra
            || (atom(first, columns).is_none()
                && stated.is_none_or(|(_, count)| lines.len() != count))
        {
            columns = named_columns(first).unwrap_or(columns);
            lines.remove(0);
            if stated.is_none() {
                reading.remark(line, "left out a title");
            }
        }
    }
    for &(line, text) in &lines {
        let mistyped = || {
            (
                line,
                format!(
                    "expected an element's symbol or number, and then x, y and z, but found {}",
                    quote(text)
                ),
            )
        };
        let (element, centre) = atom(text, columns).ok_or_else(mistyped)?;
        reading.add_element(line, centre, element)?;
    }
    match stated {
        Some((line, count)) if count != lines.len() => Err((
            line,
            format!(
                "this says {count} atoms, but {} follow: the file is cut short, or the count is wrong",
                lines.len()
            ),
        )),
        _ => Ok(()),
    }
}

/// The columns of the element, x, y and z, if a line is a header of four names.
fn named_columns(line: &str) -> Option<[usize; 4]> {
    let names: Vec<String> = line
        .split([' ', '\t', ',', ';', '#'])
        .filter(|name| !name.is_empty())
        .map(str::to_lowercase)
        .collect();
    let [x, y, z] = ["x", "y", "z"].map(|axis| names.iter().position(|name| name == axis));
    (names.len() == 4).then_some(())?;
    Some([6 - x? - y? - z?, x?, y?, z?])
}

fn atom(line: &str, columns: [usize; 4]) -> Option<(&'static str, [f64; 3])> {
    let fields = fields(line);
    let [label, x, y, z] = columns.map(|column| fields.get(column).copied().unwrap_or(""));
    let element = match label.parse() {
        Ok(atomic_number) => elements::by_number(atomic_number),
        Err(_) => elements::by_symbol(label.trim_end_matches(|c: char| c.is_ascii_digit())),
    };
    Some((element?, [number(x)?, number(y)?, number(z)?]))
}
