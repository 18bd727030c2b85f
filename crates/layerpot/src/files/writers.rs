//! The arrays of each kind of output, in each of its formats.

use std::path::Path;

use layerpot_base::{Collective, Ranks, Vec3};
use layerpot_formats::{
    Draft, FileError, Numbers, PointData, extension, write_csv, write_matrix, write_pvtu,
    write_slice_png, write_surface_png, write_vti, write_vtp, write_vtu,
};
use layerpot_geometry::Quadrature;

use super::lattice::Lattice;
use super::names::piece_name;
use super::ranks::on_first_rank;
use crate::diagnostics::Error;
use crate::points::PointSet;

/// The name of an array, and the names of its columns.
type Names = (&'static str, &'static [&'static str]);

const POINTS: Names = ("points", &["x", "y", "z"]);
const NORMALS: Names = ("normals", &["nx", "ny", "nz"]);
const POTENTIAL: Names = ("u", &["u"]);
const GRADIENT: Names = ("gradient", &["ux", "uy", "uz"]);
const INSIDE: Names = ("inside", &["inside"]);
/// The arrays of a solution on its surface.
pub(crate) const ON_SURFACE: [Names; 6] =
    [POINTS, NORMALS, ("weights", &["weight"]), ("density", &["density"]), POTENTIAL, GRADIENT];

pub(crate) fn named<'a, const N: usize>(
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

/// u and ∇u at some points.
#[derive(Clone, Copy)]
pub(crate) struct Samples<'a> {
    potential: &'a [f64],
    gradient: &'a [Vec3],
}

impl<'a> Samples<'a> {
    pub fn new(potential: &'a [f64], gradient: &'a [Vec3]) -> Self {
        Self { potential, gradient }
    }
}

/// This rank's share of the arrays that [`ON_SURFACE`] names.
pub(crate) fn surface_arrays<'a>(
    points: &'a PointSet,
    density: &'a [f64],
    samples: Samples<'a>,
) -> [&'a [f64]; 6] {
    let (rule, Samples { potential, gradient }) = (&points.quadrature, samples);
    [flat(rule.points()), flat(rule.normals()), rule.weights(), density, potential, flat(gradient)]
}

/// A solution at the points of its grid, for other programs.
pub(crate) fn draft_surface(
    points: &PointSet,
    density: &[f64],
    samples: Samples,
    path: &Path,
) -> Result<Draft, Error> {
    let (own, format) = (surface_arrays(points, density, samples), extension(path));
    if format == "pvtu" {
        return Ok(draft_pieces(&held(ON_SURFACE, own), path, &points.ranks)?);
    }
    on_first_rank(&points.ranks, own, |arrays| {
        let data = named(ON_SURFACE, arrays);
        let is_vtu = format == "vtu";
        Draft::write(path, |out| {
            if is_vtu { write_vtu(out, data[0], &data[1..]) } else { write_csv(out, &data) }
        })
    })
}

/// A picture of u at the points of a quadrature.
pub(crate) fn draft_picture(
    quadrature: &Quadrature,
    u: &[f64],
    ranks: &Ranks,
    path: &Path,
) -> Result<Draft, Error> {
    on_first_rank(ranks, [flat(quadrature.points()), flat(quadrature.normals()), u], |arrays| {
        let [points, normals, u] = named([POINTS, NORMALS, POTENTIAL], arrays);
        Draft::write(path, |out| write_surface_png(out, points, normals, quadrature.h(), u))
    })
}

/// Triangles, with u at their vertices and ∇u at their centroids.
pub(crate) fn draft_triangles(
    vertices: &[Vec3],
    triangles: &[[u32; 3]],
    samples: Samples,
    path: &Path,
) -> Result<Draft, Error> {
    let arrays = [flat(vertices), samples.potential, flat(samples.gradient)];
    let [vertices, u, gradient] = held([POINTS, POTENTIAL, GRADIENT], arrays);
    Ok(Draft::write(path, |out| write_vtp(out, vertices, triangles, &[u], &[gradient]))?)
}

/// Values at the nodes of a slice or a volume.
pub(crate) fn draft_lattice(
    lattice: &Lattice,
    samples: Samples,
    inside: &[bool],
    path: &Path,
) -> Result<Draft, Error> {
    Ok(Draft::write(path, |out| match lattice.plane.filter(|_| extension(path) == "png") {
        Some(plane) => {
            let slopes: Vec<f64> = samples.gradient.iter().map(Vec3::norm).collect();
            let shape = [[1, 2], [0, 2], [0, 1]][plane.axis].map(|axis| lattice.shape[axis]);
            let panels = [("u", samples.potential), ("|grad u|", &slopes[..])];
            write_slice_png(out, shape, &lattice.caption(plane), &panels, inside)
        }
        None => {
            let flags = as_numbers(inside);
            let data = held(
                [POTENTIAL, GRADIENT, INSIDE],
                [samples.potential, flat(samples.gradient), &flags],
            );
            write_vti(out, lattice.origin.into(), lattice.spacing, lattice.shape, &data)
        }
    })?)
}

/// Values at the user's targets, as a table.
pub(crate) fn draft_values(
    targets: &[Vec3],
    samples: Samples,
    inside: &[bool],
    path: &Path,
) -> Result<Draft, Error> {
    let flags = as_numbers(inside);
    let arrays = [flat(targets), samples.potential, flat(samples.gradient), &flags];
    let data = held([POINTS, POTENTIAL, GRADIENT, INSIDE], arrays);
    let is_array = extension(path) == "npy";
    Ok(Draft::write(
        path,
        |out| if is_array { write_matrix(out, &data) } else { write_csv(out, &data) },
    )?)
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
