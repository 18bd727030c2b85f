//! Writing a solution, or its values, to a file.

use std::path::Path;

use layerpot_formats::Draft;
use layerpot_geometry::Vec3;
use layerpot_treecode::Ranks;

use super::evaluate::Values;
use super::state::Solution;
use crate::error::Error;
use crate::files::{
    Contents, Lattice, Plane, Samples, check_not_input, draft_lattice, draft_surface, draft_values,
    written_by,
};

impl Solution {
    /// Writes the result on the surface, as [`Solution::draft`] describes, and puts the file in its
    /// place.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Ok(self.draft(Contents::Surface, path.as_ref())?.commit()?)
    }

    /// The surface, a slice or a volume, in the format that the extension names.
    ///
    /// A .vtu, .csv or .npz file has the points, normals, weights, density, u and ∇u. A .npz file
    /// also has all that [`Solution::load`] needs. A .pvtu file `name.pvtu` lists a file for each rank
    /// r, `name_r.vtu`, which that rank writes.
    pub fn draft(&self, contents: Contents, path: &Path) -> Result<Draft, Error> {
        let ranks = &self.grid.settings().ranks;
        let format = contents.format(path, ranks)?;
        for output in written_by(path, ranks) {
            check_not_input(&output, self.surface().source_files())?;
        }
        match contents {
            Contents::Surface if format == "npz" => self.draft_saved(path),
            Contents::Surface => {
                let gradient = if format == "png" { &[] } else { self.gradient()? };
                draft_surface(
                    &self.grid,
                    &self.density,
                    Samples::new(&self.potential, gradient),
                    path,
                )
            }
            Contents::Slice(plane, samples) => self.draft_around(Some(plane), samples, path),
            Contents::Volume(samples) => self.draft_around(None, samples, path),
            Contents::Values => {
                Err(Error::Invalid("values need their targets: use Values::draft".into()))
            }
        }
    }

    fn draft_around(
        &self,
        plane: Option<Plane>,
        samples: usize,
        path: &Path,
    ) -> Result<Draft, Error> {
        let body = self.quadrature().bounds();
        let lattice = Lattice::around(body, self.side, plane, samples, self.grid.settings())?;
        let Values { potential, gradient, inside } = self.evaluate(&lattice.nodes())?;
        draft_lattice(&lattice, Samples::new(&potential, &gradient), &inside, path)
    }
}

impl Values {
    /// The columns `x,y,z,u,ux,uy,uz,inside`, as text or as a .npy array.
    pub fn draft(&self, targets: &[Vec3], path: &Path) -> Result<Draft, Error> {
        if targets.len() != self.inside.len() {
            return Err(Error::Invalid("these are not the targets of these values".into()));
        }
        Contents::Values.format(path, &Ranks::default())?;
        draft_values(targets, Samples::new(&self.potential, &self.gradient), &self.inside, path)
    }
}
