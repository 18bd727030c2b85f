//! Molecule files: PQR, PDB, mmCIF, XYZ and XYZR.

mod cif;
mod elements;
mod models;
mod names;
mod pdb;
mod pqr;
mod reading;
mod records;
mod sites;
mod waters;
mod xyz;

use std::path::Path;

use layerpot_memory::Allowance;

pub use self::reading::Atom;
use self::reading::Reading;
use crate::bytes::cannot_read;
use crate::error::FileError;
use crate::format::Format;
use crate::table::{Wanted, read_table};
use crate::text::{SPLITTING_BYTES, read_text};

const XYZR: Wanted<4> =
    Wanted { names: [&["x"], &["y"], &["z"], &["r", "radius", "radii"]], has_serials: true };

/// The atoms of a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Molecule {
    /// In the file's order.
    pub atoms: Vec<Atom>,
    /// What was left out or assumed.
    pub notes: Vec<String>,
}

impl Molecule {
    /// The usual extensions of a molecule's file. [`Molecule::read`] also takes .cif, .mmcif and
    /// .extxyz, and any of these followed by .gz.
    pub const EXTENSIONS: [&str; 5] = ["pqr", "pdb", "ent", "xyz", "xyzr"];

    /// Reads a file, in the format that its extension names.
    pub fn read(path: &Path) -> Result<Self, FileError> {
        read_molecule(path, Allowance::FREE)
    }

    /// The sum of the charges, if there are any.
    pub fn charge(&self) -> Option<f64> {
        self.atoms.iter().map(|atom| atom.charge).sum()
    }
}

/// [`Molecule::read`], unless that takes more memory than is allowed.
pub fn read_molecule(path: &Path, allowance: Allowance) -> Result<Molecule, FileError> {
    let mut reading = Reading::new(allowance);
    let mut notes = Vec::new();
    match Format::of(path) {
        Some(Format::Pqr) => pqr::read(&in_capitals(read_records(path, allowance)?), &mut reading),
        Some(Format::Pdb) => pdb::read(&in_capitals(read_records(path, allowance)?), &mut reading),
        Some(Format::Cif) => cif::read(&in_capitals(read_text(path, allowance)?), &mut reading),
        Some(Format::Xyz) => xyz::read(&read_records(path, allowance)?, &mut reading),
        Some(Format::Xyzr) => {
            let table = read_table(path, &XYZR, allowance)?;
            notes = table.notes;
            table.rows.into_iter().try_for_each(|(line, [x, y, z, radius])| {
                reading.add(line, [x, y, z], radius, None)
            })
        }
        Some(Format::Array | Format::Mesh(_)) | None => {
            let has_atoms = |format| !matches!(format, Format::Array | Format::Mesh(_));
            return Err(Format::refusal(path, "a molecule", has_atoms));
        }
    }
    .map_err(|(line, cause)| FileError::at(path, line, cause))?;

    let show = |(what, count, first): &(String, usize, usize)| {
        format!("{}: {what} ({count}, from line {first})", path.display())
    };
    notes.extend(reading.remarks.iter().map(show));
    if reading.atoms.is_empty() {
        let others =
            if notes.is_empty() { String::new() } else { format!("; {}", notes.join("; ")) };
        return Err(FileError::new(
            path,
            format_args!(
                "it has no atoms: check that it is in the format that its extension names{others}"
            ),
        ));
    }
    Ok(Molecule { atoms: reading.atoms, notes })
}

/// The text of a file, if its longest line can be split into fields.
fn read_records(path: &Path, allowance: Allowance) -> Result<String, FileError> {
    let text = read_text(path, allowance)?;
    let longest = text.lines().map(str::len).max().unwrap_or(0);
    allowance.check(SPLITTING_BYTES * longest).map_err(|cause| cannot_read(path, cause))?;
    Ok(text)
}

fn in_capitals(mut text: String) -> String {
    text.make_ascii_uppercase();
    text
}
