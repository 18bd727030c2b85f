//! mmCIF: the `_atom_site` table of the first block that has one.
//!
//! The general readers build and validate a whole structure, and cannot name an atom's line. Only
//! this one table is needed here.

use super::names::Alignment;
use super::reading::{Fault, Reading};
use super::records::LATER_MODELS;
use super::sites::{self, Site};
use crate::text::{number, quote};

const TABLE: &str = "_ATOM_SITE.";
/// The columns that are used if they are there.
const COLUMNS: [&str; 9] = [
    "PDBX_PDB_MODEL_NUM",
    "TYPE_SYMBOL",
    "LABEL_ATOM_ID",
    "LABEL_ALT_ID",
    "LABEL_COMP_ID",
    "LABEL_ASYM_ID",
    "LABEL_SEQ_ID",
    "AUTH_SEQ_ID",
    "PDBX_PDB_INS_CODE",
];
const CRYSTAL: &str = "this is a crystal's CIF file, with fractional coordinates, and not mmCIF: \
    export one molecule from it as .xyz";

/// A word of the file, in capitals, with its line.
struct Word {
    line: usize,
    text: String,
    /// Whether it is data, and not a tag or a keyword.
    is_value: bool,
    starts_line: bool,
}

pub(super) fn read(text: &str, reading: &mut Reading) -> Result<(), Fault> {
    let words = words(text);
    let is_column = |word: &Word| !word.is_value && word.text.starts_with(TABLE);
    let Some(start) = words.iter().position(is_column) else {
        return match words.iter().find(|word| word.text == "_ATOM_SITE_FRACT_X") {
            Some(word) => Err((word.line, CRYSTAL.into())),
            None => Ok(()),
        };
    };
    // A loop has all its tags and then its rows. A single row may have each value after its tag.
    let is_loop = words.get(start + 1).is_some_and(is_column);
    let length = words[start..].iter().take_while(|w| w.is_value || is_column(w)).count();
    let (values, tags): (Vec<&Word>, Vec<&Word>) =
        words[start..start + length].iter().partition(|word| word.is_value);
    if let Some(word) = words[start + length..].iter().find(|word| is_column(word)) {
        reading.remark(word.line, "left out the atoms of blocks after the first");
    }
    let place = |name: &str| tags.iter().position(|tag| tag.text[TABLE.len()..] == *name);
    let needed = |name: &str| {
        place(name).ok_or_else(|| (tags[0].line, format!("this table has no column {name}")))
    };
    let centre = [needed("CARTN_X")?, needed("CARTN_Y")?, needed("CARTN_Z")?];
    let [model, element, name, location, residue_name, chain, own_number, author_number, insertion] =
        COLUMNS.map(place);

    let (mut sites, mut first_model) = (Vec::new(), None);
    for row in values.chunks(tags.len()) {
        let line = row[0].line;
        // A row may run over several lines, but one that starts within a line has lost its place.
        if row.len() < tags.len() || (is_loop && !row[0].starts_line) {
            let count = tags.len();
            return Err((
                line,
                format!("this row or the one before it does not have {count} values"),
            ));
        }
        let field = |at: Option<usize>| {
            at.map(|at| &*row[at].text).filter(|text| !["?", "."].contains(text)).unwrap_or("")
        };
        if !field(model).chars().all(|c| c.is_ascii_digit()) {
            let found = quote(field(model));
            return Err((line, format!("expected the number of a model, but found {found}")));
        } else if *first_model.get_or_insert(field(model)) != field(model) {
            reading.remark(line, LATER_MODELS);
            continue;
        }
        let coordinate = |at: usize| {
            // Any uncertainty follows in parentheses.
            let Word { line, text, .. } = row[at];
            number(text.split('(').next().unwrap_or(""))
                .ok_or_else(|| (*line, format!("expected a coordinate, but found {}", quote(text))))
        };
        sites.push(Site {
            line,
            name: field(name).into(),
            alignment: Alignment::Unknown,
            location: field(location).into(),
            residue_name: field(residue_name).into(),
            residue: [chain, own_number, author_number, insertion].map(field).join(" "),
            centre: [coordinate(centre[0])?, coordinate(centre[1])?, coordinate(centre[2])?],
            element: field(element).trim_end_matches(|c: char| !c.is_alphabetic()).into(),
        });
    }
    sites::add(&sites, "put its symbol in a column _atom_site.type_symbol", reading)
}

fn words(text: &str) -> Vec<Word> {
    let (mut words, mut is_in_text) = (Vec::new(), false);
    for (line, mut rest) in (1..).zip(text.lines()) {
        // The lines from one ; to the next are one value.
        if rest.starts_with(';') {
            is_in_text = !is_in_text;
            rest = if is_in_text { "?" } else { &rest[1..] };
        } else if is_in_text {
            continue;
        }
        let count = words.len();
        while let Some((word, is_quoted, after)) = first_word(rest) {
            let text = word.to_ascii_uppercase();
            let is_keyword = ["_", "LOOP_", "DATA_", "SAVE_"].iter().any(|k| text.starts_with(k));
            let (is_value, starts_line) = (is_quoted || !is_keyword, words.len() == count);
            words.push(Word { line, text, is_value, starts_line });
            rest = after;
        }
    }
    words
}

/// The first word of a line, whether it was in quotes, and the rest of the line.
fn first_word(line: &str) -> Option<(&str, bool, &str)> {
    let line = line.trim_start();
    let first = line.chars().next().filter(|&first| first != '#')?;
    // A quote ends a word only where a space follows, as in 'O5''.
    let is_closing =
        |&at: &usize| at > 0 && line[at + 1..].chars().next().is_none_or(char::is_whitespace);
    let closing =
        "'\"".contains(first).then(|| line.match_indices(first).map(|(at, _)| at).find(is_closing));
    Some(match closing.flatten() {
        Some(at) => (&line[1..at], true, &line[at + 1..]),
        None => {
            let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
            (word, false, rest)
        }
    })
}
