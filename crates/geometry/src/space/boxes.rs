//! What the searches need of a box, beyond its public methods.

use layerpot_base::{Aabb, Vec3};

use super::error::GeometryError;

impl SearchBox for Aabb {}

pub(crate) trait SearchBox: Copy + Into<Aabb> {
    /// The part of this box that is in another, if they meet.
    fn shared_with(self, other: &Aabb) -> Option<Aabb> {
        let Aabb { min, max } = self.into();
        let shared = Aabb { min: min.sup(&other.min), max: max.inf(&other.max) };
        (shared.size().min() >= 0.0).then_some(shared)
    }

    /// A cube that holds this box. Halving it again and again never gives a plane of symmetry of the
    /// box, where a formula's slopes may be undefined.
    fn askew_cube(self) -> Aabb {
        let size = self.into().size().max();
        let centre = self.into().centre() + size * Vec3::new(0.0271, 0.0414, 0.0732);
        Aabb::around(centre, Vec3::repeat(0.6 * size))
    }

    /// Refuses a box that is empty, flat or infinite.
    fn check(self) -> Result<(), GeometryError> {
        let Aabb { min, max } = self.into();
        let cause = "a box must be finite, with x0 < x1, y0 < y1 and z0 < z1";
        let is_sound = min < max && (max - min).sum().is_finite();
        if is_sound { Ok(()) } else { Err(GeometryError::Shape(cause.into())) }
    }

    /// Bit i of `index` chooses the upper end of axis i.
    #[inline]
    fn corner(self, index: usize) -> Vec3 {
        let Aabb { min, max } = self.into();
        let end = |axis: usize| if index >> axis & 1 == 1 { max[axis] } else { min[axis] };
        Vec3::new(end(0), end(1), end(2))
    }

    fn corners(self) -> impl Iterator<Item = Vec3> {
        (0..8).map(move |index| self.corner(index))
    }

    /// The eighth of the box that holds a corner.
    #[inline]
    fn octant(self, index: usize) -> Aabb {
        let (corner, centre) = (self.corner(index), self.into().centre());
        Aabb { min: corner.inf(&centre), max: corner.sup(&centre) }
    }

    fn octants(self) -> impl Iterator<Item = Aabb> {
        (0..8).map(move |index| self.octant(index))
    }

    #[inline(always)]
    fn squared_gap(self, other: &Aabb) -> f64 {
        let Aabb { min, max } = self.into();
        (min - other.max).sup(&(other.min - max)).sup(&Vec3::zeros()).norm_squared()
    }

    /// The least and the greatest distance from `point` to the box, along each axis.
    fn reach_from(self, point: Vec3) -> (Vec3, Vec3) {
        let (below, above) = (self.into().min - point, point - self.into().max);
        (below.sup(&above).sup(&Vec3::zeros()), below.abs().sup(&above.abs()))
    }
}
