//! PDB: the first model and the first of any alternate locations, without waters.

use std::collections::HashMap;

use super::records::{Record, WATERS, fields, for_each_atom, is_decimal};
use super::{Fault, Reading, elements};
use crate::text::{number, quote};

/// The fields of an atom record that matter here.
struct Site<'a> {
    name: &'a str,
    /// Whether the name's place shows that it starts with a symbol of two letters.
    has_long_symbol: bool,
    location: &'a str,
    residue_name: &'a str,
    /// The chain and the residue's number.
    residue: String,
    centre: [f64; 3],
    element: &'a str,
}

pub(super) fn read(text: &str, reading: &mut Reading) -> Result<(), Fault> {
    let mut first_locations: HashMap<String, String> = HashMap::new();
    for_each_atom(text, reading, |Record { line, text, is_standard }, reading| {
        let site = Site::by_columns(text).or_else(|| Site::by_fields(text)).ok_or_else(|| {
            (line, format!("this record needs x, y and z in columns 31 to 54, but is cut short or mistyped: {}", quote(text)))
        })?;
        if WATERS.contains(&site.residue_name) {
            reading.remark(line, "left out the atoms of waters");
        } else if !site.location.is_empty()
            && first_locations.entry(site.residue.clone()).or_insert(site.location.into())
                != site.location
        {
            reading.remark(line, "left out atoms at alternate locations after the first");
        } else {
            let unknown = || {
                (
                    line,
                    format!(
                        "cannot tell the element of atom {}: put its symbol in columns 77 and 78",
                        quote(site.name)
                    ),
                )
            };
            reading.add_element(
                line,
                site.centre,
                site.element(is_standard).ok_or_else(unknown)?,
            )?;
        }
        Ok(())
    })
}

impl<'a> Site<'a> {
    fn by_columns(text: &'a str) -> Option<Self> {
        let column = |first: usize, last: usize| {
            text.get(first - 1..last.min(text.len())).unwrap_or("").trim()
        };
        let is_aligned = !text.contains('\t')
            && text.len() >= 54
            && [35, 43, 51].iter().all(|&at| column(at, at) == ".");
        is_aligned.then_some(())?;
        // A name of four characters, such as HG11, has to start early.
        let is_hydrogen = column(13, 16).len() == 4 && column(13, 13) == "H";
        Some(Self {
            name: column(13, 16),
            has_long_symbol: !(column(13, 13).is_empty() || is_hydrogen),
            location: column(17, 17),
            residue_name: column(18, 21),
            residue: column(22, 27).into(),
            centre: [number(column(31, 38))?, number(column(39, 46))?, number(column(47, 54))?],
            element: column(77, 78),
        })
    }

    /// For a record that has lost its alignment. All its numbers must then have three decimals.
    fn by_fields(text: &'a str) -> Option<Self> {
        let mut fields = fields(text);
        // A serial number of five digits touches HETATM.
        fields.drain(
            ..if fields.first()?.ends_with(|c: char| c.is_ascii_digit()) {
                1
            } else {
                2.min(fields.len())
            },
        );
        let (names, numbers) = fields.split_at(fields.iter().position(|field| is_decimal(field))?);
        let ([name, residue_name, residue @ ..], [x, y, z, rest @ ..]) = (names, numbers) else {
            return None;
        };
        let coordinate = |field: &str| {
            number(field).filter(|_| {
                field.split_once(['.', ',']).is_some_and(|(_, digits)| digits.len() >= 3)
            })
        };
        let is_located =
            residue_name.len() == 4 && residue_name.is_ascii() && !WATERS.contains(residue_name);
        let (location, residue_name) = residue_name.split_at(usize::from(is_located));
        Some(Self {
            name,
            has_long_symbol: *name == residue_name,
            location,
            residue_name,
            residue: residue.concat(),
            centre: [coordinate(x)?, coordinate(y)?, coordinate(z)?],
            element: rest.last().map_or("", |last| {
                last.trim_end_matches(|c: char| c.is_ascii_digit() || "+-".contains(c))
            }),
        })
    }

    /// From its own field, or else from the atom's name, where CA in a residue is a carbon.
    fn element(&self, is_standard: bool) -> Option<&'static str> {
        let letters = self.name.trim_start_matches(|c: char| c.is_ascii_digit());
        let is_long = self.has_long_symbol && (!is_standard || self.name == self.residue_name);
        let from_name = |len: usize| elements::by_symbol(letters.get(..len)?);
        elements::by_symbol(self.element)
            .or_else(|| from_name(2).filter(|_| is_long))
            .or_else(|| from_name(1))
    }
}
