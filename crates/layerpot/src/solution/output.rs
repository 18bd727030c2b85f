//! Writing a solution, or its values, to a file.

use std::path::{Path, PathBuf};

use layerpot_formats::Draft;
use layerpot_geometry::{Ranks, Vec3};

use super::evaluate::Values;
use super::interpolant::carrier;
use super::state::Solution;
use crate::error::{Error, agreed};
use crate::files::{
    Contents, Lattice, Plane, Samples, check_not_input, commit, draft_lattice, draft_picture,
    draft_surface, draft_triangles, draft_values, written_by,
};
use crate::settings::Scheme;

/// A picture is painted with a disc around each point. Edges look sharp from this many points on.
const POINTS_OF_SHARP_PICTURE: f64 = 4e5;

impl Solution {
    /// Writes the result on the surface, as [`Solution::draft`] describes, and puts the file in its
    /// place.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        commit(self.draft(Contents::Surface, path.as_ref())?, self.grid.ranks())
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
        let ranks = self.grid.ranks();
        let format = contents.format(path)?;
        let check = |output: &PathBuf| check_not_input(output, self.surface().source_files());
        agreed(ranks, written_by(path, ranks).iter().try_for_each(check).map_err(Error::from))?;
        let draft = match contents {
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
        };
        agreed(ranks, draft)
    }

    fn draft_picture(&self, path: &Path) -> Result<Draft, Error> {
        let (surface, ranks) = (self.surface(), self.grid.ranks());
        if !surface.has_edges() || self.measures().points as f64 >= POINTS_OF_SHARP_PICTURE {
            return draft_picture(self.quadrature(), &self.potential, ranks, path);
        }
        let h = surface.survey()?.spacing_for(POINTS_OF_SHARP_PICTURE).min(self.measures().h);
        let fine = surface.points(h, Scheme::default().partition(surface.texture(h)?)?, ranks)?;
        draft_picture(&fine, &carrier(&self.grid, &self.potential)(fine.points()), ranks, path)
    }

    /// Whether this is the rank that writes values at targets.
    fn is_first_rank(&self) -> bool {
        self.grid.ranks().rank() == 0
    }

    fn draft_triangles(&self, path: &Path) -> Result<Draft, Error> {
        Contents::Surface.check_for(path, self.surface(), self.grid.settings())?;
        let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
        for mesh in self.surface().meshes().filter(|_| self.is_first_rank()) {
            let renumbered = |face: &[u32; 3]| face.map(|corner| vertices.len() as u32 + corner);
            triangles.extend(mesh.given_triangles().iter().map(renumbered));
            vertices.extend(mesh.vertices());
        }
        let centroid =
            |face: &[u32; 3]| face.iter().map(|&k| vertices[k as usize]).sum::<Vec3>() / 3.0;
        let centroids: Vec<Vec3> = triangles.iter().map(centroid).collect();
        let u = self.evaluate_on_surface(&vertices)?.potential;
        let gradient = self.evaluate_on_surface(&centroids)?.gradient;
        if !self.is_first_rank() {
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
        let body = self.grid.territories().bounds();
        let lattice = Lattice::around(body, self.side, plane, samples, self.grid.settings())?;
        if !self.is_first_rank() {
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
