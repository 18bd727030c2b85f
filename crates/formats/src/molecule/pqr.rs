//! PQR: fields with space between, which end in x, y, z, charge and radius.
//!
//! The file is taken as prepared, so waters stay.

use super::models::for_each_atom;
use super::reading::{Atom, Fault, Reading};
use super::records::{decimals, fields, is_decimal, without_serial};
use super::waters::is_water;
use crate::text::{number, quote};

/// No element's radius is above this, in Å, though most B-factors are.
const LARGEST_ATOM: f64 = 4.0;
/// The fields from an atom's name on, where there is no chain.
const USUAL_FIELDS: usize = 8;
const MISTYPED: &str =
    "this record must end in x, y, z, charge and radius, but is cut short or mistyped";

/// What is checked of a record once its neighbours are known.
struct Row<'a> {
    line: usize,
    text: &'a str,
    name: &'a str,
    /// The residue's name, and the field before x.
    residue: [&'a str; 2],
    /// How many fields it has from the name on.
    width: usize,
    has_whole_x: bool,
    radius_decimals: usize,
}

pub(super) fn read(text: &str, reading: &mut Reading) -> Result<(), Fault> {
    let mut rows = Vec::new();
    for_each_atom(text, reading, |line, text, reading| {
        let fault = |cause: &str| (line, format!("{cause}: {}", quote(text)));
        let (start, radius) = with_radius_apart(text).ok_or_else(|| {
            fault("the charge and the radius touch, and need a space between them")
        })?;
        let mut fields = fields(start);
        fields.extend(self::fields(radius));
        // An element, a segment or a remark may follow the radius.
        while fields.pop_if(|last| is_label(last)).is_some() {}
        let [x, y, z, charge, radius] = numbers(&fields).ok_or_else(|| fault(MISTYPED))?;
        let (names, from_end) = (without_serial(&fields), |k: usize| fields[fields.len() - k]);
        let row = Row {
            line,
            text,
            name: names[0],
            residue: [names[1], from_end(6)],
            width: names.len(),
            has_whole_x: is_whole(from_end(5)),
            radius_decimals: decimals(from_end(1)),
        };
        reading.push(line, &mut rows, row)?;
        reading.add(line, [x, y, z], radius, Some(charge))
    })?;
    check_none_is_short(&rows)?;
    for residue in rows.chunk_by(|a, b| a.residue == b.residue) {
        if is_water(residue[0].residue[0], residue.iter().map(|row| row.name)) {
            let note = "kept the atoms of waters, as part of the molecule";
            residue.iter().for_each(|row| reading.remark(row.line, note));
        }
    }
    let Some((last, earlier)) = rows.split_last() else { return Ok(()) };
    let is_unended = last.line == text.split('\n').count();
    let is_longer = |row: &Row| row.radius_decimals > last.radius_decimals;
    if is_unended && earlier.len() > 1 && earlier.iter().all(is_longer) {
        let remedy = "get it again, or end the line if it is right";
        return Err((last.line, format!("the file seems cut off within this radius: {remedy}")));
    } else if is_like_pdb(&reading.atoms, rows.iter().all(|row| row.radius_decimals == 2)) {
        let warning = "the charges and radii look like the occupancies and B-factors of a PDB file; \
                     if they are, make a PQR file from it with PDB2PQR";
        rows.iter().for_each(|row| reading.remark(row.line, warning));
    }
    Ok(())
}

/// Where chains have numbers, a record that lacks a field looks like one with no chain and a whole x.
/// Only a neighbour shows that its residue's number is a chain.
fn check_none_is_short(rows: &[Row]) -> Result<(), Fault> {
    let mut pairs = rows.windows(2).flat_map(|pair| [(&pair[0], &pair[1]), (&pair[1], &pair[0])]);
    let is_short = |(own, other): &(&Row, &Row)| {
        own.has_whole_x
            && other.width == own.width + 1
            && without_serial(&fields(other.text)).get(other.width - 7) == Some(&own.residue[1])
    };
    pairs
        .find(is_short)
        .map_or(Ok(()), |(row, _)| Err((row.line, format!("{MISTYPED}: {}", quote(row.text)))))
}

fn is_label(field: &str) -> bool {
    !field.starts_with(|c: char| c.is_ascii_digit() || "+-.,*".contains(c))
        && number(field).is_none()
}

fn is_whole(field: &str) -> bool {
    field.parse::<i64>().is_ok()
}

/// Occupancies are from 0 to 1, and mostly 1. So are the charges of some ions, so two more signs
/// are asked for.
fn is_like_pdb(atoms: &[Atom], has_two_decimals: bool) -> bool {
    let charges = || atoms.iter().filter_map(|atom| atom.charge);
    let is_oversized = atoms.iter().any(|atom| atom.radius > LARGEST_ATOM);
    let signs = [has_two_decimals, is_oversized, atoms.len() > 1];
    charges().all(|charge| (0.0..=1.0).contains(&charge))
        && 2 * charges().filter(|&charge| charge == 1.0).count() >= atoms.len()
        && signs.into_iter().filter(|&sign| sign).count() >= 2
}

/// The record in two parts, which meet where its radius touches its charge. There is nothing if that
/// place is unclear.
///
/// A radius touches the charge when it fills its columns, so it has two or three digits before its
/// point, and the first is not 0. A charge has at most four decimals.
fn with_radius_apart(record: &str) -> Option<(&str, &str)> {
    let is_digit = |c: char| c.is_ascii_digit();
    let (before, after) = record.rsplit_once('.').unwrap_or(("", ""));
    let digits = before.rsplit_once('.').map_or("", |(_, between)| between);
    if digits.len() < 4 || !digits.chars().all(is_digit) {
        return Some((record, ""));
    }
    let fits = |whole: usize| {
        digits.len() - whole <= 4 && !digits[digits.len() - whole..].starts_with('0')
    };
    let is_like_charge = after.chars().take_while(|&c| is_digit(c)).count() == digits.len() - 2;
    let whole = match (fits(2), fits(3)) {
        (true, also_three) if is_like_charge || !also_three => 2,
        (false, true) => 3,
        _ => return None,
    };
    Some(record.split_at(before.len() - whole))
}

/// The last five fields, if they are numbers, and no more and no fewer than five seem meant.
fn numbers(fields: &[&str]) -> Option<[f64; 5]> {
    let [_record, _, .., residue, x, y, z, charge, radius] = fields[..] else { return None };
    // With a field missing, the residue's number would pass for x.
    let is_placeholder = !residue.contains(char::is_alphanumeric);
    // A chain or an insertion code may touch that number, but a residue's name may have digits too.
    let is_coded = residue.contains(|c: char| c.is_ascii_digit())
        && without_serial(fields).len() >= USUAL_FIELDS;
    let is_shifted = is_whole(x) && !(is_whole(residue) || is_placeholder || is_coded);
    let values = [number(x)?, number(y)?, number(z)?, number(charge)?, number(radius)?];
    (!is_decimal(residue) && !is_shifted).then_some(values)
}
