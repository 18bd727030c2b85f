//! The boundary of a body.

use std::fmt;
use std::sync::Arc;

use layerpot_geometry::{Ellipsoid, Partition, Quadrature, Torus};

use crate::{Error, LevelSet};

/// A closed, smooth surface. Clones share it.
#[derive(Clone)]
pub struct Surface(Arc<dyn LevelSet>);

impl Surface {
    /// The surface on which `level_set` is zero.
    pub fn new(level_set: impl LevelSet + 'static) -> Self {
        Self(Arc::new(level_set))
    }

    /// The sphere of this radius around the origin.
    pub fn sphere(radius: f64) -> Result<Self, Error> {
        Ok(Self::new(Ellipsoid::sphere(radius)?))
    }

    /// The ellipsoid with these semi-axes along x, y and z.
    pub fn ellipsoid(semi_axes: [f64; 3]) -> Result<Self, Error> {
        Ok(Self::new(Ellipsoid::new(semi_axes)?))
    }

    /// The tube of radius `minor` around a circle of radius `major` in the plane z = 0.
    pub fn torus(major: f64, minor: f64) -> Result<Self, Error> {
        Ok(Self::new(Torus::new(major, minor)?))
    }

    /// The function that defines the surface.
    pub fn level_set(&self) -> &dyn LevelSet {
        &*self.0
    }

    /// About how many points the grid of spacing `h` has on it.
    pub(crate) fn rough_points(&self, h: f64) -> Result<f64, Error> {
        Ok(Quadrature::estimate_len(self.level_set(), h, Partition::new(75.0, 1.0)?)?)
    }
}

impl fmt::Debug for Surface {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Surface").field("bounds", &self.0.bounds()).finish_non_exhaustive()
    }
}
