//! Surfaces given by a few numbers.

use crate::space::{Aabb, GeometryError, LevelSet, Sample, SearchBox, Vec3};

/// An ellipsoid centred at the origin, with its axes along x, y and z.
#[derive(Clone, Copy, Debug)]
pub struct Ellipsoid {
    semi_axes: Vec3,
}

impl Ellipsoid {
    /// The ellipsoid with these semi-axes.
    pub fn new(semi_axes: [f64; 3]) -> Result<Self, GeometryError> {
        if semi_axes.iter().all(|a| a.is_finite() && *a > 0.0) {
            Ok(Self { semi_axes: semi_axes.into() })
        } else {
            let cause = format!("semi-axes must be positive and finite, not {semi_axes:?}");
            Err(GeometryError::Shape(cause))
        }
    }

    /// The sphere of this radius.
    pub fn sphere(radius: f64) -> Result<Self, GeometryError> {
        Self::new([radius; 3])
    }

    fn value(&self, point: Vec3) -> f64 {
        point.component_div(&self.semi_axes).norm_squared() - 1.0
    }
}

impl LevelSet for Ellipsoid {
    fn sample(&self, point: Vec3) -> Sample {
        let gradient = point.zip_map(&self.semi_axes, |x, a| 2.0 * x / (a * a));
        Sample { value: self.value(point), gradient }
    }

    fn bounds(&self) -> Aabb {
        Aabb::around(Vec3::zeros(), self.semi_axes)
    }

    fn range(&self, cell: &Aabb) -> (f64, f64) {
        let (near, far) = cell.reach_from(Vec3::zeros());
        (self.value(near), self.value(far))
    }
}

/// A ring around the z axis.
#[derive(Clone, Copy, Debug)]
pub struct Torus {
    major: f64,
    minor: f64,
}

impl Torus {
    /// The tube of radius `minor` around a circle of radius `major`.
    pub fn new(major: f64, minor: f64) -> Result<Self, GeometryError> {
        if 0.0 < minor && minor < major && major.is_finite() {
            Ok(Self { major, minor })
        } else {
            Err(GeometryError::Shape(format!(
                "a torus is smooth only if 0 < tube radius < ring radius, \
                 but they are {minor} and {major}"
            )))
        }
    }
}

impl LevelSet for Torus {
    fn sample(&self, point: Vec3) -> Sample {
        let from_axis = point.xy().norm();
        let from_ring = from_axis - self.major;
        let slope = if from_axis > 0.0 { from_ring / from_axis } else { 0.0 };
        Sample {
            value: from_ring.powi(2) + point.z.powi(2) - self.minor.powi(2),
            gradient: 2.0 * Vec3::new(slope * point.x, slope * point.y, point.z),
        }
    }

    fn bounds(&self) -> Aabb {
        let outer = self.major + self.minor;
        Aabb::around(Vec3::zeros(), Vec3::new(outer, outer, self.minor))
    }

    fn range(&self, cell: &Aabb) -> (f64, f64) {
        let (near, far) = cell.reach_from(Vec3::zeros());
        let (inner, outer) = (near.xy().norm() - self.major, far.xy().norm() - self.major);
        let value = |from_ring: f64, z: f64| from_ring.powi(2) + z.powi(2) - self.minor.powi(2);
        (value(inner.max(-outer).max(0.0), near.z), value(outer.max(-inner), far.z))
    }
}

/// The test surface Σ exp(−|x − x_k|²/r²) = c of Beale, Storm and Tlupova: four atoms on a
/// tetrahedron of side 1, with r = 0.5 and c = 0.6.
#[derive(Clone, Copy, Debug, Default)]
pub struct FourAtomMolecule;

impl FourAtomMolecule {
    const DECAY: f64 = 4.0;
    const LEVEL: f64 = 0.6;

    fn centres() -> [Vec3; 4] {
        let (root3, root6) = (3f64.sqrt(), 6f64.sqrt());
        [
            Vec3::new(root3 / 3.0, 0.0, -root6 / 12.0),
            Vec3::new(-root3 / 6.0, 0.5, -root6 / 12.0),
            Vec3::new(-root3 / 6.0, -0.5, -root6 / 12.0),
            Vec3::new(0.0, 0.0, root6 / 4.0),
        ]
    }

    fn gaussian(offset: Vec3) -> f64 {
        (-Self::DECAY * offset.norm_squared()).exp()
    }
}

impl LevelSet for FourAtomMolecule {
    fn sample(&self, point: Vec3) -> Sample {
        let mut sample = Sample { value: Self::LEVEL, gradient: Vec3::zeros() };
        for centre in Self::centres() {
            let gaussian = Self::gaussian(point - centre);
            sample.value -= gaussian;
            sample.gradient += 2.0 * Self::DECAY * gaussian * (point - centre);
        }
        sample
    }

    fn bounds(&self) -> Aabb {
        // On the surface, some atom gives at least a quarter of the sum.
        let reach = ((4.0 / Self::LEVEL).ln() / Self::DECAY).sqrt();
        Aabb::enclosing(Self::centres()).grown(reach)
    }

    fn range(&self, cell: &Aabb) -> (f64, f64) {
        Self::centres().iter().fold((Self::LEVEL, Self::LEVEL), |(low, high), centre| {
            let (near, far) = cell.reach_from(*centre);
            (low - Self::gaussian(near), high - Self::gaussian(far))
        })
    }
}
