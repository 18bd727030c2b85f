//! The atoms of an experimental structure, from a PDB or an mmCIF file: which of them are kept,
//! and their elements.

use std::collections::HashMap;

use super::names::{Alignment, Guess, guess};
use super::reading::{Fault, Reading};
use super::{elements, records::WATERS};
use crate::text::quote;

/// One atom. Its text is in capitals, and is empty where the file has none.
pub(super) struct Site {
    pub line: usize,
    pub name: String,
    pub alignment: Alignment,
    /// The label of an alternate location.
    pub location: String,
    pub residue_name: String,
    /// The chain and the residue's number.
    pub residue: String,
    pub centre: [f64; 3],
    pub element: String,
}

/// Adds all but waters, and but the alternate locations of a residue after its first.
/// `remedy` says where an element's symbol belongs in this format.
pub(super) fn add(sites: &[Site], remedy: &str, reading: &mut Reading) -> Result<(), Fault> {
    let mut first_locations = HashMap::new();
    for site @ Site { line, name, location, .. } in sites {
        if WATERS.contains(&&*site.residue_name) {
            reading.remark(*line, "left out the atoms of waters");
        } else if !location.is_empty()
            && *first_locations.entry(&site.residue).or_insert(location) != location
        {
            reading.remark(*line, "left out atoms at alternate locations after the first");
        } else {
            let unknown =
                || (*line, format!("cannot tell the element of atom {}: {remedy}", quote(name)));
            let Guess { element, rival } = elements::by_symbol(&site.element)
                .map(|element| Guess { element, rival: None })
                .or_else(|| guess(name, &site.residue_name, site.alignment))
                .ok_or_else(unknown)?;
            if let Some(rival) = rival {
                let doubt =
                    format!("guessed the element {element} from names that could be {rival}");
                reading.remark(*line, &format!("{doubt}; if that is wrong, {remedy}"));
            }
            reading.add_element(*line, site.centre, element)?;
        }
    }
    Ok(())
}
