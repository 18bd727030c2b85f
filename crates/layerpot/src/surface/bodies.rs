//! The boundary of one or more bodies.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use layerpot_formats::{Array, FileError, Format, Molecule, read_npy};
use layerpot_geometry::{
    Aabb, LevelSet, Partition, Patch, Quadrature, Regions, Spline, Union, Vec3,
};

use super::origin::Origin;
use super::recipe::Recipe;
use super::survey::{Pieces, Survey};
use crate::error::Error;
use crate::once::Once;

/// A closed, smooth surface. Clones share it.
#[derive(Clone)]
pub struct Surface {
    parts: Union,
    /// What is known of the connected pieces of each part.
    pieces: Vec<Pieces>,
    survey: Arc<Once<Survey>>,
    origin: Origin,
}

impl Surface {
    /// The usual decay of a molecule's Gaussians, in Å⁻².
    pub const USUAL_DECAY: f64 = 0.5;

    /// The surface on which `level_set` is zero.
    pub fn new(level_set: impl LevelSet + 'static) -> Self {
        Self::of_one_part(Arc::new(level_set), None)
    }

    pub(crate) fn from_recipe(recipe: Recipe) -> Result<Self, Error> {
        Ok(Self::of_one_part(recipe.level_set()?, Some(recipe)))
    }

    fn of_one_part(level_set: Arc<dyn LevelSet>, recipe: Option<Recipe>) -> Self {
        Self {
            parts: Union::new([level_set]),
            pieces: vec![recipe.as_ref().map_or(Pieces::Searched, Recipe::pieces)],
            survey: Arc::default(),
            origin: Origin::of_one_part(recipe),
        }
    }

    /// The sphere of this radius around the origin.
    pub fn sphere(radius: f64) -> Result<Self, Error> {
        Self::ellipsoid([radius; 3])
    }

    /// The ellipsoid with these semi-axes along x, y and z.
    pub fn ellipsoid(semi_axes: [f64; 3]) -> Result<Self, Error> {
        Self::from_recipe(Recipe::Ellipsoid { semi_axes })
    }

    /// The tube of radius `minor` around a circle of radius `major` in the plane z = 0.
    pub fn torus(major: f64, minor: f64) -> Result<Self, Error> {
        Self::from_recipe(Recipe::Torus { major, minor })
    }

    /// The surface of the body where a formula in x, y and z is negative. It is looked for
    /// everywhere, or only `within` a box.
    pub fn from_formula(formula: &str, within: Option<Aabb>) -> Result<Self, Error> {
        Self::from_recipe(Recipe::Formula { text: formula.into(), within })
    }

    /// The surface Σ exp(−`decay` (|x − centre|² − radius²)) = 1.
    pub fn from_atoms(
        atoms: impl IntoIterator<Item = (Vec3, f64)>,
        decay: f64,
    ) -> Result<Self, Error> {
        Self::from_recipe(Recipe::Atoms { atoms: atoms.into_iter().collect(), decay })
    }

    /// Like [`Surface::from_atoms`], for the atoms of a file.
    pub fn from_molecule(molecule: &Molecule, decay: f64) -> Result<Self, Error> {
        Self::from_atoms(molecule.atoms.iter().map(|atom| (atom.centre.into(), atom.radius)), decay)
    }

    /// The quintic spline through samples of a level set. They are indexed by x, y and z, with z
    /// running fastest, and the corners of `nodes` are the first and the last node.
    pub fn from_grid(values: &[f64], shape: [usize; 3], nodes: Aabb) -> Result<Self, Error> {
        Self::from_recipe(Recipe::Spline(Arc::new(Spline::new(values, shape, nodes)?)))
    }

    /// The surface in a file: either the samples of a level set in a .npy or .npz file, which need
    /// their `nodes`, or a molecule. A molecule is returned too, with notes on what was left out.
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
        Ok((surface.map_err(|cause| in_file(&cause))?.read_from(path), molecule))
    }

    /// The same surface, marked as coming from a file that no result may replace.
    pub(crate) fn read_from(mut self, path: &Path) -> Self {
        self.origin.files.extend(std::path::absolute(path));
        self
    }

    /// Several bodies, which must not touch.
    pub fn union(surfaces: &[Self]) -> Result<Self, Error> {
        match surfaces {
            [] => Err(Error::Invalid("a union needs at least one surface".into())),
            [only] => Ok(only.clone()),
            _ => {
                let parts = Union::new(surfaces.iter().flat_map(|s| s.parts.parts().cloned()));
                let pieces = surfaces.iter().flat_map(|s| s.pieces.clone()).collect();
                let origin =
                    surfaces.iter().map(|s| &s.origin).fold(Origin::default(), Origin::joined);
                Ok(Self { parts, pieces, survey: Arc::default(), origin })
            }
        }
    }

    /// The function that defines the surface.
    pub fn level_set(&self) -> &dyn LevelSet {
        &self.parts
    }

    /// The recipe of each part, or nothing for a level set of the user's own.
    pub(crate) fn recipes(&self) -> &[Option<Recipe>] {
        &self.origin.recipes
    }

    /// The files that it was read from.
    pub(crate) fn source_files(&self) -> &[PathBuf] {
        &self.origin.files
    }

    /// Whether `point` is the centre of an atom of radius 0 that is within no other atom.
    pub(crate) fn is_bare_centre(&self, point: Vec3) -> bool {
        self.origin.bare_centres.contains(&point)
    }

    /// Whether it has samples that are clipped so near the surface that they ripple it.
    pub(crate) fn has_clipped_samples(&self) -> bool {
        self.origin.is_clipped
    }

    /// The longest side of its box.
    pub(crate) fn extent(&self) -> f64 {
        self.parts.bounds().size().max()
    }

    /// Whether it is known to be one connected sheet, which saves looking for its regions.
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

    /// The quadrature on the grid of spacing `h`, or the part of it in a `window`. It is made part by
    /// part, so that a grid which misses one is refused.
    pub(crate) fn quadrature(
        &self,
        h: f64,
        partition: Partition,
        window: Option<Aabb>,
    ) -> Result<Quadrature, Error> {
        let on_part = |(index, part): (usize, &Arc<dyn LevelSet>)| {
            let quadrature = match window {
                Some(window) => Quadrature::within(&**part, h, partition, window)?,
                None => Quadrature::new(&**part, h, partition)?,
            };
            self.parts.check_apart(index, &quadrature).map(|()| quadrature)
        };
        let quadratures =
            self.parts.parts().enumerate().map(on_part).collect::<Result<Vec<_>, _>>()?;
        Ok(quadratures.into_iter().reduce(Quadrature::joined).expect("a surface has a body"))
    }

    /// The regions that `quadrature` shows, in the order of the survey's bodies.
    pub(crate) fn regions(&self, quadrature: &Quadrature) -> Result<Regions, Error> {
        if self.is_connected() {
            return Ok(Regions::connected());
        }
        let survey = self.survey()?;
        Ok(Regions::new(quadrature, |foot| survey.body_at(foot)))
    }
}

impl fmt::Debug for Surface {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Surface").field("bounds", &self.parts.bounds()).finish_non_exhaustive()
    }
}
