//! The pieces of a mesh: its triangles, cut exactly by the walls of the columns.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::columns::{Columns, Merged, Piece, across, cell_of};
use crate::mesh::{Mesh, Triangle};
use crate::space::{SearchBox, Vec3};

/// The rows of columns that one task fills. Only their pieces are held at once.
const BAND: i64 = 4;

/// The points of a mesh, in groups. Their order does not depend on threads.
pub(super) fn of_mesh(columns: &Columns, mesh: &Mesh) -> Vec<Vec<Merged>> {
    let in_grid = |face: usize| Triangle(mesh.triangle(face).0.0.map(|x| columns.in_grid(x)));
    let normal = |face: usize| columns.direction_in_grid(mesh.triangle(face).0.normal());
    let (searched, mut groups) = (columns.searched(), Vec::new());
    for axis in 0..3 {
        let bands_of = |face: usize| {
            let rows = cells_along(&in_grid(face).0, across(axis)[0]);
            let is_kept = columns.partition.keeps(normal(face), axis);
            let bands = rows.start().div_euclid(BAND)..=rows.end().div_euclid(BAND);
            bands.filter(move |_| is_kept).map(move |band| (band, face))
        };
        let faces = (0..mesh.triangles().len()).into_par_iter();
        let mut members: Vec<(i64, usize)> = faces.flat_map_iter(bands_of).collect();
        members.par_sort_unstable();

        let fill = |members: &[(i64, usize)]| {
            let (first, mut pieces) = (BAND * members[0].0, Vec::new());
            for &(_, face) in members {
                let (component, normal) = (mesh.triangle(face).1, normal(face));
                let share = columns.partition.share(normal, axis);
                cut(in_grid(face), axis, first..=first + BAND - 1, |column, area, centroid| {
                    pieces.push(Piece {
                        column,
                        component,
                        weight: share * area,
                        centroid,
                        normal,
                    });
                });
            }
            let mut merged = columns.merge(axis, pieces);
            // A sheet has no volume.
            merged
                .iter_mut()
                .filter(|x| mesh.is_sheet(x.component))
                .for_each(|x| x.shortfall[1] = 0.0);
            merged
        };
        let is_wanted = |members: &&[(i64, usize)]| {
            let meets = |face| mesh.triangle(face).0.bounds().shared_with(&searched).is_some();
            members.iter().any(|&(_, face)| meets(face))
        };
        groups.par_extend(members.par_chunk_by(|a, b| a.0 == b.0).filter(is_wanted).map(fill));
    }
    groups
}

/// The crossings of a triangle with the lines along an `axis`, on the grid of spacing 1.
pub(super) fn crossings(triangle: Triangle, axis: usize) -> Vec<Vec3> {
    let (mut found, [down, along]) = (Vec::new(), across(axis));
    cut(triangle, axis, cells_along(&triangle.0, down), |[row, place], _, _| {
        let start = Vec3::ith(down, row as f64) + Vec3::ith(along, place as f64);
        found.extend(
            triangle.crossing(start, Vec3::ith(axis, 1.0)).map(|t| start + Vec3::ith(axis, t)),
        );
    });
    found
}

/// Gives `visit` the column, the area and the centroid of each piece of a triangle in these `rows`.
fn cut(
    triangle: Triangle,
    axis: usize,
    rows: RangeInclusive<i64>,
    mut visit: impl FnMut([i64; 2], f64, Vec3),
) {
    let (whole, [down, along]) = (Polygon::new(&triangle.0), across(axis));
    for row in rows {
        let strip = whole.within(down, row);
        for place in cells_along(strip.corners(), along) {
            if let Some((area, centroid)) = strip.within(along, place).measures() {
                visit([row, place], area, centroid);
            }
        }
    }
}

/// The cells that some points span along an axis.
fn cells_along(points: &[Vec3], axis: usize) -> RangeInclusive<i64> {
    let cells = || points.iter().map(|point| cell_of(point[axis]));
    cells().min().unwrap_or(1)..=cells().max().unwrap_or(0)
}

/// A convex polygon. Each of four cuts adds a corner to a triangle, or more through rounding.
#[derive(Clone, Copy)]
struct Polygon {
    corners: [Vec3; 10],
    len: usize,
}

impl Polygon {
    fn new(corners: &[Vec3]) -> Self {
        let mut polygon = Self { corners: Default::default(), len: 0 };
        corners.iter().for_each(|corner| polygon.push(*corner));
        polygon
    }

    fn push(&mut self, corner: Vec3) {
        if let Some(free) = self.corners.get_mut(self.len) {
            (*free, self.len) = (corner, self.len + 1);
        }
    }

    fn corners(&self) -> &[Vec3] {
        &self.corners[..self.len]
    }

    /// The part in one cell along an axis.
    fn within(&self, axis: usize, cell: i64) -> Self {
        let middle = cell as f64;
        self.behind(|x| x[axis] - (middle + 0.5)).behind(|x| (middle - 0.5) - x[axis])
    }

    /// The part where a linear function is not positive.
    fn behind(&self, height: impl Fn(&Vec3) -> f64) -> Self {
        let (mut part, corners) = (Self::new(&[]), self.corners());
        for (a, b) in corners.last().into_iter().chain(corners).zip(corners) {
            let (from, to) = (height(a), height(b));
            if (from > 0.0) != (to > 0.0) {
                part.push(a + (b - a) * (from / (from - to)));
            }
            if to <= 0.0 {
                part.push(*b);
            }
        }
        part
    }

    /// The area and the centroid, if there is any area.
    fn measures(&self) -> Option<(f64, Vec3)> {
        let (&first, rest) = self.corners().split_first()?;
        let (mut area, mut moment) = (0.0, Vec3::zeros());
        for blade in rest.windows(2).map(|side| Triangle([first, side[0], side[1]])) {
            area += blade.area();
            moment += blade.area() * (blade.centroid() - first);
        }
        (area > 0.0).then(|| (area, first + moment / area))
    }
}
