//! One triangle.

use parry3d_f64::math::Vector;
use parry3d_f64::query::PointQuery;

use crate::space::{Aabb, Vec3};

/// The numbers of a triangle's vertices, anticlockwise as seen from outside.
pub(super) type Face = [u32; 3];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Triangle(pub [Vec3; 3]);

impl Triangle {
    pub(super) fn of(face: Face, vertices: &[Vec3]) -> Self {
        Self(face.map(|corner| vertices[corner as usize]))
    }

    /// The normal, times the area.
    pub fn vector_area(&self) -> Vec3 {
        let [a, b, c] = self.0;
        (b - a).cross(&(c - a)) / 2.0
    }

    pub fn area(&self) -> f64 {
        self.vector_area().norm()
    }

    pub fn normal(&self) -> Vec3 {
        self.vector_area().normalize()
    }

    pub fn centroid(&self) -> Vec3 {
        let [a, b, c] = self.0;
        a + ((b - a) + (c - a)) / 3.0
    }

    pub fn bounds(&self) -> Aabb {
        Aabb::enclosing(self.0)
    }

    /// Whether its height is lost in the rounding of its coordinates.
    pub(super) fn has_no_area(&self) -> bool {
        let bounds = self.bounds();
        let rounding = 4.0 * f64::EPSILON * bounds.min.amax().max(bounds.max.amax());
        self.area() <= rounding * bounds.size().max()
    }

    /// The signed volume of the cone from `apex` to it.
    pub fn cone(&self, apex: Vec3) -> f64 {
        (self.0[0] - apex).dot(&self.vector_area()) / 3.0
    }

    /// Its nearest point to `target`.
    pub(super) fn nearest(&self, target: Vec3) -> Vec3 {
        let [a, b, c] = self.0.map(for_parry);
        let triangle = parry3d_f64::shape::Triangle::new(a, b, c);
        triangle.project_local_point(for_parry(target), true).point.to_array().into()
    }

    /// The t at which the line `start` + t `direction` passes through it. Two triangles make the same
    /// test of the edge that they share, so no line slips between them.
    pub fn crossing(&self, start: Vec3, direction: Vec3) -> Option<f64> {
        let [a, b, c] = self.0.map(|corner| corner - start);
        let sides = [a.cross(&b), b.cross(&c), c.cross(&a)].map(|side| side.dot(&direction));
        let passes = sides.iter().all(|side| *side > 0.0) || sides.iter().all(|side| *side < 0.0);
        passes.then(|| a.dot(&self.vector_area()) / direction.dot(&self.vector_area()))
    }
}

pub(super) fn for_parry(point: Vec3) -> Vector {
    Vector::from_array(point.into())
}
