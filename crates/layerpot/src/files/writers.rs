//! The arrays of each kind of output, in each of its formats.

use std::path::Path;

use layerpot_formats::{Draft, FileError, PointData, extension};
use layerpot_formats::{
    write_csv, write_matrix, write_pvtu, write_slice_png, write_surface_png, write_vti, write_vtp,
    write_vtu,
};
use layerpot_geometry::{Quadrature, Vec3};
use layerpot_treecode::Ranks;

use super::lattice::Lattice;
use super::names::piece_name;
use crate::error::Error;
use crate::grid::Grid;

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

    fn data(self) -> [PointData<'a>; 2] {
        [
            PointData { name: "u", columns: &["u"], values: self.potential },
            vectors("gradient", &["ux", "uy", "uz"], self.gradient),
        ]
    }
}

/// The points, normals, weights, density, u and ∇u.
pub(super) fn surface_data<'a>(
    grid: &'a Grid,
    density: &'a [f64],
    samples: Samples<'a>,
) -> [PointData<'a>; 6] {
    let (quadrature, [u, gradient]) = (grid.quadrature(), samples.data());
    let normals = vectors("normals", &["nx", "ny", "nz"], quadrature.normals());
    let weights = PointData { name: "weights", columns: &["weight"], values: quadrature.weights() };
    let density = PointData { name: "density", columns: &["density"], values: density };
    [points(quadrature.points()), normals, weights, density, u, gradient]
}

/// A solution at the points of its grid, for other programs.
pub(crate) fn draft_surface(
    grid: &Grid,
    density: &[f64],
    samples: Samples,
    path: &Path,
) -> Result<Draft, Error> {
    let data @ [points, ..] = surface_data(grid, density, samples);
    Ok(match &*extension(path) {
        "pvtu" => draft_pieces(&data, path, &grid.settings().ranks),
        "vtu" => Draft::write(path, |out| write_vtu(out, points, &data[1..])),
        _ => Draft::write(path, |out| write_csv(out, &data)),
    }?)
}

/// A picture of u at the points of a quadrature.
pub(crate) fn draft_picture(
    quadrature: &Quadrature,
    u: &[f64],
    path: &Path,
) -> Result<Draft, Error> {
    let normals = vectors("normals", &["nx", "ny", "nz"], quadrature.normals());
    let (points, [u, _]) = (points(quadrature.points()), Samples::new(u, &[]).data());
    Ok(Draft::write(path, |out| write_surface_png(out, points, normals, quadrature.h(), u))?)
}

/// Triangles, with u at their vertices and ∇u at their centroids.
pub(crate) fn draft_triangles(
    vertices: &[Vec3],
    triangles: &[[u32; 3]],
    samples: Samples,
    path: &Path,
) -> Result<Draft, Error> {
    let [u, gradient] = samples.data();
    Ok(Draft::write(path, |out| write_vtp(out, points(vertices), triangles, &[u], &[gradient]))?)
}

/// Values at the nodes of a slice or a volume.
pub(crate) fn draft_lattice(
    lattice: &Lattice,
    samples: Samples,
    inside: &[bool],
    path: &Path,
) -> Result<Draft, Error> {
    let [u, gradient] = samples.data();
    Ok(Draft::write(path, |out| match lattice.plane.filter(|_| extension(path) == "png") {
        Some(plane) => {
            let slopes: Vec<f64> = samples.gradient.iter().map(Vec3::norm).collect();
            let shape = [[1, 2], [0, 2], [0, 1]][plane.axis].map(|axis| lattice.shape[axis]);
            let panels = [u, PointData { name: "|grad u|", values: &slopes, ..u }];
            write_slice_png(out, shape, &lattice.caption(plane), &panels, inside)
        }
        None => {
            let flags = as_numbers(inside);
            let data = [u, gradient, inside_data(&flags)];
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
    let (flags, [u, gradient]) = (as_numbers(inside), samples.data());
    let data = [points(targets), u, gradient, inside_data(&flags)];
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
    let mut draft = Draft::write(&piece, |out| write_vtu(out, data[0], &data[1..]));
    if ranks.rank() == 0 {
        let list = Draft::write(path, |out| write_pvtu(out, data[0], &data[1..], &names));
        draft = draft.and_then(|piece| Ok(piece.and(list?)));
    }
    // No rank replaces its piece unless all have written theirs.
    let failures = ranks.gather(&[draft.is_err().into()]).concat();
    match failures.iter().position(|&failed| failed > 0.0).filter(|_| draft.is_ok()) {
        Some(rank) => Err(FileError::new(path, format_args!("rank {rank} cannot write its piece"))),
        None => draft,
    }
}

fn vectors<'a>(
    name: &'static str,
    columns: &'static [&'static str; 3],
    values: &'a [Vec3],
) -> PointData<'a> {
    PointData { name, columns, values: bytemuck::cast_slice(values) }
}

fn points(points: &[Vec3]) -> PointData<'_> {
    vectors("points", &["x", "y", "z"], points)
}

fn as_numbers(flags: &[bool]) -> Vec<f64> {
    flags.iter().map(|&flag| flag.into()).collect()
}

fn inside_data(flags: &[f64]) -> PointData<'_> {
    PointData { name: "inside", columns: &["inside"], values: flags }
}
