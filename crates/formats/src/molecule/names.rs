//! The element of an atom, from its name and that of its residue. All names are in capitals.
//!
//! Many names fit two elements: CA is a protein's α carbon, and also calcium.

use super::elements::{UNKNOWN, by_symbol};

/// Ions whose names are not their symbols: those of CHARMM, then AMBER, then the PDB.
#[rustfmt::skip]
const IONS: [(&str, &str); 16] = [
    ("SOD", "Na"), ("POT", "K"), ("CLA", "Cl"), ("CAL", "Ca"), ("CES", "Cs"), ("LIT", "Li"),
    ("RUB", "Rb"), ("BAR", "Ba"), ("IP", "Na"), ("CIP", "Na"), ("IM", "Cl"), ("CIM", "Cl"),
    ("C0", "Ca"), ("IOD", "I"), ("YT3", "Y"), ("CUA", "Cu"),
];

/// Residues of proteins and nucleic acids, with the variants of force fields. The first letter of
/// each of their atoms is its element.
const POLYMER_RESIDUES: &str = "ALA ARG ASN ASP CYS GLN GLU GLY HIS ILE LEU LYS MET PHE PRO SER THR \
    TRP TYR VAL HID HIE HIP HSD HSE HSP CYX CYM ASH GLH LYN HYP ACE NME SEP TPO PTR UNK A C G U DA DC \
    DG DT ADE CYT GUA THY URA";

/// Elements that are far more common than any whose symbol has one letter more.
const ORGANIC: &str = "HCNOSP";
/// Letters that give an atom's place in a residue or a ring, as in CD, NE or PB.
const PLACES: &str = "ABDEGH";
/// Symbols that seldom mean their element when more letters follow, as in UNK or VS.
const RARE: &str = "KUVWY";
/// Names of atoms that are unknown, though they start with a symbol.
const PLACEHOLDERS: [&str; 7] = ["DU", "DUM", "DUMMY", "ATOM", "ATM", "HET", "BB"];
/// Names of the massless sites of force fields, which a number or a place may follow.
const VIRTUAL_SITES: [&str; 6] = ["LP", "EP", "MW", "MCH", "MNH", "DRUD"];

/// What the column in which a name starts says of its symbol.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Alignment {
    OneLetter,
    TwoLetters,
    Unknown,
}

/// An element, and another that the name may well mean.
pub(super) struct Guess {
    pub element: &'static str,
    pub rival: Option<&'static str>,
}

pub(super) fn is_virtual(name: &str) -> bool {
    VIRTUAL_SITES.iter().any(|site| name.starts_with(site))
}

pub(super) fn guess(name: &str, residue: &str, alignment: Alignment) -> Guess {
    let sure = |element| Guess { element, rival: None };
    let is_free_ion = name.ends_with(['+', '-']) || ["ION", "IONS"].contains(&residue);
    if let Some(ion) = ion(name).filter(|&ion| is_free_ion || self::ion(residue) == Some(ion)) {
        return sure(ion);
    }
    let name = name.trim_start_matches(|c: char| c.is_ascii_digit());
    let letters = name.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("");
    if residue == "UNX" || PLACEHOLDERS.contains(&letters) {
        return sure(UNKNOWN);
    }
    let [one, two] = [1, 2].map(|letters| name.get(..letters).and_then(by_symbol));
    let is_organic = one.is_some_and(|one| ORGANIC.contains(one));
    if is_organic && POLYMER_RESIDUES.split(' ').any(|known| known == residue) {
        return sure(one.unwrap_or(UNKNOWN));
    }
    let (Some(one), Some(two)) = (one, two) else {
        let rival = ion(name).filter(|_| name.len() > 2 && name != "CAL");
        let element = one.or(two).unwrap_or(UNKNOWN);
        let is_partial = !is_organic && element != UNKNOWN && letters.len() > element.len();
        return match rival.filter(|rival| *rival != element) {
            None if is_partial && RARE.contains(element) => sure(UNKNOWN),
            None if is_partial => Guess { element, rival: Some("another") },
            rival => Guess { element, rival },
        };
    };

    let (is_bare, is_early) = (name.len() == 2, alignment == Alignment::TwoLetters);
    let has_more_letters = name[2..].starts_with(|c: char| c.is_ascii_alphabetic());
    let (is_long, is_sure) = if ["Cl", "Br", "Fe"].contains(&two) || residue == "MSE" && two == "Se"
    {
        (is_early || !has_more_letters || two != "Fe", is_early || !has_more_letters)
    } else if one == "H" {
        // Programs start a hydrogen's name early whenever it might have four characters.
        (is_early && is_bare, !is_early)
    } else if is_organic && PLACES.contains(&name[1..2]) && two != "Se" {
        (is_early, is_early || alignment == Alignment::OneLetter || !is_bare)
    } else {
        let is_common = !["Co", "Cs", "Cm", "Cf", "No", "Np", "Os", "Po", "Sc"].contains(&two);
        (is_early || (is_common && !has_more_letters), is_early || has_more_letters)
    };
    // With more letters, the first is taken for the symbol only because it is usually an organic one.
    let is_sure = is_sure && (is_long || is_organic);
    let (element, rival) = if is_long { (two, one) } else { (one, two) };
    Guess { element, rival: (!is_sure).then_some(rival) }
}

/// The element of an ion with this name, such as SOD, NA+ or ZN2.
fn ion(name: &str) -> Option<&'static str> {
    let symbol = name.trim_matches(|c: char| c.is_ascii_digit() || c == '+' || c == '-');
    let listed = IONS.iter().find(|(known, _)| *known == name || *known == symbol);
    listed.map(|(_, element)| *element).or_else(|| by_symbol(symbol))
}
