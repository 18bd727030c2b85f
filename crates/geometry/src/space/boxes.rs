//! What the searches need of a box, beyond its public methods.

use layerpot_base::{Aabb, Vec3};

use super::error::GeometryError;

pub(crate) trait SearchBox: Sized {
    /// The part of this box that is in another, if they meet.
    fn shared_with(&self, other: &Self) -> Option<Self>;

    /// A cube that holds this box. Halving it again and again never gives a plane of symmetry of the
    /// box, where a formula's slopes may be undefined.
    fn askew_cube(&self) -> Self;

    /// Refuses a box that is empty, flat or infinite.
    fn check(&self) -> Result<(), GeometryError>;

    /// Bit i of `index` chooses the upper end of axis i.
    fn corner(&self, index: usize) -> Vec3;

    /// The eighth of the box that holds a corner.
    fn octant(&self, index: usize) -> Self;

    fn squared_gap(&self, other: &Self) -> f64;

    /// The least and the greatest distance from `point` to the box, along each axis.
    fn reach_from(&self, point: Vec3) -> (Vec3, Vec3);

    fn corners(self) -> impl Iterator<Item = Vec3> {
        (0..8).map(move |index| self.corner(index))
    }

    fn octants(self) -> impl Iterator<Item = Self> {
        (0..8).map(move |index| self.octant(index))
    }
}

impl SearchBox for Aabb {
    fn shared_with(&self, other: &Self) -> Option<Self> {
        let shared = Self { min: self.min.sup(&other.min), max: self.max.inf(&other.max) };
        (shared.size().min() >= 0.0).then_some(shared)
    }

    fn askew_cube(&self) -> Self {
        let size = self.size().max();
        let centre = self.centre() + size * Vec3::new(0.0271, 0.0414, 0.0732);
        Self::around(centre, Vec3::repeat(0.6 * size))
    }

    fn check(&self) -> Result<(), GeometryError> {
        let cause = "a box must be finite, with x0 < x1, y0 < y1 and z0 < z1";
        let is_sound = self.min < self.max && self.size().sum().is_finite();
        if is_sound { Ok(()) } else { Err(GeometryError::Shape(cause.into())) }
    }

    #[inline]
    fn corner(&self, index: usize) -> Vec3 {
        let end =
            |axis: usize| if index >> axis & 1 == 1 { self.max[axis] } else { self.min[axis] };
        Vec3::new(end(0), end(1), end(2))
    }

    #[inline]
    fn octant(&self, index: usize) -> Self {
        let (corner, centre) = (self.corner(index), self.centre());
        Self { min: corner.inf(&centre), max: corner.sup(&centre) }
    }

    #[inline(always)]
    fn squared_gap(&self, other: &Self) -> f64 {
        (self.min - other.max).sup(&(other.min - self.max)).sup(&Vec3::zeros()).norm_squared()
    }

    fn reach_from(&self, point: Vec3) -> (Vec3, Vec3) {
        let (below, above) = (self.min - point, point - self.max);
        (below.sup(&above).sup(&Vec3::zeros()), below.abs().sup(&above.abs()))
    }
}
