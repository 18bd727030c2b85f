//! Which residues are waters. All names are in capitals.

/// The names of water in the PDB, and those of its models in AMBER, CHARMM, GROMACS, Desmond and
/// OpenMM. Several are also the PDB's codes for ligands.
#[rustfmt::skip]
const NAMES: [&str; 30] = [
    "HOH", "WAT", "H2O", "DOD", "D2O", "SOL", "OH2", "OHH", "HHO", "WTR", "WATR", "WATER", "HO4", "HO5",
    "T3P", "T4P", "T5P", "T3H", "T4E", "TP3", "TP4", "TP5", "TP3M", "TP4E", "SPE", "SPF", "FB3", "FB4",
    "PL3", "ST2",
];
/// The starts of whole families, as in TIP4P, SPCE, OPC3 and SWM4.
const FAMILIES: [&str; 4] = ["TIP", "SPC", "OPC", "SWM"];
/// The names that force fields keep for the atoms of water, whatever its residue is called.
const OWN_ATOMS: [&str; 3] = ["OW", "OW1", "HW1"];

/// Whether a residue with this name and these names of atoms is a water.
pub(super) fn is_water<'a>(
    residue: &str,
    mut atoms: impl Iterator<Item = &'a str> + Clone,
) -> bool {
    let is_named = NAMES.contains(&residue)
        || FAMILIES.iter().any(|family| residue.starts_with(family))
        || atoms.clone().any(|atom| OWN_ATOMS.contains(&atom));
    is_named && !atoms.any(|atom| atom.starts_with(['C', 'N', 'P', 'S']))
}
