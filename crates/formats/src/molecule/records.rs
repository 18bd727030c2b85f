//! The records that PDB and PQR files share.

use crate::text::number;

/// The starts of the names of records that hold no atoms.
const OTHER_RECORDS: &str = "ANISOU AUTHOR CAVEAT CISPEP COMPND CONECT CRYST1 DBREF END EXPDTA FORMUL \
    FTNOTE HEADER HELIX HET HYDBND JRNL KEYWDS LINK MASTER MDLTYP MODEL MODRES MTRIX NUMMDL OBSLTE \
    ORIGX REMARK REVDAT SCALE SEQADV SEQRES SHEET SIGATM SIGUIJ SITE SLTBRG SOURCE SPLIT SPRSDE SSBOND \
    TER TITLE TURN TVECT USER #";
pub(super) const LATER_MODELS: &str = "left out the atoms of models after the first";
/// The width of a coordinate's columns, and its decimals unless it is too large for them.
const WIDTH: usize = 8;
const DECIMALS: usize = 3;

/// What a line is.
#[derive(Clone, Copy)]
pub(super) enum Record<'a> {
    Atom(&'a str),
    /// With its number.
    Model(Option<usize>),
    /// END or ENDMDL.
    End,
    /// Any other known record.
    Other,
    /// ATOM or HETATM, or the start of either, with no numbers.
    Stub(&'a str),
    /// Coordinates in no known record.
    Mistyped(&'a str),
    Unknown,
}

impl<'a> Record<'a> {
    /// The line is in capitals.
    pub fn of(line: &'a str) -> Self {
        let text = line.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        let name = text.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("");
        let is_other = |known: &str| {
            text.starts_with(known)
                && (known != "HET" || ["HET", "HETNAM", "HETSYN"].contains(&name))
        };
        let is_atom = name == "ATOM" || name.starts_with("HETATM");
        match name {
            _ if is_atom && text.contains(|c: char| c.is_ascii_digit()) => Self::Atom(text),
            "MODEL" => {
                Self::Model(fields(&text[name.len()..]).first().and_then(|n| n.parse().ok()))
            }
            "END" | "ENDMDL" => Self::End,
            _ if OTHER_RECORDS.split(' ').any(is_other) => Self::Other,
            _ if has_coordinates(text) => Self::Mistyped(text),
            "" => Self::Unknown,
            _ if "ATOM".starts_with(name) || "HETATM".starts_with(name) => Self::Stub(text),
            _ => Self::Unknown,
        }
    }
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
        while !rest.is_empty() {
            let (mut run, after) = rest.split_at(next_sign(rest).unwrap_or(rest.len()));
            let first = fields.len();
            while let Some(start) = start_of_last_number(run) {
                fields.push(&run[start..]);
                run = &run[..start];
            }
            fields.push(run);
            fields[first..].reverse();
            rest = after;
        }
    }
    fields
}

/// A sign starts a new number where it follows a number, or the stars of one that overflowed. At the
/// end of a word, as in FE2+, it is an ion's charge.
fn next_sign(word: &str) -> Option<usize> {
    let is_between = |three: &[u8]| {
        matches!(three, [b'0'..=b'9' | b'.' | b'*', b'-' | b'+', b'0'..=b'9' | b'.' | b',' | b'*'])
    };
    word.as_bytes().windows(3).position(is_between).map(|at| at + 1)
}

/// Where the last of several numbers starts, if they touch with no sign between them.
///
/// The last one touches because it fills its columns. The one before it has the usual decimals, unless
/// it has given some up to fit its own columns, as in -1000.122000.456.
fn start_of_last_number(run: &str) -> Option<usize> {
    let mut marks = run.bytes().enumerate().rev().filter(|(_, byte)| b".,".contains(byte));
    let ((last, _), (before, _)) = (marks.next()?, marks.next()?);
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let end = last + 1 + digits(&run[last + 1..]);
    let can_start = |start: &usize| {
        (before + 1..last).contains(start)
            && digits(&run[before + 1..]) == last - before - 1
            && run.as_bytes()[*start] != b'0'
    };
    let alike =
        Some(before + 1 + (end - last - 1).max(DECIMALS)).filter(|start| start + WIDTH <= end);
    let fitted =
        end.checked_sub(WIDTH).filter(|&start| start >= WIDTH && start <= before + DECIMALS);
    // A charge or a radius has narrower columns.
    let usual = Some(before + 1 + DECIMALS).filter(|start| start + 2 <= last);
    [alike, fitted, usual].into_iter().flatten().find(can_start)
}
