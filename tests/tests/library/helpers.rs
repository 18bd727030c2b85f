//! What the tests of the library share.

#[path = "../common/archives.rs"]
mod archives;
#[path = "../common/compare.rs"]
mod compare;
#[path = "../common/places.rs"]
mod places;

use layerpot::{Surface, Vec3};

pub use archives::*;
pub use compare::*;
pub use places::*;

pub fn formula(text: &str) -> Surface {
    Surface::from_formula(text, None).unwrap()
}

/// The box between two corners.
pub fn box_mesh(min: [f64; 3], max: [f64; 3]) -> Surface {
    let corner = |k: usize| Vec3::from_fn(|axis, _| [min, max][k >> axis & 1][axis]);
    let sides =
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [1, 3, 7, 5], [3, 2, 6, 7], [2, 0, 4, 6]];
    Surface::from_mesh(&(0..8).map(corner).collect::<Vec<_>>(), sides).unwrap()
}

/// The cube from the origin to (1, 1, 1).
pub fn cube_mesh() -> Surface {
    box_mesh([0.0; 3], [1.0; 3])
}

/// A unit square around the z axis, from a `height` upwards. With no `thickness` it is a sheet.
pub fn plate(height: f64, thickness: f64) -> Surface {
    if thickness > 0.0 {
        return box_mesh([-0.5, -0.5, height], [0.5, 0.5, height + thickness]);
    }
    let corners = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]];
    Surface::from_mesh(&corners.map(|[x, y]| Vec3::new(x, y, height)), [[0, 1, 2, 3]]).unwrap()
}

/// Two of those, with a `gap` between them around z = 0.
pub fn two_plates(thickness: f64, gap: f64) -> Surface {
    Surface::union(&[-gap / 2.0 - thickness, gap / 2.0].map(|height| plate(height, thickness)))
        .unwrap()
}

/// The exterior problem with these conditions.
pub fn around(surface: &Surface, conditions: &[&str]) -> layerpot::Laplace {
    let conditions = conditions.iter().map(|text| text.parse().unwrap());
    layerpot::Laplace::new(surface, conditions).on(layerpot::Side::Exterior)
}
