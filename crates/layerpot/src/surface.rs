//! The boundary of one or more bodies.

use std::f64::consts::PI;
use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use layerpot_formats::{extension, read_npy};
use layerpot_geometry::{
    Ellipsoid, Features, GaussianSurface, Implicit, Partition, Regions, Spline, Torus, Union,
};

use crate::{Aabb, Error, FileError, LevelSet, Molecule, Quadrature, Vec3};

/// Quadrature points in an area of h², on average over the directions of the normal.
const POINTS_PER_CELL: f64 = 1.45;

/// A closed, smooth surface. Clones share it.
#[derive(Clone)]
pub struct Surface {
    bodies: Union,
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
    /// The spacing that just shows the shape of the smallest body.
    pub coarsest_spacing: f64,
}

impl Surface {
    /// The usual decay of a molecule's Gaussians, in Å⁻².
    pub const USUAL_DECAY: f64 = 0.5;

    /// The surface on which `level_set` is zero.
    pub fn new(level_set: impl LevelSet + 'static) -> Self {
        let bodies = Union::new([Arc::new(level_set) as Arc<dyn LevelSet>]);
        Self { bodies, is_connected: false, survey: Arc::default() }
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

    /// The surface of the body where a formula in x, y and z is negative. It is looked for
    /// everywhere, or only `within` a box.
    pub fn from_formula(formula: &str, within: Option<Aabb>) -> Result<Self, Error> {
        Ok(Self::new(Implicit::new(formula, within)?))
    }

    /// The surface Σ exp(−`decay` (|x − centre|² − radius²)) = 1.
    pub fn from_atoms(
        atoms: impl IntoIterator<Item = (Vec3, f64)>,
        decay: f64,
    ) -> Result<Self, Error> {
        Ok(Self::new(GaussianSurface::new(atoms.into_iter().collect(), decay)?))
    }

    /// The same for the atoms of a file.
    pub fn from_molecule(molecule: &Molecule, decay: f64) -> Result<Self, Error> {
        Self::from_atoms(molecule.atoms.iter().map(|atom| (atom.centre.into(), atom.radius)), decay)
    }

    /// The quintic spline through samples of a level set. They are indexed by x, y and z, with z
    /// running fastest, and the corners of `nodes` are the first and the last node.
    pub fn from_grid(values: &[f64], shape: [usize; 3], nodes: Aabb) -> Result<Self, Error> {
        Ok(Self::new(Spline::new(values, shape, nodes)?))
    }

    /// The surface in a file: a .npy grid, which needs its `nodes`; or a molecule, which is
    /// returned too, with its notes on what was left out.
    pub fn from_file(
        path: &Path,
        nodes: Option<Aabb>,
        decay: f64,
    ) -> Result<(Self, Option<Molecule>), Error> {
        let in_file = |cause: &dyn fmt::Display| Error::from(FileError::new(path, cause));
        if extension(path) != "npy" {
            let molecule = Molecule::read(path)?;
            return Ok((
                Self::from_molecule(&molecule, decay).map_err(|e| in_file(&e))?,
                Some(molecule),
            ));
        }
        let array = read_npy(path)?;
        let nodes = nodes.ok_or_else(|| {
            in_file(&"a grid needs its first and last node: give --box x0,y0,z0,x1,y1,z1")
        })?;
        let shape = array.shape[..].try_into().map_err(|_| {
            in_file(&format!("a level set needs three axes, but the shape is {:?}", array.shape))
        })?;
        Ok((Self::from_grid(&array.values, shape, nodes).map_err(|e| in_file(&e))?, None))
    }

    /// Several bodies, which must not touch.
    pub fn union(surfaces: &[Self]) -> Result<Self, Error> {
        match surfaces {
            [] => Err(Error::Invalid("a union needs at least one surface".into())),
            [only] => Ok(only.clone()),
            _ => {
                let bodies =
                    Union::new(surfaces.iter().flat_map(|surface| surface.bodies.parts().cloned()));
                Ok(Self { bodies, is_connected: false, survey: Arc::default() })
            }
        }
    }

    /// The function that defines the surface.
    pub fn level_set(&self) -> &dyn LevelSet {
        &self.bodies
    }

    pub(crate) fn is_connected(&self) -> bool {
        self.is_connected
    }

    pub(crate) fn survey(&self) -> Result<Survey, Error> {
        let measure = || {
            let mut survey =
                Survey { area: 0.0, feature: f64::INFINITY, coarsest_spacing: f64::INFINITY };
            for (index, body) in self.bodies.parts().enumerate() {
                let rule = Quadrature::pilot(&**body)?;
                self.bodies.check_apart(index, &rule)?;
                survey.area += rule.area();
                survey.feature = survey.feature.min(Features::new(&self.bodies, &rule).typical);
                survey.coarsest_spacing = survey.coarsest_spacing.min(rule.area().sqrt() / 10.0);
            }
            Ok(survey)
        };
        self.survey.get_or_init(measure).clone()
    }

    /// Body by body, so that a grid which misses one is refused.
    pub(crate) fn quadrature(
        &self,
        h: f64,
        partition: Partition,
        window: Option<Aabb>,
    ) -> Result<Quadrature, Error> {
        let on_body = |(index, body): (usize, &Arc<dyn LevelSet>)| {
            let rule = match window {
                Some(window) => Quadrature::within(&**body, h, partition, window)?,
                None => Quadrature::new(&**body, h, partition)?,
            };
            self.bodies.check_apart(index, &rule).map(|()| rule)
        };
        let rules = self.bodies.parts().enumerate().map(on_body).collect::<Result<Vec<_>, _>>()?;
        Ok(rules.into_iter().reduce(Quadrature::joined).expect("a surface has a body"))
    }

    pub(crate) fn regions(&self, rule: &Quadrature) -> Regions {
        if self.is_connected {
            Regions::connected()
        } else {
            Regions::new(rule, |x| self.bodies.nearest(x).0)
        }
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
        f.debug_struct("Surface").field("bounds", &self.bodies.bounds()).finish_non_exhaustive()
    }
}
