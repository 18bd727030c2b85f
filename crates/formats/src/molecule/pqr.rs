//! PQR: fields with space between, which end in x, y, z, charge and radius.
//!
//! The file is taken as prepared, so waters stay.

use super::elements;
use super::reading::{Atom, Fault, Reading};
use super::records::{WATERS, decimals, fields, for_each_atom, is_decimal};
use crate::text::{number, quote};

/// No element's radius is above this, in Å, though most B-factors are.
const LARGEST_ATOM: f64 = 4.0;

pub(super) fn read(text: &str, reading: &mut Reading) -> Result<(), Fault> {
    // The line and the decimals of each radius.
    let mut radii = Vec::new();
    for_each_atom(text, reading, |line, text, reading| {
        let fault = |cause: &str| (line, format!("{cause}: {}", quote(text)));
        let spaced = with_radius_apart(text).ok_or_else(|| {
            fault("the charge and the radius touch, and need a space between them")
        })?;
        let mut fields = fields(&spaced);
        fields.pop_if(|last| elements::by_symbol(last).is_some());
        let [x, y, z, charge, radius] = numbers(&fields).ok_or_else(|| {
            fault(
                "this record must end in x, y, z, charge and radius, but is cut short or mistyped",
            )
        })?;
        if fields.iter().any(|field| WATERS.contains(field)) {
            reading.remark(line, "kept the atoms of waters, as part of the molecule");
        }
        radii.push((line, fields.last().map_or(0, |radius| decimals(radius))));
        reading.add(line, [x, y, z], radius, Some(charge))
    })?;
    let Some((&(line, last), earlier)) = radii.split_last() else { return Ok(()) };
    let is_unended = line == text.split('\n').count();
    if is_unended && earlier.len() > 1 && earlier.iter().all(|(_, usual)| *usual > last) {
        let remedy = "get it again, or end the line if it is right";
        return Err((line, format!("the file seems cut off within this radius: {remedy}")));
    } else if is_like_pdb(&reading.atoms, radii.iter().all(|(_, decimals)| *decimals == 2)) {
        let doubt = "the charges and radii look like the occupancies and B-factors of a PDB file; \
                     if they are, make a PQR file from it with PDB2PQR";
        radii.iter().for_each(|(line, _)| reading.remark(*line, doubt));
    }
    Ok(())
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

/// The record with a space before its radius, or nothing if it is unclear where that belongs.
///
/// A radius touches the charge when it fills its columns, so it has two or three digits before its
/// point, and the first is not 0. A charge has at most four decimals.
fn with_radius_apart(record: &str) -> Option<String> {
    let is_digit = |c: char| c.is_ascii_digit();
    let (before, after) = record.rsplit_once('.').unwrap_or(("", ""));
    let digits = before.rsplit_once('.').map_or("", |(_, between)| between);
    if digits.len() < 4 || !digits.chars().all(is_digit) {
        return Some(record.into());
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
    let (start, radius) = record.split_at(before.len() - whole);
    Some(format!("{start} {radius}"))
}

/// The last five fields, if they are numbers, and no more and no fewer than five seem meant.
fn numbers(fields: &[&str]) -> Option<[f64; 5]> {
    let [_record, _, .., residue, x, y, z, charge, radius] = fields[..] else { return None };
    // With a field missing, the residue's number would pass for x.
    let is_placeholder = !residue.contains(char::is_alphanumeric);
    let is_shifted =
        !is_decimal(x) && (decimals(y) >= 3 || (number(residue).is_none() && !is_placeholder));
    let values = [number(x)?, number(y)?, number(z)?, number(charge)?, number(radius)?];
    (!is_decimal(residue) && !is_shifted).then_some(values)
}
