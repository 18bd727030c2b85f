//! Writing a solution to a file.

use std::path::{Path, PathBuf};

use layerpot_base::Collective;
use layerpot_formats::Draft;

use super::state::Solution;
use crate::diagnostics::{Error, Refusal};
use crate::files::contents::check_output;
use crate::files::names::{check_not_input, written_by};
use crate::files::ranks::commit;
use crate::files::{Contents, Lattice};

impl Solution {
    /// Writes the result on the surface, as [`Solution::draft`] describes, and puts the file in its
    /// place.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        commit(self.draft(Contents::Surface, path.as_ref())?, self.ranks())
    }

    /// The surface, a slice or a volume, in the format that the extension names.
    ///
    /// A .vtu, .csv or .npz file has the points, normals, weights, density, u and ∇u. A .npz file
    /// also has all that [`Solution::load`] needs. A .pvtu file `name.pvtu` lists a file for each
    /// rank r, `name_r.vtu`, which that rank writes. A .vtp file has the triangles of the surface's
    /// meshes, with u at their vertices and ∇u at their centroids.
    ///
    /// With several ranks, all call it together. Every file but a .pvtu is in the first rank's draft.
    pub fn draft(&self, contents: Contents, path: &Path) -> Result<Draft, Error> {
        let ranks = self.ranks();
        let format = contents.format(path)?;
        let check = |output: &PathBuf| check_not_input(output, &self.surface().files);
        ranks.agreed(written_by(path, ranks).iter().try_for_each(check).map_err(Error::from))?;
        let settings = &self.grid.settings;
        let around = |plane, samples| {
            let body = self.points().territories().bounds();
            self.draft_lattice(&Lattice::around(body, self.side, plane, samples, settings)?, path)
        };
        ranks.agreed(match (contents, &*format) {
            (Contents::Surface, "npz") => self.draft_saved(path),
            (Contents::Surface, "png") => self.draft_picture(path),
            (Contents::Surface, "vtp") => check_output(contents, path, self.surface(), settings)
                .and_then(|()| self.draft_triangles(path)),
            (Contents::Surface, format) => self.draft_surface(format, path),
            (Contents::Slice(plane, samples), _) => around(Some(plane), samples),
            (Contents::Volume(samples), _) => around(None, samples),
            (Contents::Values, _) => Err(Refusal::NoTargets.into()),
        })
    }
}
