//! The boundary of one or more bodies.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use layerpot_formats::{Array, Format, read_npy};
use layerpot_geometry::{
    Ellipsoid, GaussianSurface, Implicit, Partition, Patch, Regions, Spline, Torus, Union,
};

use crate::once::Once;
use crate::survey::{Pieces, Survey};
use crate::{Aabb, Error, FileError, LevelSet, Molecule, Quadrature, Vec3};

/// The most atoms of a molecule whose separate bodies are searched for. The search costs a protein
/// as much as a solve, and finds little but specks.
const SEARCHED_ATOMS: usize = 64;

/// A closed, smooth surface. Clones share it.
#[derive(Clone)]
pub struct Surface {
    parts: Union,
    /// For each part.
    pieces: Vec<Pieces>,
    survey: Arc<Once<Survey>>,
    pub(crate) origin: Origin,
}

/// What later steps need to know of the input that a surface was made from.
#[derive(Clone, Default)]
pub(crate) struct Origin {
    /// The files that were read, which no result may replace.
    pub files: Vec<PathBuf>,
    /// The centres of atoms of radius 0 that are within no other atom. The surface all but touches
    /// them.
    pub bare_centres: Vec<Vec3>,
    /// Whether a sampled level set is clipped close to the surface.
    pub is_clipped: bool,
}

impl Surface {
    /// The usual decay of a molecule's Gaussians, in Å⁻².
    pub const USUAL_DECAY: f64 = 0.5;

    /// The surface on which `level_set` is zero.
    pub fn new(level_set: impl LevelSet + 'static) -> Self {
        Self::of_one_part(level_set, Pieces::Searched)
    }

    pub(crate) fn connected(level_set: impl LevelSet + 'static) -> Self {
        Self::of_one_part(level_set, Pieces::One)
    }

    fn of_one_part(level_set: impl LevelSet + 'static, pieces: Pieces) -> Self {
        let parts = Union::new([Arc::new(level_set) as Arc<dyn LevelSet>]);
        Self { parts, pieces: vec![pieces], survey: Arc::default(), origin: Origin::default() }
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
        let atoms = Vec::from_iter(atoms);
        let pieces =
            if atoms.len() > SEARCHED_ATOMS { Pieces::Unsearched } else { Pieces::Searched };
        let origin = Origin { bare_centres: bare_centres(&atoms), ..Origin::default() };
        Ok(Self { origin, ..Self::of_one_part(GaussianSurface::new(atoms, decay)?, pieces) })
    }

    /// The same for the atoms of a file.
    pub fn from_molecule(molecule: &Molecule, decay: f64) -> Result<Self, Error> {
        Self::from_atoms(molecule.atoms.iter().map(|atom| (atom.centre.into(), atom.radius)), decay)
    }

    /// The quintic spline through samples of a level set. They are indexed by x, y and z, with z
    /// running fastest, and the corners of `nodes` are the first and the last node.
    pub fn from_grid(values: &[f64], shape: [usize; 3], nodes: Aabb) -> Result<Self, Error> {
        let spline = Spline::new(values, shape, nodes)?;
        let origin = Origin { is_clipped: spline.is_clipped(), ..Origin::default() };
        Ok(Self { origin, ..Self::new(spline) })
    }

    /// The surface in a file: a .npy or .npz grid, which needs its `nodes`; or a molecule, which is
    /// returned too, with its notes on what was left out.
    pub fn from_file(
        path: &Path,
        nodes: Option<Aabb>,
        decay: f64,
    ) -> Result<(Self, Option<Molecule>), Error> {
        let in_file = |cause: &dyn fmt::Display| Error::from(FileError::new(path, cause));
        let (surface, molecule) = match Format::of(path) {
            None => return Err(Format::refusal(path, "a surface", |_| true).into()),
            Some(Format::Array) => {
                let Array { shape, values } = read_npy(path)?;
                let nodes = nodes.ok_or_else(|| {
                    in_file(&"a grid needs its first and last node: give --box x0,y0,z0,x1,y1,z1")
                })?;
                let axes = shape[..].try_into().map_err(|_| {
                    in_file(&format!("a level set needs three axes, but the shape is {shape:?}"))
                })?;
                (Self::from_grid(&values, axes, nodes), None)
            }
            Some(_) => {
                let molecule = Molecule::read(path)?;
                (Self::from_molecule(&molecule, decay), Some(molecule))
            }
        };
        let mut surface = surface.map_err(|cause| in_file(&cause))?;
        surface.origin.files.extend(std::path::absolute(path));
        Ok((surface, molecule))
    }

    /// Several bodies, which must not touch.
    pub fn union(surfaces: &[Self]) -> Result<Self, Error> {
        match surfaces {
            [] => Err(Error::Invalid("a union needs at least one surface".into())),
            [only] => Ok(only.clone()),
            _ => {
                let parts = Union::new(surfaces.iter().flat_map(|s| s.parts.parts().cloned()));
                let pieces = surfaces.iter().flat_map(|s| s.pieces.clone()).collect();
                let origins = || surfaces.iter().map(|surface| &surface.origin);
                let origin = Origin {
                    files: origins().flat_map(|origin| origin.files.clone()).collect(),
                    bare_centres: origins().flat_map(|o| o.bare_centres.clone()).collect(),
                    is_clipped: origins().any(|origin| origin.is_clipped),
                };
                Ok(Self { parts, pieces, survey: Arc::default(), origin })
            }
        }
    }

    /// The function that defines the surface.
    pub fn level_set(&self) -> &dyn LevelSet {
        &self.parts
    }

    /// Whether it is known to be one sheet, which saves looking for its regions.
    pub(crate) fn is_connected(&self) -> bool {
        self.pieces == [Pieces::One]
    }

    pub(crate) fn survey(&self) -> Result<&Survey, Error> {
        self.survey.get_or_try(|| Survey::new(&self.parts, &self.pieces))
    }

    /// Patches of this width that cover the surface.
    pub(crate) fn patches(&self, width: f64) -> Result<Vec<Patch>, Error> {
        let covers = self.parts.parts().map(|part| Patch::cover(&**part, width));
        Ok(covers.collect::<Result<Vec<_>, _>>()?.concat())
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
            self.parts.check_apart(index, &rule).map(|()| rule)
        };
        let rules = self.parts.parts().enumerate().map(on_body).collect::<Result<Vec<_>, _>>()?;
        Ok(rules.into_iter().reduce(Quadrature::joined).expect("a surface has a body"))
    }

    /// The regions that `rule` shows, in the order of the survey's bodies.
    pub(crate) fn regions(&self, rule: &Quadrature) -> Result<Regions, Error> {
        if self.is_connected() {
            return Ok(Regions::connected());
        }
        let survey = self.survey()?;
        Ok(Regions::new(rule, |foot| survey.body_at(foot)))
    }
}

/// The centres of the atoms of radius 0 that are within no other atom.
fn bare_centres(atoms: &[(Vec3, f64)]) -> Vec<Vec3> {
    let is_bare = |&k: &usize| {
        // The atom that covers it is seldom far from it in the list.
        let nearby = (1..atoms.len()).flat_map(|step| [k.wrapping_sub(step), k + step]);
        let mut others = nearby.filter_map(|other| atoms.get(other));
        atoms[k].1 == 0.0 && !others.any(|(centre, radius)| (centre - atoms[k].0).norm() < *radius)
    };
    (0..atoms.len()).filter(is_bare).map(|k| atoms[k].0).collect()
}

impl fmt::Debug for Surface {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Surface").field("bounds", &self.parts.bounds()).finish_non_exhaustive()
    }
}
