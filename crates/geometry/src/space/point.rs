//! Directions, and points between others.

use std::f64::consts::TAU;

use layerpot_base::Vec3;

/// A unit vector along no axis, diagonal or plane of symmetry that a body is likely to have.
pub const ASKEW: Vec3 = Vec3::new(0.48, 0.6, 0.64);

/// So many directions, evenly around a plane.
pub(crate) fn compass([first, second]: [Vec3; 2], count: u32) -> impl Iterator<Item = Vec3> {
    let turns = (0..count).map(move |k| (TAU * f64::from(k) / f64::from(count)).sin_cos());
    turns.map(move |(sin, cos)| cos * first + sin * second)
}

/// Two directions across a normal. The first is along `leaning`, if that has any length.
pub(crate) fn tangents(normal: Vec3, leaning: Vec3) -> [Vec3; 2] {
    let any = || normal.cross(&Vec3::ith(normal.iamin(), 1.0)).normalize();
    let first = leaning.try_normalize(1e-6).unwrap_or_else(any);
    [first, normal.cross(&first)]
}

/// The point just past where a segment comes to be `across` something, to a billionth of its length.
pub(crate) fn crossing(ends: [Vec3; 2], is_across: impl Fn(Vec3) -> bool) -> Vec3 {
    let halve = |[near, far]: [Vec3; 2], _| match near.lerp(&far, 0.5) {
        middle if is_across(middle) => [near, middle],
        middle => [middle, far],
    };
    (0..30).fold(ends, halve)[1]
}
