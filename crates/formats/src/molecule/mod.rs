//! Molecule files: PQR, PDB, mmCIF, XYZ and XYZR.

mod cif;
mod elements;
mod names;
mod pdb;
mod pqr;
mod reading;
mod records;
mod sites;
mod xyz;

use std::path::Path;

pub use self::reading::Atom;
use self::reading::Reading;
use crate::error::FileError;
use crate::format::Format;
use crate::table::{Wanted, read_table};
use crate::text::read_text;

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
        let mut reading = Reading::default();
        let mut notes = Vec::new();
        match Format::of(path) {
            Some(Format::Pqr) => pqr::read(&read_text(path)?, &mut reading),
            Some(Format::Pdb) => pdb::read(&read_text(path)?, &mut reading),
            Some(Format::Cif) => cif::read(&read_text(path)?, &mut reading),
            Some(Format::Xyz) => xyz::read(&read_text(path)?, &mut reading),
            Some(Format::Xyzr) => {
                let table = read_table(path, &XYZR)?;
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
        Ok(Self { atoms: reading.atoms, notes })
    }

    /// The sum of the charges, if there are any.
    pub fn charge(&self) -> Option<f64> {
        self.atoms.iter().map(|atom| atom.charge).sum()
    }
}
