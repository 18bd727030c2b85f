//! PQR: fields with space between, which end in x, y, z, charge and radius.
//!
//! The file is taken as prepared, so waters stay.

use super::records::{Record, WATERS, fields, for_each_atom, is_decimal};
use super::{Fault, Reading, elements};
use crate::text::{number, quote};

pub(super) fn read(text: &str, reading: &mut Reading) -> Result<(), Fault> {
    // The line and the decimals of each radius.
    let mut radii = Vec::new();
    for_each_atom(text, reading, |Record { line, text, .. }, reading| {
        let mut fields = fields(text);
        fields.pop_if(|last| elements::by_symbol(last).is_some());
        let Some([x, y, z, charge, radius]) = numbers(&fields) else {
            let wanted = "a residue number and then x, y, z, charge and radius";
            return Err((
                line,
                format!(
                    "this record must end in {wanted}, but is cut short or mistyped: {}",
                    quote(text)
                ),
            ));
        };
        if fields.iter().any(|field| WATERS.contains(field)) {
            reading.remark(line, "kept the atoms of waters, as part of the molecule");
        }
        radii.push((line, fields.last().map_or(0, |radius| decimals(radius))));
        reading.add(line, [x, y, z], radius, Some(charge))
    })?;
    match &radii[..] {
        [earlier @ .., (line, last)]
            if earlier.len() > 1 && *line == text.split('\n').count() && earlier.iter().all(|(_, usual)| usual > last) =>
        {
            Err((*line, "the file seems cut off within this radius: get it again, or end the line if it is right".into()))
        }
        _ => Ok(()),
    }
}

/// The last five fields, if they are numbers and a residue's number comes before them.
fn numbers(fields: &[&str]) -> Option<[f64; 5]> {
    let [_record, _, .., residue, x, y, z, charge, radius] = fields[..] else { return None };
    let is_residue = residue.contains(|c: char| c.is_ascii_digit()) && !is_decimal(residue);
    // With a field missing, the residue's number would pass for x.
    let is_shifted = !is_decimal(x) && (decimals(y) >= 3 || number(residue).is_none());
    let values = [number(x)?, number(y)?, number(z)?, number(charge)?, number(radius)?];
    (is_residue && !is_shifted).then_some(values)
}

fn decimals(field: &str) -> usize {
    field.split_once(['.', ',']).map_or(0, |(_, digits)| digits.len())
}
