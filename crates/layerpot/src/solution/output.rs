//! Writing a solution, or its values, to a file.

use std::path::{Path, PathBuf};

use layerpot_base::{Collective, Ranks, Vec3};
use layerpot_formats::Draft;

use super::evaluate::Values;
use super::state::Solution;
use crate::diagnostics::{Error, Refusal};
use crate::files::contents::check_output;
use crate::files::names::{check_not_input, written_by};
use crate::files::ranks::commit;
use crate::files::{
    Contents, Lattice, Plane, Samples, draft_lattice, draft_picture, draft_surface,
    draft_triangles, draft_values,
};
use crate::potential::carrier;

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
        let check = |output: &PathBuf| check_not_input(output, self.surface().source_files());
        ranks.agreed(written_by(path, ranks).iter().try_for_each(check).map_err(Error::from))?;
        let draft = match contents {
            Contents::Surface if format == "npz" => self.draft_saved(path),
            Contents::Surface if format == "png" => self.draft_picture(path),
            Contents::Surface if format == "vtp" => self.draft_triangles(path),
            Contents::Surface => {
                let samples = Samples::new(&self.potential, self.gradient()?);
                draft_surface(self.points(), &self.density, samples, path)
            }
            Contents::Slice(plane, samples) => self.draft_around(Some(plane), samples, path),
            Contents::Volume(samples) => self.draft_around(None, samples, path),
            Contents::Values => Err(Refusal::NoTargets.into()),
        };
        ranks.agreed(draft)
    }

    fn draft_picture(&self, path: &Path) -> Result<Draft, Error> {
        let (surface, ranks) = (self.surface(), self.ranks());
        let wanted = surface.rule().picture_points;
        if self.measures().points as f64 >= wanted {
            return draft_picture(self.quadrature(), &self.potential, ranks, path);
        }
        let fine =
            surface.points(surface.survey()?.spacing_for(wanted).min(self.grid.h()), ranks)?;
        draft_picture(
            &fine,
            &carrier(&self.grid.layer, &self.potential)(fine.points()),
            ranks,
            path,
        )
    }

    fn draft_triangles(&self, path: &Path) -> Result<Draft, Error> {
        check_output(Contents::Surface, path, self.surface(), &self.grid.settings)?;
        let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
        for mesh in self.surface().meshes().filter(|_| self.ranks().is_first()) {
            let renumbered = |face: &[u32; 3]| face.map(|corner| vertices.len() as u32 + corner);
            triangles.extend(mesh.given_triangles().iter().map(renumbered));
            vertices.extend(mesh.vertices());
        }
        let centroid =
            |face: &[u32; 3]| face.iter().map(|&k| vertices[k as usize]).sum::<Vec3>() / 3.0;
        let centroids: Vec<Vec3> = triangles.iter().map(centroid).collect();
        let u = self.evaluate_on_surface(&vertices)?.potential;
        let gradient = self.evaluate_on_surface(&centroids)?.gradient;
        if !self.ranks().is_first() {
            return Ok(Draft::default());
        }
        draft_triangles(&vertices, &triangles, Samples::new(&u, &gradient), path)
    }

    fn draft_around(
        &self,
        plane: Option<Plane>,
        samples: usize,
        path: &Path,
    ) -> Result<Draft, Error> {
        let body = self.points().territories().bounds();
        let lattice = Lattice::around(body, self.side, plane, samples, &self.grid.settings)?;
        if !self.ranks().is_first() {
            return self.evaluate(&[]).map(|_| Draft::default());
        }
        let Values { potential, gradient, inside } = self.evaluate(&lattice.nodes())?;
        draft_lattice(&lattice, Samples::new(&potential, &gradient), &inside, path)
    }
}

impl Values {
    /// The columns `x,y,z,u,ux,uy,uz,inside`, as text or as a .npy array.
    pub fn draft(&self, targets: &[Vec3], path: &Path) -> Result<Draft, Error> {
        self.check_targets(targets, &Ranks::default())?;
        Contents::Values.format(path)?;
        draft_values(targets, Samples::new(&self.potential, &self.gradient), &self.inside, path)
    }
}
