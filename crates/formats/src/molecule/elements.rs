//! Chemical symbols, and van der Waals radii.

/// By atomic number, from 1.
const SYMBOLS: &str = "H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn \
    Ga Ge As Se Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu \
    Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm \
    Bk Cf Es Fm Md No Lr";

/// In Å: Bondi, J. Phys. Chem. 68 (1964), 441, with the other main-group elements from Mantina
/// et al., J. Phys. Chem. A 113 (2009), 5806.
#[rustfmt::skip]
const RADII: [(&str, f64); 54] = [
    ("H", 1.20), ("C", 1.70), ("N", 1.55), ("O", 1.52), ("S", 1.80), ("P", 1.80), ("He", 1.40),
    ("Li", 1.82), ("Be", 1.53), ("B", 1.92), ("F", 1.47), ("Ne", 1.54), ("Na", 2.27), ("Mg", 1.73),
    ("Al", 1.84), ("Si", 2.10), ("Cl", 1.75), ("Ar", 1.88), ("K", 2.75), ("Ca", 2.31), ("Ni", 1.63),
    ("Cu", 1.40), ("Zn", 1.39), ("Ga", 1.87), ("Ge", 2.11), ("As", 1.85), ("Se", 1.90), ("Br", 1.85),
    ("Kr", 2.02), ("Rb", 3.03), ("Sr", 2.49), ("Pd", 1.63), ("Ag", 1.72), ("Cd", 1.58), ("In", 1.93),
    ("Sn", 2.17), ("Sb", 2.06), ("Te", 2.06), ("I", 1.98), ("Xe", 2.16), ("Cs", 3.43), ("Ba", 2.68),
    ("Pt", 1.75), ("Au", 1.66), ("Hg", 1.55), ("Tl", 1.96), ("Pb", 2.02), ("Bi", 2.07), ("Po", 1.97),
    ("At", 2.02), ("Rn", 2.20), ("Fr", 3.48), ("Ra", 2.83), ("U", 1.86),
];

/// For the metals that those tables lack, and for an unknown element.
pub(super) const OTHER_RADIUS: f64 = 2.0;
/// The symbol of an unknown element.
pub(super) const UNKNOWN: &str = "X";

/// Whether a symbol stands for an unknown element.
pub(super) fn is_placeholder(symbol: &str) -> bool {
    ["X", "XX", "DU", "UN", "Q", "*"].iter().any(|known| known.eq_ignore_ascii_case(symbol))
}

/// The element with this symbol, in any letter case. Deuterium is hydrogen.
pub(super) fn by_symbol(symbol: &str) -> Option<&'static str> {
    let symbol = if symbol.eq_ignore_ascii_case("D") { "H" } else { symbol };
    SYMBOLS.split(' ').find(|known| known.eq_ignore_ascii_case(symbol))
}

pub(super) fn by_number(number: usize) -> Option<&'static str> {
    SYMBOLS.split(' ').nth(number.checked_sub(1)?)
}

pub(super) fn radius(element: &str) -> Option<f64> {
    RADII.iter().find(|(known, _)| *known == element).map(|(_, radius)| *radius)
}
