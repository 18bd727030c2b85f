//! Axis-aligned boxes.

use serde::{Deserialize, Serialize};

use crate::point::Vec3;

/// A closed box with faces parallel to the axes.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub struct Aabb {
    /// The corner with the least coordinates.
    pub min: Vec3,
    /// The corner with the greatest coordinates.
    pub max: Vec3,
}

impl Aabb {
    /// The box that reaches `half_size` each way from `centre`.
    #[inline]
    pub fn around(centre: Vec3, half_size: Vec3) -> Self {
        Self { min: centre - half_size, max: centre + half_size }
    }

    /// The least box that holds all the points.
    pub fn enclosing(points: impl IntoIterator<Item = Vec3>) -> Self {
        let empty = Self::around(Vec3::zeros(), Vec3::repeat(f64::NEG_INFINITY));
        points.into_iter().fold(empty, |b, p| Self { min: b.min.inf(&p), max: b.max.sup(&p) })
    }

    /// The middle of the box.
    #[inline]
    pub fn centre(&self) -> Vec3 {
        (self.min + self.max) / 2.0
    }

    /// The lengths of the sides.
    #[inline]
    pub fn size(&self) -> Vec3 {
        self.max - self.min
    }

    /// The box with every face moved out by `margin`.
    #[inline]
    pub fn grown(&self, margin: f64) -> Self {
        Self { min: self.min.add_scalar(-margin), max: self.max.add_scalar(margin) }
    }

    /// The least box that holds this one and another.
    #[inline]
    pub fn joined(&self, other: &Self) -> Self {
        Self { min: self.min.inf(&other.min), max: self.max.sup(&other.max) }
    }

    /// Whether `point` is in the box or on it.
    #[inline]
    pub fn contains(&self, point: Vec3) -> bool {
        self.min <= point && point <= self.max
    }

    /// The distance between two boxes, which is zero if they meet.
    #[inline]
    pub fn gap(&self, other: &Self) -> f64 {
        (self.min - other.max).sup(&(other.min - self.max)).sup(&Vec3::zeros()).norm()
    }
}
