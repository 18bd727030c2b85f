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
/// The columns that are used if they are there, each with those that may stand in for it.
const COLUMNS: [&[&str]; 10] = [
    &["GROUP_PDB"],
    &["PDBX_PDB_MODEL_NUM"],
    &["TYPE_SYMBOL"],
    &["LABEL_ATOM_ID", "AUTH_ATOM_ID"],
    &["LABEL_ALT_ID"],
    &["LABEL_COMP_ID", "AUTH_COMP_ID"],
    &["LABEL_ASYM_ID", "AUTH_ASYM_ID"],
    &["LABEL_SEQ_ID"],
    &["AUTH_SEQ_ID"],
    &["PDBX_PDB_INS_CODE"],
];
const CRYSTAL: &str = "this is a crystal's CIF file, with fractional coordinates, and not mmCIF: \
    export one molecule from it as .xyz";

/// A word of the file, with its line.
#[derive(Clone, Copy)]
struct Word<'a> {
    line: usize,
    text: &'a str,
    /// Whether it is data, and not a tag or a keyword.
    is_value: bool,
    starts_line: bool,
}

/// The text is in capitals.
pub(super) fn read(text: &str, reading: &mut Reading) -> Result<(), Fault> {
    let is_column = |word: &Word| !word.is_value && word.text.starts_with(TABLE);
    let mut rest = words(text).skip_while(|word| !is_column(word)).peekable();
    // A loop has all its tags and then its rows. A single row may have each value after its tag.
    let (mut tags, mut row) = (Vec::new(), Vec::new());
    let is_loop = rest.clone().nth(1).is_some_and(|word| is_column(&word));
    while let Some(word) = rest.next_if(|word| is_column(word) || (word.is_value && !is_loop)) {
        reading.push(word.line, if word.is_value { &mut row } else { &mut tags }, word)?;
    }
    if tags.is_empty() {
        let fractional = words(text).find(|word| word.text == "_ATOM_SITE_FRACT_X");
        return fractional.map_or(Ok(()), |word| Err((word.line, CRYSTAL.into())));
    }
    let mut table = Table::new(&tags)?;
    // Rows may share a line or run over several. If one is faulty, it may be that an earlier one has
    // lost a value: most likely the one before the first row that starts within a line.
    let (mut suspect, mut previous) = (None, None);
    let misfit =
        |line| (line, format!("this row or one near it does not have {} values", tags.len()));
    loop {
        while let Some(word) = rest.next_if(|word| word.is_value && row.len() < tags.len()) {
            reading.push(word.line, &mut row, word)?;
        }
        let Some(&Word { line, starts_line, .. }) = row.first() else { break };
        suspect = suspect.or(previous.filter(|_| !starts_line));
        if row.len() != tags.len() {
            return Err(misfit(suspect.unwrap_or(line)));
        }
        let site = table.site(&row).map_err(|fault| match suspect {
            Some(suspect) if (rest.clone().take_while(|w| w.is_value).count() % tags.len()) > 0 => {
                misfit(suspect)
            }
            _ => fault,
        })?;
        match site {
            Some(site) => reading.push(line, &mut table.sites, site)?,
            None => reading.remark(line, LATER_MODELS),
        }
        previous = Some(line);
        row.clear();
    }
    if let Some(word) = rest.find(is_column) {
        reading.remark(word.line, "left out the atoms of blocks after the first");
    }
    sites::add(&table.sites, "put its symbol in a column _atom_site.type_symbol", reading)
}

/// The places of the columns, and the atoms so far.
struct Table<'a> {
    centre: [usize; 3],
    others: [Option<usize>; COLUMNS.len()],
    first_model: Option<&'a str>,
    sites: Vec<Site<'a>>,
}

impl<'a> Table<'a> {
    fn new(tags: &[Word]) -> Result<Self, Fault> {
        let place = |name: &&str| tags.iter().position(|tag| tag.text[TABLE.len()..] == **name);
        let needed = |name: &str| {
            place(&name).ok_or_else(|| (tags[0].line, format!("this table has no column {name}")))
        };
        let centre = [needed("CARTN_X")?, needed("CARTN_Y")?, needed("CARTN_Z")?];
        let others = COLUMNS.map(|names| names.iter().find_map(place));
        Ok(Self { centre, others, first_model: None, sites: Vec::new() })
    }

    /// The atom of a row, unless it is in a later model.
    fn site(&mut self, row: &[Word<'a>]) -> Result<Option<Site<'a>>, Fault> {
        let field = |at: Option<usize>| {
            at.map(|at| row[at].text).filter(|text| !["?", "."].contains(text)).unwrap_or("")
        };
        let [group, model, element, name, location, residue_name, residue @ ..] =
            self.others.map(field);
        let line = row[0].line;
        if !model.chars().all(|c| c.is_ascii_digit()) {
            return Err((
                line,
                format!("expected the number of a model, but found {}", quote(model)),
            ));
        } else if !row[0].starts_line && !["", "ATOM", "HETATM"].contains(&group) {
            return Err((line, format!("expected ATOM or HETATM, but found {}", quote(group))));
        } else if *self.first_model.get_or_insert(model) != model {
            return Ok(None);
        }
        let [x, y, z] = self.centre.map(|at| {
            // Any uncertainty follows in parentheses.
            let Word { line, text, .. } = row[at];
            number(text.split('(').next().unwrap_or(""))
                .ok_or_else(|| (line, format!("expected a coordinate, but found {}", quote(text))))
        });
        let (alignment, centre) = (Alignment::Unknown, [x?, y?, z?]);
        let element = element.trim_end_matches(|c: char| !c.is_alphabetic());
        Ok(Some(Site { line, name, alignment, location, residue_name, residue, centre, element }))
    }
}

fn words(text: &str) -> impl Iterator<Item = Word<'_>> + Clone {
    // The lines from one ; to the next are one value.
    let lines = (1..).zip(text.lines()).scan(false, |is_in_text, (line, text)| {
        *is_in_text ^= text.starts_with(';');
        Some(match (text.strip_prefix(';'), *is_in_text) {
            (Some(_), true) => (line, "?"),
            (None, true) => (line, ""),
            (rest, false) => (line, rest.unwrap_or(text)),
        })
    });
    lines.flat_map(|(line, mut rest)| {
        (0..).map_while(move |index: usize| {
            let (text, is_quoted, after) = first_word(rest)?;
            let is_keyword =
                ["_", "LOOP_", "DATA_", "SAVE_", "STOP_"].iter().any(|k| text.starts_with(k));
            rest = after;
            Some(Word { line, text, is_value: is_quoted || !is_keyword, starts_line: index == 0 })
        })
    })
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
