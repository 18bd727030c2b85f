//! The column rule, for surfaces with edges.
//!
//! Each grid line becomes a square *column* of side h. The pieces of surface in a column that lie
//! together and face alike are merged into one point. Within a flat face that is the point of the
//! grid line, and at an edge the areas are exact, so the error falls smoothly with h.

use nalgebra::Rotation3;

use super::partition::Partition;
use crate::space::{Aabb, LevelSet, Vec3};

/// The grid is turned by these angles about x, y and z. The error at an edge depends on where that
/// falls between the lines, and a turned grid averages this out. Most edges run along an axis or a
/// diagonal, and these angles keep all those far from the grid's own simple directions.
const TURN: [f64; 3] = [0.4137, 0.2718, 0.6553];
/// Pieces face alike if the cosine between their normals is above this, which is that of 30°.
const FACING_ALIKE: f64 = 0.866;
/// Pieces lie together if they are within this many cells along the column. A plane that has any
/// weight rises by less across one.
const TOGETHER: f64 = 3.5;
/// They must also be within this many cells along their mean normal. That distance is zero on any one
/// bend, and it keeps apart the like faces of two fins or teeth.
const LEVEL: f64 = 0.3;

/// The columns along three axes, over one surface.
pub(crate) struct Columns {
    /// From the axes of the grid to those of space.
    turn: Rotation3<f64>,
    origin: Vec3,
    pub(super) h: f64,
    pub(super) partition: Partition,
    /// Only points in this box are wanted, and none on its upper faces.
    pub(super) window: Aabb,
}

/// Some of a surface within one column. Its place is in the grid's frame, where a cell has side 1.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub column: [i64; 2],
    pub component: u32,
    /// Its area, times the share ψ of the column's axis.
    pub weight: f64,
    pub centroid: Vec3,
    pub normal: Vec3,
}

/// Pieces as one quadrature point, in space.
pub(super) struct Merged {
    pub point: Vec3,
    pub normal: Vec3,
    pub weight: f64,
    pub component: u32,
    /// The area and the volume that the pieces have, and that the point leaves out.
    pub shortfall: [f64; 2],
}

impl Columns {
    /// The columns of side `h`. They move with the surface, so its place makes no difference.
    pub fn new(surface: &dyn LevelSet, h: f64, partition: Partition, window: Option<Aabb>) -> Self {
        let (bounds, [x, y, z]) = (surface.bounds(), TURN);
        let window = window.unwrap_or(bounds.grown(f64::INFINITY));
        Self {
            turn: Rotation3::from_euler_angles(x, y, z),
            origin: bounds.centre(),
            h,
            partition,
            window,
        }
    }

    /// The same columns, along the axes of space. That suits a surface with no long edges, since its
    /// range is tighter on boxes that are not turned.
    pub fn unturned(self) -> Self {
        Self { turn: Rotation3::identity(), ..self }
    }

    /// A direction of space, in the grid's frame.
    pub(super) fn direction_in_grid(&self, direction: Vec3) -> Vec3 {
        self.turn.inverse_transform_vector(&direction)
    }

    pub(super) fn in_grid(&self, point: Vec3) -> Vec3 {
        self.direction_in_grid(point - self.origin) / self.h
    }

    pub(super) fn in_space(&self, point: Vec3) -> Vec3 {
        self.origin + self.turn * point * self.h
    }

    /// A box of the grid's frame that holds a box of space.
    pub(super) fn box_in_grid(&self, bounds: &Aabb) -> Aabb {
        let reach = self.turn.matrix().abs().tr_mul(&bounds.size()) / (2.0 * self.h);
        Aabb::around(self.in_grid(bounds.centre()), reach)
    }

    /// A box of space that holds a box of the grid's frame.
    pub(super) fn box_in_space(&self, bounds: &Aabb) -> Aabb {
        let reach = self.turn.matrix().abs() * bounds.size() * (self.h / 2.0);
        Aabb::around(self.in_space(bounds.centre()), reach)
    }

    /// A box that holds every piece that may belong to a point in the window.
    pub(super) fn searched(&self) -> Aabb {
        self.window.grown(2.0 * TOGETHER * self.h)
    }

    /// The points in the window, from all pieces of some columns along an axis.
    pub(super) fn merge(&self, axis: usize, mut pieces: Vec<Piece>) -> Vec<Merged> {
        // The largest pieces go first, so that the small ones gather around them.
        pieces.sort_by(|a, b| a.column.cmp(&b.column).then(b.weight.total_cmp(&a.weight)));
        let (mut merged, mut groups) = (Vec::new(), Vec::<Group>::new());
        for column in pieces.chunk_by(|a, b| a.column == b.column) {
            for piece in column.iter().filter(|piece| piece.weight > 0.0) {
                let admits = |Group { first, .. }: &Group| {
                    let offset = piece.centroid - first.centroid;
                    first.component == piece.component
                        && first.normal.dot(&piece.normal) > FACING_ALIKE
                        && offset[axis].abs() < TOGETHER
                        && offset.dot(&(first.normal + piece.normal)).abs() < 2.0 * LEVEL
                };
                match groups.iter().position(admits) {
                    Some(index) => groups[index].add(piece),
                    None => groups.push(Group::new(*piece)),
                }
            }
            merged.extend(groups.drain(..).filter_map(|group| self.point_of(group)));
        }
        merged
    }

    /// x = Σ ψ a c / Σ ψ a, and w n = Σ ψ a n.
    fn point_of(&self, Group { first, area, moment, flux, cones }: Group) -> Option<Merged> {
        let (offset, normal) = (moment / area, (flux / area).normalize());
        let (point, weight) = (self.in_space(first.centroid + offset), flux.dot(&normal));
        let shortfall =
            [(area - weight) * self.h.powi(2), (cones - offset.dot(&flux)) / 3.0 * self.h.powi(3)];
        let (normal, weight) = (self.turn * normal, weight * self.h.powi(2));
        (self.window.min <= point && point < self.window.max).then_some(Merged {
            point,
            normal,
            weight,
            component: first.component,
            shortfall,
        })
    }
}

/// Sums over pieces, weighted by ψ a, of 1, c, n and c·n. Centroids c are measured from the first.
struct Group {
    first: Piece,
    area: f64,
    moment: Vec3,
    flux: Vec3,
    cones: f64,
}

impl Group {
    fn new(first: Piece) -> Self {
        let (area, flux) = (first.weight, first.weight * first.normal);
        Self { first, area, moment: Vec3::zeros(), flux, cones: 0.0 }
    }

    fn add(&mut self, piece: &Piece) {
        let offset = piece.centroid - self.first.centroid;
        self.area += piece.weight;
        self.moment += piece.weight * offset;
        self.flux += piece.weight * piece.normal;
        self.cones += piece.weight * offset.dot(&piece.normal);
    }
}

/// The two axes across a column.
pub(super) fn across(axis: usize) -> [usize; 2] {
    [(axis + 1) % 3, (axis + 2) % 3]
}

/// The number of the column or the cell that holds a coordinate of the grid's frame.
pub(super) fn cell_of(coordinate: f64) -> i64 {
    (coordinate + 0.5).floor() as i64
}
