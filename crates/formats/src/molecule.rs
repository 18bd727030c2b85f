//! Molecule files: PQR, PDB, XYZ and XYZR.

mod elements;
mod pdb;
mod pqr;
mod records;
mod xyz;

use std::path::Path;

use crate::table::read_table;
use crate::text::read_text;
use crate::{FileError, extension};

/// The largest coordinate or radius, in Å.
const MAX_LENGTH: f64 = 1e7;

/// One atom, in Å and electron charges.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Atom {
    /// Its centre.
    pub centre: [f64; 3],
    /// Its radius, from the file or else from its element.
    pub radius: f64,
    /// Its charge, which only PQR files have.
    pub charge: Option<f64>,
}

/// The atoms of a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Molecule {
    /// In the file's order.
    pub atoms: Vec<Atom>,
    /// What was left out or assumed.
    pub notes: Vec<String>,
}

/// A line's number, and what is wrong with it.
type Fault = (usize, String);

impl Molecule {
    /// The extensions that say a file is a molecule.
    pub const EXTENSIONS: [&str; 5] = ["pqr", "pdb", "ent", "xyz", "xyzr"];

    /// Reads a file, in the format that its extension names.
    pub fn read(path: &Path) -> Result<Self, FileError> {
        let mut reading = Reading::default();
        let mut notes = Vec::new();
        match &*extension(path) {
            "pqr" => pqr::read(&read_text(path)?, &mut reading),
            "pdb" | "ent" => pdb::read(&read_text(path)?, &mut reading),
            "xyz" => xyz::read(&read_text(path)?, &mut reading),
            "xyzr" => {
                let table = read_table(path, [&["x"], &["y"], &["z"], &["r", "radius", "radii"]])?;
                notes = table.notes;
                table.rows.into_iter().try_for_each(|(line, [x, y, z, radius])| {
                    reading.add(line, [x, y, z], radius, None)
                })
            }
            _ => {
                return Err(FileError::new(
                    path,
                    "a molecule's file must end in .pqr, .pdb, .xyz or .xyzr",
                ));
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

/// What a reader has found so far.
#[derive(Default)]
struct Reading {
    atoms: Vec<Atom>,
    /// Each kind of remark, with how many lines it applies to and the first of them.
    remarks: Vec<(String, usize, usize)>,
}

impl Reading {
    fn add(
        &mut self,
        line: usize,
        centre: [f64; 3],
        radius: f64,
        charge: Option<f64>,
    ) -> Result<(), Fault> {
        if radius < 0.0 {
            return Err((
                line,
                format!(
                    "the radius is {radius}, but cannot be negative: check the order of the columns"
                ),
            ));
        } else if !centre
            .into_iter()
            .chain([radius])
            .chain(charge)
            .all(|value| value.abs() <= MAX_LENGTH)
        {
            return Err((line, format!("every number must be finite, and within ±{MAX_LENGTH:e}")));
        }
        self.atoms.push(Atom { centre, radius, charge });
        Ok(())
    }

    /// Adds an atom with the standard radius of its element.
    fn add_element(
        &mut self,
        line: usize,
        centre: [f64; 3],
        element: &'static str,
    ) -> Result<(), Fault> {
        let radius = elements::radius(element).unwrap_or_else(|| {
            self.remark(
                line,
                &format!(
                    "{element} has no standard radius, so these atoms get {} Å",
                    elements::OTHER_RADIUS
                ),
            );
            elements::OTHER_RADIUS
        });
        self.add(line, centre, radius, None)
    }

    fn remark(&mut self, line: usize, what: &str) {
        match self.remarks.iter_mut().find(|(known, ..)| known == what) {
            Some((_, count, _)) => *count += 1,
            None => self.remarks.push((what.into(), 1, line)),
        }
    }
}
