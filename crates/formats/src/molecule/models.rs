//! The atoms of the first model of a PDB or PQR file, which may be several files joined end to end.

use super::reading::{Fault, Reading};
use super::records::{LATER_MODELS, Record, fields, is_decimal, without_serial};
use super::waters::is_water;
use crate::text::{numbered_lines, quote};

/// The columns of a record up to the end of its residue's number.
const NAME_COLUMNS: usize = 27;
/// A file with one model gives it this number.
const FIRST_MODEL: Model = Some(1);

/// The number on a MODEL record, if it has one.
type Model = Option<usize>;

/// Gives `visit` each ATOM or HETATM record of the first model, with its line. The text is in capitals.
///
/// The atoms between two END, ENDMDL or MODEL records are a *block*. A block is a later model if its
/// number says so, or if it repeats an earlier block. Otherwise it is a file that was joined on.
pub(super) fn for_each_atom<'a>(
    text: &'a str,
    reading: &mut Reading,
    mut visit: impl FnMut(usize, &'a str, &mut Reading) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut records = numbered_lines(text).map(|(line, text)| (line, Record::of(text)));
    // The first and the latest block that was read, and the latter's number.
    let (mut earlier, mut usual) = (Vec::new(), FIRST_MODEL);
    // The number of this block, and whether it is read, once its first atom is met.
    let (mut model, mut is_read) = (None, None);
    while let Some((line, record)) = records.next() {
        match record {
            Record::Atom(text) => {
                let is_read = *is_read.get_or_insert_with(|| {
                    let block = block(text, records.clone().map(|(_, record)| record));
                    if !earlier.is_empty() {
                        let is_later =
                            model.is_some_and(|own: Model| own.is_none() || own != usual);
                        if is_later
                            || earlier.iter().cloned().any(|old| repeats(block.clone(), old))
                        {
                            return false;
                        }
                        reading.remark(line, "read on past END, since other atoms follow it");
                    }
                    earlier.truncate(1);
                    earlier.push(block);
                    usual = model.unwrap_or(FIRST_MODEL);
                    true
                });
                match is_read {
                    true => visit(line, text, reading)?,
                    false => reading.remark(line, LATER_MODELS),
                }
            }
            Record::Model(number) => (model, is_read) = (Some(number), None),
            Record::End => (model, is_read) = (None, None),
            Record::Other => {}
            Record::Stub(text) if !earlier.is_empty() => {
                return Err((
                    line,
                    format!("{} looks like an atom that is cut short", quote(text)),
                ));
            }
            Record::Mistyped(text) => {
                let cause = "looks like an atom, but does not begin with ATOM or HETATM";
                return Err((line, format!("{} {cause}: correct or remove it", quote(text))));
            }
            Record::Stub(_) | Record::Unknown => {
                reading.remark(line, "left out lines that are no known record");
            }
        }
    }
    Ok(())
}

/// The atoms of a block, from its `first` and the records after that.
fn block<'a>(
    first: &'a str,
    rest: impl Iterator<Item = Record<'a>> + Clone,
) -> impl Iterator<Item = &'a str> + Clone {
    let rest = rest.take_while(|record| !matches!(record, Record::Model(_) | Record::End));
    let atom = |record| if let Record::Atom(text) = record { Some(text) } else { None };
    [first].into_iter().chain(rest.filter_map(atom))
}

/// Whether a block has the atoms of an earlier one. It may be cut short, and the frames of a
/// trajectory may differ in their waters.
fn repeats<'a>(
    block: impl Iterator<Item = &'a str>,
    mut earlier: impl Iterator<Item = &'a str>,
) -> bool {
    let is_of_water = |record| matches!(identity(record)[..], [name, residue, ..] if is_water(residue, [name].into_iter()));
    for (index, own) in block.enumerate() {
        let old = earlier.next();
        let is_same = |old: &str| {
            own.get(..NAME_COLUMNS).is_some_and(|names| old.starts_with(names))
                || identity(own) == identity(old)
        };
        if !old.is_some_and(is_same) {
            return index > 0 && (is_of_water(own) || old.is_some_and(is_of_water));
        }
    }
    true
}

/// The names of an atom and its residue, and its chain and residue's number, which every frame repeats.
fn identity(record: &str) -> Vec<&str> {
    let fields = fields(record);
    let names = without_serial(&fields);
    let has_chain = names.get(2).is_some_and(|third| third.chars().all(char::is_alphabetic));
    names.iter().take(3 + usize::from(has_chain)).take_while(|f| !is_decimal(f)).copied().collect()
}
