//! The places that a message names.

use layerpot::Vec3;

/// The points that a message names.
pub fn places(message: &str) -> Vec<Vec3> {
    let point = |text: &str| {
        let numbers = text.split_once(')')?.0.split(", ").map(|word| word.parse().ok());
        Some(Vec3::from_vec(numbers.collect::<Option<_>>()?))
    };
    message.split("at (").skip(1).filter_map(point).collect()
}

/// Whether a message names a point within `reach` of `place`.
pub fn names_place(message: &str, place: [f64; 3], reach: f64) -> bool {
    places(message).iter().any(|x| (x - Vec3::from(place)).norm() < reach)
}
