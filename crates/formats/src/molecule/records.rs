//! The records that PDB and PQR files share.

use super::reading::{Fault, Reading};
use crate::text::{number, numbered_lines, quote};

/// The starts of the names of records that hold no atoms.
const OTHER_RECORDS: &str = "ANISOU AUTHOR CAVEAT CISPEP COMPND CONECT CRYST1 DBREF END EXPDTA FORMUL \
    FTNOTE HEADER HELIX HET HYDBND JRNL KEYWDS LINK MASTER MDLTYP MODEL MODRES MTRIX NUMMDL OBSLTE \
    ORIGX REMARK REVDAT SCALE SEQADV SEQRES SHEET SIGATM SIGUIJ SITE SLTBRG SOURCE SPLIT SPRSDE SSBOND \
    TER TITLE TURN TVECT USER #";
pub(super) const WATERS: [&str; 8] = ["HOH", "WAT", "H2O", "DOD", "SOL", "TIP", "TIP3", "SPC"];
pub(super) const LATER_MODELS: &str = "left out the atoms of models after the first";

/// Where a line is, beside the atoms of the first model.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    FirstModel,
    /// After an END record. A new frame may follow, or another file that was joined to this one.
    AfterEnd,
    LaterModel,
}

/// Gives `visit` each ATOM or HETATM record of the first model, in capitals, with its line.
pub(super) fn for_each_atom(
    text: &str,
    reading: &mut Reading,
    mut visit: impl FnMut(usize, &str, &mut Reading) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let (mut first_atom, mut part) = (None, Part::FirstModel);
    for (line, original) in numbered_lines(text) {
        let text = &original
            .trim_start_matches(|c: char| c.is_whitespace() || c == '"')
            .to_ascii_uppercase();
        let name = text.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("");
        let (has_atoms, has_digits) =
            (first_atom.is_some(), text.contains(|c: char| c.is_ascii_digit()));
        let is_other = |known: &str| {
            text.starts_with(known)
                && (known != "HET" || ["HET", "HETNAM", "HETSYN"].contains(&name))
        };
        if (name == "ATOM" || name.starts_with("HETATM")) && (has_digits || has_atoms) {
            let first_atom = first_atom.get_or_insert_with(|| identity(text));
            if part == Part::AfterEnd && *first_atom == identity(text) {
                part = Part::LaterModel;
            } else if part == Part::AfterEnd {
                part = Part::FirstModel;
                reading.remark(line, "read on past END, since other atoms follow it");
            }
            if part == Part::LaterModel {
                reading.remark(line, LATER_MODELS);
            } else {
                visit(line, text, reading)?;
            }
        } else if OTHER_RECORDS.split(' ').any(is_other) {
            part = match (name, part) {
                ("MODEL" | "ENDMDL", _) if has_atoms => Part::LaterModel,
                ("END", Part::FirstModel) if has_atoms => Part::AfterEnd,
                _ => part,
            };
        } else if has_coordinates(text)
            || (has_atoms
                && !name.is_empty()
                && ("ATOM".starts_with(name) || "HETATM".starts_with(name)))
        {
            let cause = "looks like an atom, but does not begin with ATOM or HETATM";
            return Err((line, format!("{} {cause}: correct or remove it", quote(original))));
        } else {
            reading.remark(line, "left out lines that are no known record");
        }
    }
    Ok(())
}

/// The names of an atom, its residue and its chain, which every frame repeats.
fn identity(record: &str) -> String {
    let fields = fields(record);
    let names = without_serial(&fields).iter().take_while(|field| !is_decimal(field));
    names.filter(|field| number(field).is_none()).copied().collect::<Vec<_>>().join(" ")
}

/// Whether three numbers with two decimals or more stand in a row, as they do not in a sentence.
fn has_coordinates(text: &str) -> bool {
    let is_coordinate = |field: &&str| is_decimal(field) && decimals(field) >= 2;
    let fields = fields(text);
    fields.windows(3).any(|three| three.iter().all(is_coordinate))
        || fields
            .windows(5)
            .any(|five| five.iter().all(|field| is_decimal(field) && decimals(field) > 0))
}

/// The fields of a record from the atom's name on. A serial number of five digits touches HETATM.
pub(super) fn without_serial<'a, 'b>(fields: &'a [&'b str]) -> &'a [&'b str] {
    let is_touching = fields.first().is_some_and(|record| record.len() > "HETATM".len());
    fields.get(if is_touching { 1 } else { 2 }..).unwrap_or(&[])
}

/// The characters after the decimal mark.
pub(super) fn decimals(field: &str) -> usize {
    field.split_once(['.', ',']).map_or(0, |(_, digits)| digits.len())
}

pub(super) fn is_decimal(field: &str) -> bool {
    field.contains(['.', ',']) && number(field).is_some()
}

/// The fields of a line, where numbers that fill their columns may touch.
pub(super) fn fields(text: &str) -> Vec<&str> {
    let commas_separate = text.contains('.');
    let is_separator =
        |c: char| c.is_whitespace() || c == ';' || c == '"' || (c == ',' && commas_separate);
    let mut fields = Vec::new();
    for mut rest in text.split(is_separator).filter(|word| !word.is_empty()) {
        while let Some(end) = end_of_first_number(rest) {
            fields.push(&rest[..end]);
            rest = &rest[end..];
        }
        fields.push(rest);
    }
    fields
}

/// A minus sign after a digit, or after the stars of a number that overflowed, starts a new number.
/// So does the fourth decimal, if another decimal mark follows: coordinates have three.
fn end_of_first_number(word: &str) -> Option<usize> {
    let bytes = word.as_bytes();
    let sign =
        (1..bytes.len()).find(|&i| bytes[i] == b'-' && matches!(bytes[i - 1], b'0'..=b'9' | b'*'));
    let mut marks = word[..sign.unwrap_or(word.len())].match_indices(['.', ',']).map(|(at, _)| at);
    match (marks.next(), marks.next()) {
        (Some(first), Some(second)) if second >= first + 7 && word.is_ascii() => Some(first + 4),
        _ => sign,
    }
}
