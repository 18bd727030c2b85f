//! Axis-aligned boxes.

use super::error::GeometryError;
use super::point::Vec3;

/// A closed box with faces parallel to the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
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
    pub fn centre(&self) -> Vec3 {
        (self.min + self.max) / 2.0
    }

    /// The lengths of the sides.
    pub fn size(&self) -> Vec3 {
        self.max - self.min
    }

    /// The box with every face moved out by `margin`.
    pub fn grown(&self, margin: f64) -> Self {
        Self { min: self.min.add_scalar(-margin), max: self.max.add_scalar(margin) }
    }

    /// The least box that holds this one and another.
    pub fn joined(&self, other: &Self) -> Self {
        Self { min: self.min.inf(&other.min), max: self.max.sup(&other.max) }
    }

    /// The part of this box that is in another, if they meet.
    pub(crate) fn shared_with(&self, other: &Self) -> Option<Self> {
        let shared = Self { min: self.min.sup(&other.min), max: self.max.inf(&other.max) };
        (shared.size().min() >= 0.0).then_some(shared)
    }

    /// A cube that holds this box. Halving it again and again never gives a plane of symmetry of the
    /// box, where a formula's slopes may be undefined.
    pub(crate) fn askew_cube(&self) -> Self {
        let size = self.size().max();
        let centre = self.centre() + size * Vec3::new(0.0271, 0.0414, 0.0732);
        Self::around(centre, Vec3::repeat(0.6 * size))
    }

    /// Refuses a box that is empty, flat or infinite.
    pub(crate) fn check(&self) -> Result<(), GeometryError> {
        let cause = "a box must be finite, with x0 < x1, y0 < y1 and z0 < z1";
        let is_sound = self.min < self.max && self.size().sum().is_finite();
        if is_sound { Ok(()) } else { Err(GeometryError::Shape(cause.into())) }
    }

    /// Bit i of `index` chooses the upper end of axis i.
    #[inline]
    fn corner(&self, index: usize) -> Vec3 {
        let end =
            |axis: usize| if index >> axis & 1 == 1 { self.max[axis] } else { self.min[axis] };
        Vec3::new(end(0), end(1), end(2))
    }

    pub(crate) fn corners(self) -> impl Iterator<Item = Vec3> {
        (0..8).map(move |index| self.corner(index))
    }

    /// The eighth of the box that holds a corner.
    #[inline]
    pub(crate) fn octant(&self, index: usize) -> Self {
        let (corner, centre) = (self.corner(index), self.centre());
        Self { min: corner.inf(&centre), max: corner.sup(&centre) }
    }

    pub(crate) fn octants(self) -> impl Iterator<Item = Self> {
        (0..8).map(move |index| self.octant(index))
    }

    /// Whether `point` is in the box or on it.
    pub fn contains(&self, point: Vec3) -> bool {
        self.min <= point && point <= self.max
    }

    /// The distance between two boxes, which is zero if they meet.
    #[inline]
    pub fn gap(&self, other: &Self) -> f64 {
        self.squared_gap(other).sqrt()
    }

    #[inline(always)]
    pub(crate) fn squared_gap(&self, other: &Self) -> f64 {
        (self.min - other.max).sup(&(other.min - self.max)).sup(&Vec3::zeros()).norm_squared()
    }

    /// The least and the greatest distance from `point` to the box, along each axis.
    pub(crate) fn reach_from(&self, point: Vec3) -> (Vec3, Vec3) {
        let (below, above) = (self.min - point, point - self.max);
        (below.sup(&above).sup(&Vec3::zeros()), below.abs().sup(&above.abs()))
    }
}
