//! The boundary of one or more bodies.

use std::f64::consts::PI;
use std::fmt;
use std::sync::{Arc, OnceLock};

use layerpot_geometry::{Ellipsoid, Features, Partition, Regions, Torus};

use crate::{Error, LevelSet, Quadrature};

/// Quadrature points in an area of h², on average over the directions of the normal.
const POINTS_PER_CELL: f64 = 1.45;

/// A closed, smooth surface. Clones share it.
#[derive(Clone)]
pub struct Surface {
    level_set: Arc<dyn LevelSet>,
    /// Whether it is known to be one sheet, which saves looking for its regions.
    is_connected: bool,
    survey: Arc<OnceLock<Result<Survey, Error>>>,
}

/// The sizes of a surface, from a coarse grid of its own, so that they depend on no h.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Survey {
    pub area: f64,
    /// The typical size of its smaller features: bends, thin parts and gaps.
    pub feature: f64,
}

impl Surface {
    /// The surface on which `level_set` is zero.
    pub fn new(level_set: impl LevelSet + 'static) -> Self {
        Self { level_set: Arc::new(level_set), is_connected: false, survey: Arc::default() }
    }

    pub(crate) fn connected(level_set: impl LevelSet + 'static) -> Self {
        Self { is_connected: true, ..Self::new(level_set) }
    }

    /// The sphere of this radius around the origin.
    pub fn sphere(radius: f64) -> Result<Self, Error> {
        Ok(Self::connected(Ellipsoid::sphere(radius)?))
    }

    /// The ellipsoid with these semi-axes along x, y and z.
    pub fn ellipsoid(semi_axes: [f64; 3]) -> Result<Self, Error> {
        Ok(Self::connected(Ellipsoid::new(semi_axes)?))
    }

    /// The tube of radius `minor` around a circle of radius `major` in the plane z = 0.
    pub fn torus(major: f64, minor: f64) -> Result<Self, Error> {
        Ok(Self::connected(Torus::new(major, minor)?))
    }

    /// The function that defines the surface.
    pub fn level_set(&self) -> &dyn LevelSet {
        &*self.level_set
    }

    pub(crate) fn survey(&self) -> Result<Survey, Error> {
        let measure = || {
            let rule = Quadrature::pilot(self.level_set())?;
            Ok(Survey {
                area: rule.area(),
                feature: Features::new(self.level_set(), &rule).typical,
            })
        };
        self.survey.get_or_init(measure).clone()
    }

    /// The spacing that just shows the shape of the body.
    pub(crate) fn coarsest_spacing(&self) -> Result<f64, Error> {
        Ok(self.survey()?.radius() / 3.0)
    }

    pub(crate) fn quadrature(&self, h: f64, partition: Partition) -> Result<Quadrature, Error> {
        Ok(Quadrature::new(self.level_set(), h, partition)?)
    }

    pub(crate) fn regions(&self, rule: &Quadrature) -> Regions {
        if self.is_connected { Regions::connected() } else { Regions::new(rule, |_| 0) }
    }
}

impl Survey {
    /// The radius of a sphere of the same area.
    pub fn radius(&self) -> f64 {
        (self.area / (4.0 * PI)).sqrt()
    }

    /// About how many points the grid of spacing `h` has.
    pub fn points(&self, h: f64) -> f64 {
        POINTS_PER_CELL * (self.area.sqrt() / h).powi(2)
    }

    /// The spacing that gives about this many points.
    pub fn spacing_for(&self, points: f64) -> f64 {
        (POINTS_PER_CELL * self.area / points).sqrt()
    }
}

impl fmt::Debug for Surface {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Surface").field("bounds", &self.level_set.bounds()).finish_non_exhaustive()
    }
}
