//! Writing a solution, or its values, to a file.

use std::path::Path;

use layerpot_formats::Draft;
use layerpot_geometry::Vec3;
use layerpot_treecode::Ranks;
use rayon::prelude::*;

use super::evaluate::Values;
use super::interpolant::Interpolant;
use super::state::Solution;
use crate::error::Error;
use crate::files::{
    Contents, Lattice, Plane, Samples, check_not_input, draft_lattice, draft_picture,
    draft_surface, draft_triangles, draft_values, written_by,
};
use crate::settings::Scheme;

/// A picture is painted with a disc around each point. Edges look sharp from this many points on.
const POINTS_OF_SHARP_PICTURE: f64 = 4e5;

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
    /// r, `name_r.vtu`, which that rank writes. A .vtp file has the triangles of the surface's meshes, with
    /// u at their vertices and ∇u at their centroids.
    pub fn draft(&self, contents: Contents, path: &Path) -> Result<Draft, Error> {
        let ranks = &self.grid.settings().ranks;
        let format = contents.format(path, ranks)?;
        for output in written_by(path, ranks) {
            check_not_input(&output, self.surface().source_files())?;
        }
        match contents {
            Contents::Surface if format == "npz" => self.draft_saved(path),
            Contents::Surface if format == "png" => self.draft_picture(path),
            Contents::Surface if format == "vtp" => self.draft_triangles(path),
            Contents::Surface => {
                let samples = Samples::new(&self.potential, self.gradient()?);
                draft_surface(&self.grid, &self.density, samples, path)
            }
            Contents::Slice(plane, samples) => self.draft_around(Some(plane), samples, path),
            Contents::Volume(samples) => self.draft_around(None, samples, path),
            Contents::Values => {
                Err(Error::Invalid("values need their targets: use Values::draft".into()))
            }
        }
    }

    fn draft_picture(&self, path: &Path) -> Result<Draft, Error> {
        let (surface, own) = (self.surface(), self.quadrature());
        if !surface.has_edges() || self.grid.len() as f64 >= POINTS_OF_SHARP_PICTURE {
            return draft_picture(own, &self.potential, path);
        }
        let h = surface.survey()?.spacing_for(POINTS_OF_SHARP_PICTURE);
        let everywhere = surface.level_set().bounds().grown(h);
        let fine = surface.quadrature_within(
            h,
            Scheme::default().partition(surface.texture(h)?)?,
            everywhere,
        )?;
        let neighbours = self.grid.neighbours();
        let u = Interpolant::new(self.measures(), own.weights(), &neighbours, &self.potential);
        draft_picture(&fine, &fine.points().par_iter().map(|x| u.at(*x)).collect::<Vec<_>>(), path)
    }

    fn draft_triangles(&self, path: &Path) -> Result<Draft, Error> {
        Contents::Surface.check_for(path, self.surface(), self.grid.settings())?;
        let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
        for mesh in self.surface().meshes() {
            let renumbered = |face: &[u32; 3]| face.map(|corner| vertices.len() as u32 + corner);
            triangles.extend(mesh.given_triangles().iter().map(renumbered));
            vertices.extend(mesh.vertices());
        }
        let centroid =
            |face: &[u32; 3]| face.iter().map(|&k| vertices[k as usize]).sum::<Vec3>() / 3.0;
        let centroids: Vec<Vec3> = triangles.iter().map(centroid).collect();
        let u = self.evaluate_on_surface(&vertices)?.potential;
        let gradient = self.evaluate_on_surface(&centroids)?.gradient;
        draft_triangles(&vertices, &triangles, Samples::new(&u, &gradient), path)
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
