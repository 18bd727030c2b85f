//! The atoms of an experimental structure, from a PDB or an mmCIF file: which of them are kept,
//! and their elements.

use std::collections::HashMap;

use super::elements::{self, UNKNOWN};
use super::names::{Alignment, Guess, guess, is_virtual};
use super::reading::{Fault, Reading};
use super::waters::is_water;

/// What the tables of alternate locations take for each atom that has one, at most: two entries of
/// about 100 bytes, in tables that double.
const LOCATION_BYTES: usize = 600;

/// The chain and the residue's number, in as many fields as the format has for them.
pub(super) type Residue<'a> = [&'a str; 4];

/// One atom. Its text is in capitals, and is empty where the file has none.
pub(super) struct Site<'a> {
    pub line: usize,
    pub name: &'a str,
    pub alignment: Alignment,
    /// The label of an alternate location.
    pub location: &'a str,
    pub residue_name: &'a str,
    pub residue: Residue<'a>,
    pub centre: [f64; 3],
    pub element: &'a str,
}

/// Adds all but waters, with each atom at one of its alternate locations.
/// `remedy` says where an element's symbol belongs in this format.
pub(super) fn add(sites: &[Site], remedy: &str, reading: &mut Reading) -> Result<(), Fault> {
    let located = || sites.iter().filter(|site| !site.location.is_empty());
    if let Some(first) = located().next() {
        reading.check(first.line, LOCATION_BYTES * located().count())?;
    }
    let locations = Locations::new(sites);
    for residue in sites.chunk_by(|a, b| (a.residue, a.residue_name) == (b.residue, b.residue_name))
    {
        let is_water = is_water(residue[0].residue_name, residue.iter().map(|site| site.name));
        for site in residue {
            if is_water {
                reading.remark(site.line, "left out the atoms of waters");
            } else if !locations.has(site) {
                reading.remark(site.line, "left out atoms at alternate locations after the first");
            } else {
                add_one(site, remedy, reading)?;
            }
        }
    }
    Ok(())
}

fn add_one(site: &Site, remedy: &str, reading: &mut Reading) -> Result<(), Fault> {
    let &Site { line, name, centre, .. } = site;
    if let Some(element) = elements::by_symbol(site.element) {
        return reading.add_element(line, centre, element);
    } else if is_virtual(name) {
        reading.remark(line, "left out lone pairs and other sites that are no atoms");
        return Ok(());
    }
    let Guess { element, rival } = guess(name, site.residue_name, site.alignment);
    let warning = match rival {
        Some(rival) => format!("guessed the element {element} from names that could be {rival}"),
        None if element != UNKNOWN && elements::is_placeholder(site.element) => {
            "guessed elements from names, where the file gives them as unknown".into()
        }
        None => return reading.add_element(line, centre, element),
    };
    reading.remark(line, &format!("{warning}; if that is wrong, {remedy}"));
    reading.add_element(line, centre, element)
}

/// The alternate location that is kept of each atom. It is its residue's first, or else its own first.
struct Locations<'a> {
    /// The first location of each residue, and the residue's name there.
    of_residues: HashMap<Residue<'a>, (&'a str, &'a str)>,
    of_atoms: HashMap<(Residue<'a>, &'a str), &'a str>,
}

impl<'a> Locations<'a> {
    fn new(sites: &[Site<'a>]) -> Self {
        let (mut of_residues, mut of_atoms) = (HashMap::new(), HashMap::new());
        for (index, site) in sites.iter().enumerate().filter(|(_, site)| !site.location.is_empty())
        {
            let key = (site.residue, site.name);
            let first =
                of_residues.entry(site.residue).or_insert((site.location, site.residue_name));
            // Some programs give no label to an atom's first location.
            let before = sites[..index].last().filter(|other| (other.residue, other.name) == key);
            let kept = of_atoms.entry(key).or_insert(before.unwrap_or(site).location);
            if site.location == first.0 && !kept.is_empty() {
                *kept = site.location;
            }
        }
        Self { of_residues, of_atoms }
    }

    /// A residue may be another amino acid at its later locations, and then none of those atoms is kept.
    fn has(&self, site: &Site<'a>) -> bool {
        site.location.is_empty() || {
            let (first, residue_name) = self.of_residues[&site.residue];
            self.of_atoms[&(site.residue, site.name)] == site.location
                && (site.location == first || site.residue_name == residue_name)
        }
    }
}
