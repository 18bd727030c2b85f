//! The arrays of each kind of output, in each of its formats.

use std::path::Path;

use layerpot_base::{Collective, Ranks, Vec3};
use layerpot_formats::{
    Draft, FileError, Numbers, PointData, extension, write_csv, write_matrix, write_pvtu,
    write_slice_png, write_surface_png, write_vti, write_vtp, write_vtu,
};
use layerpot_geometry::QuadratureParts;

use super::evaluate::Values;
use super::state::Solution;
use crate::diagnostics::Error;
use crate::files::names::piece_name;
use crate::files::ranks::on_first_rank;
use crate::files::{Contents, Lattice};
use crate::potential::Site;

/// The name of an array, and the names of its columns.
type Names = (&'static str, &'static [&'static str]);

const POINTS: Names = ("points", &["x", "y", "z"]);
const NORMALS: Names = ("normals", &["nx", "ny", "nz"]);
const POTENTIAL: Names = ("u", &["u"]);
const GRADIENT: Names = ("gradient", &["ux", "uy", "uz"]);
const INSIDE: Names = ("inside", &["inside"]);
/// The arrays of a solution on its surface.
pub(super) const ON_SURFACE: [Names; 6] =
    [POINTS, NORMALS, ("weights", &["weight"]), ("density", &["density"]), POTENTIAL, GRADIENT];

pub(super) fn named<'a, const N: usize>(
    names: [Names; N],
    arrays: [Numbers<'a>; N],
) -> [PointData<'a>; N] {
    std::array::from_fn(|k| PointData { name: names[k].0, columns: names[k].1, values: arrays[k] })
}

fn held<const N: usize>(names: [Names; N], arrays: [&[f64]; N]) -> [PointData<'_>; N] {
    named(names, arrays.map(Numbers::Held))
}

fn flat(vectors: &[Vec3]) -> &[f64] {
    bytemuck::cast_slice(vectors)
}

impl Solution {
    /// This rank's share of the arrays that [`ON_SURFACE`] names.
    pub(super) fn surface_arrays(&self) -> Result<[&[f64]; 6], Error> {
        let (points, gradient) = (self.points(), flat(self.gradient()?));
        let [positions, normals] = [points.positions(), points.normals()].map(flat);
        Ok([positions, normals, points.weights(), &self.density, &self.potential, gradient])
    }

    /// Those arrays, for other programs.
    pub(super) fn draft_surface(&self, format: &str, path: &Path) -> Result<Draft, Error> {
        if format == "pvtu" {
            return Ok(draft_pieces(
                &held(ON_SURFACE, self.surface_arrays()?),
                path,
                self.ranks(),
            )?);
        }
        on_first_rank(self.ranks(), self.surface_arrays()?, |arrays| {
            let data = named(ON_SURFACE, arrays);
            Draft::write(path, |out| match format {
                "vtu" => write_vtu(out, data[0], &data[1..]),
                _ => write_csv(out, &data),
            })
        })
    }

    /// A picture of u, which is painted with a disc around each point.
    pub(super) fn draft_picture(&self, path: &Path) -> Result<Draft, Error> {
        let (surface, wanted) = (self.surface(), self.surface().rule().picture_points);
        let (h, mut sites, mut u) = if self.measures().points as f64 >= wanted {
            let own = (0..self.points().len()).map(|i| Site::of(self.points(), i));
            (self.grid.h(), Vec::from_iter(own), self.potential.clone())
        } else {
            let h = surface.survey()?.spacing_for(wanted).min(self.grid.h());
            let (fine, regions) = surface.points(h, self.ranks())?;
            let site = |(i, place)| Site::new(place, regions.component(i));
            let sites = Vec::from_iter(fine.places().enumerate().map(site));
            let u = self.grid.layer.interpolated(&self.potential, &sites);
            (h, sites, u)
        };
        // A disc shows only from the front, and a sheet from both sides.
        for k in 0..sites.len() {
            if let mut back @ Site { is_sheet: true, .. } = sites[k] {
                back.place.normal *= -1.0;
                sites.push(back);
                u.push(u[k]);
            }
        }
        let (points, normals): (Vec<Vec3>, Vec<Vec3>) =
            sites.into_iter().map(|Site { place, .. }| (place.point, place.normal)).unzip();
        on_first_rank(self.ranks(), [flat(&points), flat(&normals), &u], |arrays| {
            let [points, normals, u] = named([POINTS, NORMALS, POTENTIAL], arrays);
            Draft::write(path, |out| write_surface_png(out, points, normals, h, u))
        })
    }

    /// The triangles of the meshes, with u at their vertices and ∇u at their centroids.
    pub(super) fn draft_triangles(&self, path: &Path) -> Result<Draft, Error> {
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
        let [vertices, u, gradient] =
            held([POINTS, POTENTIAL, GRADIENT], [flat(&vertices), &u, flat(&gradient)]);
        Ok(Draft::write(path, |out| write_vtp(out, vertices, &triangles, &[u], &[gradient]))?)
    }

    /// Values at the nodes of a slice or a volume.
    pub(super) fn draft_lattice(&self, lattice: &Lattice, path: &Path) -> Result<Draft, Error> {
        if !self.ranks().is_first() {
            return self.evaluate(&[]).map(|_| Draft::default());
        }
        let Values { potential, gradient, inside } = self.evaluate(&lattice.nodes())?;
        Ok(Draft::write(path, |out| match lattice.plane.filter(|_| extension(path) == "png") {
            Some(plane) => {
                let slopes: Vec<f64> = gradient.iter().map(Vec3::norm).collect();
                let shape = [[1, 2], [0, 2], [0, 1]][plane.axis].map(|axis| lattice.shape[axis]);
                let panels = [("u", &potential[..]), ("|grad u|", &slopes[..])];
                write_slice_png(out, shape, &lattice.caption(plane), &panels, &inside)
            }
            None => {
                let arrays = [&potential, flat(&gradient), &as_numbers(&inside)];
                let data = held([POTENTIAL, GRADIENT, INSIDE], arrays);
                write_vti(out, lattice.origin.into(), lattice.spacing, lattice.shape, &data)
            }
        })?)
    }
}

impl Values {
    /// The columns `x,y,z,u,ux,uy,uz,inside`, as text or as a .npy array.
    pub fn draft(&self, targets: &[Vec3], path: &Path) -> Result<Draft, Error> {
        self.check_targets(targets, &Ranks::default())?;
        let is_array = Contents::Values.format(path)? == "npy";
        let arrays =
            [flat(targets), &self.potential, flat(&self.gradient), &as_numbers(&self.inside)];
        let data = held([POINTS, POTENTIAL, GRADIENT, INSIDE], arrays);
        Ok(Draft::write(path, |out| match is_array {
            true => write_matrix(out, &data),
            false => write_csv(out, &data),
        })?)
    }
}

/// This rank's piece of a .pvtu file, and on the first rank the list of all pieces too.
fn draft_pieces(data: &[PointData], path: &Path, ranks: &Ranks) -> Result<Draft, FileError> {
    let names: Vec<String> = (0..ranks.size()).map(|rank| piece_name(path, rank)).collect();
    let piece = path.with_file_name(&names[ranks.rank()]);
    let draft = Draft::write(&piece, |out| write_vtu(out, data[0], &data[1..]))?;
    if !ranks.is_first() {
        return Ok(draft);
    }
    Ok(draft.and(Draft::write(path, |out| write_pvtu(out, data[0], &data[1..], &names))?))
}

fn as_numbers(flags: &[bool]) -> Vec<f64> {
    flags.iter().map(|&flag| flag.into()).collect()
}
