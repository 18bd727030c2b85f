//! Points, and how messages show them.

/// A point or a direction in space.
pub type Vec3 = nalgebra::Vector3<f64>;

/// A point to six significant digits, for messages.
pub fn show(point: &Vec3) -> String {
    let short = point.map(|x| format!("{x:.5e}").parse().unwrap_or(x));
    format!("({:?}, {:?}, {:?})", short.x, short.y, short.z)
}
