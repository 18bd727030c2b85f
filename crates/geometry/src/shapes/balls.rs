//! The atoms of a molecule, as balls.

use crate::space::{GeometryError, Vec3};

/// A centre and a radius.
pub(super) type Ball = (Vec3, f64);

/// Refuses atoms that make no molecule.
pub(super) fn check_atoms(atoms: &[Ball]) -> Result<(), GeometryError> {
    let is_bad = |(centre, radius): &Ball| {
        !((centre.norm() + radius * radius).is_finite() && *radius >= 0.0)
    };
    let cause = if let Some(index) = atoms.iter().position(is_bad) {
        format!(
            "atom {index} (counting from 0) needs a finite centre, and a finite radius of 0 or more"
        )
    } else if atoms.iter().all(|(_, radius)| *radius == 0.0) {
        "a molecule needs an atom with a radius above 0".into()
    } else {
        return Ok(());
    };
    Err(GeometryError::Shape(cause))
}
