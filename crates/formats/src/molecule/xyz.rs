//! XYZ: a count, a comment, and an element with x, y and z on each line. Only the first frame is read.

use super::elements;
use super::reading::{Fault, Reading};
use super::records::fields;
use crate::text::{number, numbered_lines, quote};

/// The places of the element, x, y and z among the fields of a line.
type Columns = [usize; 4];

const USUAL: Columns = [0, 1, 2, 3];
/// The nuclear charge may come before x, as in the input of GAMESS.
const AFTER_CHARGE: Columns = [0, 2, 3, 4];

pub(super) fn read(text: &str, reading: &mut Reading) -> Result<(), Fault> {
    let mut lines = Vec::new();
    numbered_lines(text).try_for_each(|line| reading.push(line.0, &mut lines, line))?;
    let stated = keep_first_frame(&mut lines, reading);

    // The comment may be blank, or gone, or look like an atom.
    let mut named = None;
    if let Some(&(line, first)) = lines.first() {
        let is_extra = stated
            .is_some_and(|(count_line, count)| line == count_line + 1 && lines.len() == count + 1);
        let by_properties = properties(first).map_err(|cause| (line, cause))?;
        if is_extra
            || by_properties.is_some()
            || (atom(first, USUAL).is_none() && stated.is_none_or(|(_, n)| lines.len() != n))
        {
            lines.remove(0);
            named = by_properties.or_else(|| header(first, lines.first()?.1));
            if stated.is_none() {
                reading.remark(line, "left out a title");
            }
        }
    }
    let columns = named.unwrap_or_else(|| unnamed_columns(&lines, reading));
    for &(line, text) in &lines {
        let wanted = "expected an element's symbol or number, and then x, y and z";
        let mistyped = || (line, format!("{wanted}, but found {}", quote(text)));
        let (element, centre) = atom(text, columns).ok_or_else(mistyped)?;
        reading.add_element(line, centre, element)?;
    }
    match stated {
        Some((line, count)) if count != lines.len() => {
            let cause = "the file is cut short, or the count is wrong";
            Err((line, format!("this says {count} atoms, but {} follow: {cause}", lines.len())))
        }
        _ => Ok(()),
    }
}

/// Leaves the lines between the first count of atoms and the next. Returns that count, and its line.
fn keep_first_frame(
    lines: &mut Vec<(usize, &str)>,
    reading: &mut Reading,
) -> Option<(usize, usize)> {
    let count_in =
        |line: &str| if let [only] = fields(line)[..] { only.parse::<usize>().ok() } else { None };
    let mut stated = None;
    let mut before_atoms = lines.iter().take_while(|(_, line)| atom(line, USUAL).is_none());
    if let Some(at) = before_atoms.position(|(_, line)| count_in(line).is_some()) {
        stated = count_in(lines[at].1).map(|count| (lines[at].0, count));
        for (line, _) in lines.drain(..=at).take(at) {
            reading.remark(line, "left out lines before the count of atoms");
        }
    }
    let next_count = lines.iter().skip(1).position(|(_, line)| count_in(line).is_some());
    for (line, _) in lines.drain(next_count.map_or(lines.len(), |at| at + 1)..) {
        reading.remark(line, "left out the lines of frames after the first");
    }
    stated
}

/// The columns that the comment of an extended XYZ file lists, as name:type:width for each.
fn properties(comment: &str) -> Result<Option<Columns>, String> {
    let comment = comment.to_lowercase();
    let after_key = comment.match_indices("properties").map(|(at, key)| &comment[at + key.len()..]);
    let list = after_key.filter_map(|rest| rest.trim_start().strip_prefix('=')).next();
    let list =
        list.and_then(|list| list.split([' ', '\t', '"', '\'', ',', ';']).find(|w| !w.is_empty()));
    let Some(list) = list.filter(|list| list.contains(':')) else { return Ok(None) };
    let parts: Vec<&str> = list.split(':').collect();
    let place = |names: &[&str], width: &str| {
        let at = parts.chunks_exact(3).position(|p| names.contains(&p[0]) && p[2] == width)?;
        let widths = parts.chunks_exact(3).take(at).map(|p| p[2].parse::<u16>().ok());
        widths.map(|width| width.map(usize::from)).sum::<Option<usize>>()
    };
    let element = place(&["species", "element", "symbols"], "1").or(place(&["z", "numbers"], "1"));
    match (element, place(&["pos", "position", "positions"], "3")) {
        (Some(element), Some(x)) => Ok(Some([element, x, x + 1, x + 2])),
        _ => Err(format!("Properties must list species:S:1 and pos:R:3, but is {}", quote(list))),
    }
}

/// The columns that a comment names, if it has one name for each field of the `first` atom.
fn header(comment: &str, first: &str) -> Option<Columns> {
    let names = comment.split([' ', '\t', ',', ';', '#', '"']).filter(|name| !name.is_empty());
    let names: Vec<String> = names.map(str::to_lowercase).collect();
    let [x, y, z] = ["x", "y", "z"].map(|axis| names.iter().position(|name| name == axis));
    let (x, y, z, fields) = (x?, y?, z?, fields(first));
    let others = || (0..names.len()).filter(|at| ![x, y, z].contains(at));
    (fields.len() == names.len()).then_some(())?;
    let element = others().find(|&at| number(fields[at]).is_none()).or(others().next())?;
    Some([element, x, y, z]).filter(|&columns| atom(first, columns).is_some())
}

/// With nothing to name the columns, a fourth number may be before x or after z.
fn unnamed_columns(lines: &[(usize, &str)], reading: &mut Reading) -> Columns {
    let is_nuclear = |(_, text): &(usize, &str)| {
        let charge = fields(text).get(1).and_then(|field| number(field));
        let by_charge =
            charge.filter(|z| z.fract() == 0.0).and_then(|z| elements::by_number(z as usize));
        atom(text, AFTER_CHARGE).is_some_and(|(element, _)| by_charge == Some(element))
    };
    let has_four =
        |(_, text): &&(usize, &str)| atom(text, AFTER_CHARGE).is_some() && fields(text).len() == 5;
    let (columns, choice) = match lines {
        [_, _, ..] if lines.iter().all(is_nuclear) => return AFTER_CHARGE,
        [only] if is_nuclear(only) => (AFTER_CHARGE, "a nuclear charge, and then x, y and z"),
        _ => (USUAL, "x, y, z and one that is not used"),
    };
    for (line, _) in lines.iter().filter(has_four) {
        reading.remark(*line, &format!("took four numbers after an element for {choice}"));
    }
    columns
}

fn atom(line: &str, columns: Columns) -> Option<(&'static str, [f64; 3])> {
    let fields = fields(line);
    let [label, x, y, z] = columns.map(|column| fields.get(column).copied().unwrap_or(""));
    let element = match label.parse() {
        Ok(atomic_number) => elements::by_number(atomic_number),
        Err(_) => {
            let symbol = label.trim_end_matches(|c: char| c.is_ascii_digit() || "+-".contains(c));
            elements::by_symbol(symbol)
                .or(elements::is_placeholder(symbol).then_some(elements::UNKNOWN))
        }
    };
    Some((element?, [number(x)?, number(y)?, number(z)?]))
}
