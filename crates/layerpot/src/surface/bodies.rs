//! The boundary of one or more bodies.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use layerpot_geometry::{LevelSet, Mesh, Part, Patch, Repair, Rule, Union, Vec3};

use super::recipe::Recipe;
use super::survey::Survey;
use crate::diagnostics::{Error, NeedsClosed, Refusal};
use crate::once::Once;
use crate::settings::Scheme;

/// The surface of some bodies, which are closed or else sheets of no thickness. Clones share it.
#[derive(Clone)]
pub struct Surface {
    parts: Union,
    /// The recipe of each part, or nothing for a level set of the user's own.
    pub(crate) recipes: Vec<Option<Recipe>>,
    /// The files that it was read from, which no result may replace.
    pub(crate) files: Vec<PathBuf>,
    survey: Arc<Once<Survey>>,
    /// Some points with the work that each stands for, to divide it among ranks.
    pub(super) outline: Arc<Once<Vec<(Vec3, f64)>>>,
}

impl Surface {
    /// The surface on which `level_set` is zero. It must be smooth.
    pub fn new(level_set: impl LevelSet + 'static) -> Self {
        Self::of_parts([(Part::Smooth(Arc::new(level_set)), None)])
    }

    pub(crate) fn from_recipe(recipe: Recipe) -> Result<Self, Error> {
        Ok(Self::of_parts([(recipe.part()?, Some(recipe))]))
    }

    fn of_parts(parts: impl IntoIterator<Item = (Part, Option<Recipe>)>) -> Self {
        let (parts, recipes): (Vec<Part>, _) = parts.into_iter().unzip();
        let (files, survey, outline) = Default::default();
        Self { parts: Union::new(parts), recipes, files, survey, outline }
    }

    /// The same surface, marked as coming from a file that no result may replace.
    pub(crate) fn read_from(mut self, path: &Path) -> Self {
        self.files.extend(std::path::absolute(path));
        self
    }

    /// Several bodies, which must not touch.
    pub fn union(surfaces: &[Self]) -> Result<Self, Error> {
        match surfaces {
            [] => Err(Refusal::EmptyUnion.into()),
            [only] => Ok(only.clone()),
            _ => {
                let parts =
                    surfaces.iter().flat_map(|s| s.parts.parts().cloned().zip(s.recipes.clone()));
                let files = surfaces.iter().flat_map(|s| s.files.clone()).collect();
                Ok(Self { files, ..Self::of_parts(parts) })
            }
        }
    }

    /// The function that defines the surface.
    pub fn level_set(&self) -> &dyn LevelSet {
        &self.parts
    }

    /// The tolerance that suits it when none is given: 1e-5 if it is smooth, and 1e-3 if it is a mesh,
    /// a formula with corners or an excluded surface.
    pub fn usual_tolerance(&self) -> f64 {
        self.rule().usual_tolerance
    }

    /// How many triangles its meshes were given, with each polygon split. It is zero if it has no mesh.
    pub fn triangles(&self) -> usize {
        self.meshes().map(|mesh| mesh.given_triangles().len()).sum()
    }

    /// What was mended in its meshes. Every result has these among its warnings too.
    pub fn notes(&self) -> Vec<String> {
        self.repairs().map(|repair| repair.to_string()).collect()
    }

    pub(crate) fn repairs(&self) -> impl Iterator<Item = Repair> {
        self.meshes().flat_map(Mesh::repairs).copied()
    }

    pub(crate) fn meshes(&self) -> impl Iterator<Item = &Mesh> {
        self.parts.parts().filter_map(Part::mesh)
    }

    /// Refuses a sheet in a part that is `used` for something that needs a closed one.
    pub(crate) fn check_closed(
        &self,
        used: impl Fn(usize) -> Option<NeedsClosed>,
    ) -> Result<(), Error> {
        let several = self.parts.parts().len() > 1;
        let refusal = |(k, part): (usize, &Part)| {
            let (edges, used) = (part.mesh()?.open_edges()?, used(k)?);
            Some(Refusal::Open { part: several.then_some(k + 1), edges, used })
        };
        self.parts.parts().enumerate().find_map(refusal).map_or(Ok(()), |cause| Err(cause.into()))
    }

    /// The rule that suits all of its parts, before any survey.
    pub(crate) fn rule(&self) -> Rule {
        self.parts.rule()
    }

    pub(crate) fn parts(&self) -> &Union {
        &self.parts
    }

    /// The longest side of its box.
    pub(crate) fn extent(&self) -> f64 {
        self.parts.bounds().size().max()
    }

    pub(crate) fn survey(&self) -> Result<&Survey, Error> {
        self.survey.get_or_try(|| Survey::new(&self.parts, &self.recipes))
    }

    /// Patches of this width that cover the surface.
    pub(crate) fn patches(&self, width: f64) -> Result<Vec<Patch>, Error> {
        let covers = self.parts.parts().map(|part| part.patches(width));
        Ok(covers.collect::<Result<Vec<_>, _>>()?.concat())
    }
}

/// The scheme that is used on a surface, where this one is asked for.
pub fn suited_scheme(surface: &Surface, scheme: Scheme) -> Scheme {
    scheme.suited_to(&surface.rule())
}

impl fmt::Debug for Surface {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Surface").field("bounds", &self.parts.bounds()).finish_non_exhaustive()
    }
}
