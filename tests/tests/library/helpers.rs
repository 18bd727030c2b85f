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

/// The cube from the origin to (1, 1, 1).
pub fn cube_mesh() -> Surface {
    let corner = |k: usize| Vec3::from_fn(|axis, _| (k >> axis & 1) as f64);
    let sides =
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [1, 3, 7, 5], [3, 2, 6, 7], [2, 0, 4, 6]];
    Surface::from_mesh(&(0..8).map(corner).collect::<Vec<_>>(), sides).unwrap()
}
