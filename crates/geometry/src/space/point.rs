//! Points, and how messages show them.

/// A point or a direction in space.
pub type Vec3 = nalgebra::Vector3<f64>;

/// A point to six significant digits, for messages.
pub fn show(point: &Vec3) -> String {
    let short = point.map(|x| format!("{x:.5e}").parse().unwrap_or(x));
    format!("({:?}, {:?}, {:?})", short.x, short.y, short.z)
}

/// A unit vector along no axis, diagonal or plane of symmetry that a body is likely to have.
pub const ASKEW: Vec3 = Vec3::new(0.48, 0.6, 0.64);
