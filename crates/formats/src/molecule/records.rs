//! The records that PDB and PQR files share.

use super::{Fault, Reading};
use crate::text::{number, numbered_lines, quote};

/// The starts of the names of records that hold no atoms.
const OTHER_RECORDS: &str = "ANISOU AUTHOR CAVEAT CISPEP COMPND CONECT CRYST1 DBREF END EXPDTA FORMUL \
    HEADER HELIX HET HYDBND JRNL KEYWDS LINK MASTER MDLTYP MODEL MODRES MTRIX NUMMDL OBSLTE ORIGX \
    REMARK REVDAT SCALE SEQADV SEQRES SHEET SIGATM SIGUIJ SITE SLTBRG SOURCE SPLIT SPRSDE SSBOND TER \
    TITLE TURN TVECT USER #";
pub(super) const WATERS: [&str; 8] = ["HOH", "WAT", "H2O", "DOD", "SOL", "TIP", "TIP3", "SPC"];

/// An ATOM or HETATM record.
pub(super) struct Record<'a> {
    pub line: usize,
    /// In capitals, from the record's name on.
    pub text: &'a str,
    pub is_standard: bool,
}

/// Gives `visit` each atom record of the first model.
pub(super) fn for_each_atom(
    text: &str,
    reading: &mut Reading,
    mut visit: impl FnMut(Record, &mut Reading) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let (mut has_atoms, mut is_later_model) = (false, false);
    for (line, original) in numbered_lines(text) {
        let text = &original
            .trim_start_matches(|c: char| c.is_whitespace() || c == '"')
            .to_ascii_uppercase();
        let name = text.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("");
        let has_digits = text.contains(|c: char| c.is_ascii_digit());
        let is_other = |known: &str| {
            text.starts_with(known)
                && (known != "HET" || ["HET", "HETNAM", "HETSYN"].contains(&name))
        };
        if (name == "ATOM" || name == "HETATM") && (has_digits || has_atoms) {
            has_atoms = true;
            if is_later_model {
                reading.remark(line, "left out the atoms of models after the first");
            } else {
                visit(Record { line, text, is_standard: name == "ATOM" }, reading)?;
            }
        } else if OTHER_RECORDS.split(' ').any(is_other) {
            is_later_model |= has_atoms && (name == "MODEL" || name == "ENDMDL");
        } else if fields(text).iter().filter(|field| is_decimal(field)).count() >= 3
            || (has_atoms
                && !name.is_empty()
                && ("ATOM".starts_with(name) || "HETATM".starts_with(name)))
        {
            return Err((
                line,
                format!(
                    "{} looks like an atom, but does not begin with ATOM or HETATM: correct or remove it",
                    quote(original)
                ),
            ));
        } else {
            reading.remark(line, "left out lines that are no known record");
        }
    }
    Ok(())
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

/// A minus sign after a digit starts a new number. So does the fourth decimal, if another decimal
/// mark follows: coordinates have three.
fn end_of_first_number(word: &str) -> Option<usize> {
    let bytes = word.as_bytes();
    let sign = (1..bytes.len()).find(|&i| bytes[i] == b'-' && bytes[i - 1].is_ascii_digit());
    let mut marks = word[..sign.unwrap_or(word.len())].match_indices(['.', ',']).map(|(at, _)| at);
    match (marks.next(), marks.next()) {
        (Some(first), Some(second)) if second >= first + 7 && word.is_ascii() => Some(first + 4),
        _ => sign,
    }
}
