//! The pieces of a level set that has creases.
//!
//! Away from creases, the crossing of a column's own line stands for all of that column. Where a
//! crease passes, many lines within the column share it out among the faces.

use std::ops::RangeInclusive;

use nalgebra::Vector3;
use rayon::prelude::*;

use super::columns::{Columns, Merged, Piece, across, cell_of};
use super::edge::{EdgeSearch, Probe};
use super::lines::{Crossing, GridLines, in_order};
use crate::space::{Aabb, Creased, GeometryError, LevelSet, Sample, SearchBox, Vec3};

/// The lines within a column are a Fibonacci lattice, of this many points with this step. No two
/// share a coordinate, so they place a crease of any direction to about 1% of the column's area.
const LINES: usize = 144;
const LATTICE_STEP: usize = 89;
/// A column has no crease after all if eight lines, this far from its own, meet the surface as its
/// own does. Normals then have a cosine above the second number, which is that of 3°.
const SCOUTS_AWAY: f64 = 0.55;
const ALIKE: f64 = 0.9986;
/// On a bumpy surface, every column has lines this far apart. With only its own line, the energy of
/// a protein jumps by 2e-3 from one grid to the next, and with three across it is no steadier than
/// with two.
const BUMPY_SPACING: f64 = 0.5;

type Cell = Vector3<i64>;

/// A level set, in the frame of a grid.
struct InGrid<'a> {
    columns: &'a Columns,
    surface: &'a dyn Creased,
}

impl LevelSet for InGrid<'_> {
    fn sample(&self, point: Vec3) -> Sample {
        let Sample { value, gradient } = self.surface.sample(self.columns.in_space(point));
        Sample { value, gradient: self.columns.direction_in_grid(gradient) * self.columns.h }
    }

    fn bounds(&self) -> Aabb {
        self.columns.box_in_grid(&self.surface.bounds())
    }

    fn range(&self, cell: &Aabb) -> (f64, f64) {
        let cell = self.columns.box_in_space(cell).shared_with(&self.surface.bounds());
        cell.map_or((f64::INFINITY, f64::INFINITY), |cell| self.surface.range(&cell))
    }
}

/// Some cells of one column, with no surface in the cell at either end. Runs are in the order of
/// their columns.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Run {
    column: [i64; 2],
    first: i64,
    last: i64,
}

impl Run {
    fn cells(&self) -> RangeInclusive<i64> {
        self.first..=self.last
    }
}

/// The points of a level set, in groups. Their order does not depend on threads.
pub(super) fn of_level_set(
    columns: &Columns,
    surface: &dyn Creased,
) -> Result<Vec<Vec<Merged>>, GeometryError> {
    let Some(searched) = columns.searched().shared_with(&surface.bounds()) else {
        return Ok(Vec::new());
    };
    let (grid, searched) = (InGrid { columns, surface }, columns.box_in_grid(&searched).grown(1.0));
    grid.points(searched).map_err(|fault| match fault {
        GeometryError::NotANumber(point) => GeometryError::NotANumber(columns.in_space(point)),
        GeometryError::NoNormal(point) => GeometryError::NoNormal(columns.in_space(point)),
        GeometryError::OutOfBounds(point) => GeometryError::OutOfBounds(columns.in_space(point)),
        other => other,
    })
}

impl InGrid<'_> {
    fn points(&self, searched: Aabb) -> Result<Vec<Vec<Merged>>, GeometryError> {
        let (partition, window) = (self.columns.partition, Some(searched));
        let h = if self.surface.is_bumpy() { BUMPY_SPACING } else { 1.0 };
        let lines = GridLines {
            level_set: self,
            partition,
            origin: Vec3::repeat((h - 1.0) / 2.0),
            h,
            window,
            is_rough: self.surface.is_bumpy(),
        };
        let (crossings, cells) = (lines.crossings()?, self.creased_cells(searched));
        let mut groups = Vec::new();
        for axis in 0..3 {
            let runs = self.creased_runs(axis, &cells)?;
            let is_plain = |piece: &Piece| {
                let (start, cell) =
                    (runs.partition_point(|run| run.column < piece.column), piece.centroid[axis]);
                let mut own = runs[start..].iter().take_while(|run| run.column == piece.column);
                !own.any(|run| run.cells().contains(&cell_of(cell)))
            };
            let own =
                crossings.par_iter().flatten_iter().filter(|found| usize::from(found.axis) == axis);
            let mut plain: Vec<Piece> =
                own.map(|found| piece(found, 1.0)).filter(is_plain).collect();
            plain.par_sort_by_key(|piece| piece.column[0]);
            let rows = plain.par_chunk_by(|a, b| a.column[0] == b.column[0]);
            groups.par_extend(rows.map(|row| self.columns.merge(axis, row.to_vec())));

            let share_out = |run: &Run| {
                let mut pieces = Vec::new();
                for k in 0..LINES {
                    let place = |k: usize| ((k % LINES) as f64 + 0.5) / LINES as f64 - 0.5;
                    for found in self.crossings(axis, run, [k, k * LATTICE_STEP].map(place))? {
                        let crossing = lines.weigh(&found, axis)?;
                        pieces.extend(
                            crossing.map(|crossing| piece(&crossing, LINES as f64 * h * h)),
                        );
                    }
                }
                Ok(self.columns.merge(axis, pieces))
            };
            groups.extend(in_order(runs.par_iter().map(share_out))?);
        }
        Ok(groups)
    }

    /// The cells of the cube that starts at `corner`, as a box.
    fn cube(corner: Cell, side: i64) -> Aabb {
        let min = corner.map(|i| i as f64 - 0.5);
        Aabb { min, max: min.add_scalar(side as f64) }
    }

    fn may_enter(&self, cube: &Aabb) -> bool {
        let (low, high) = self.range(cube);
        !(low > 0.0 || high < 0.0)
    }

    /// The cells that a crease may pass through.
    fn creased_cells(&self, searched: Aabb) -> Vec<Cell> {
        let mut side = (searched.size().max() as u64 + 2).next_power_of_two() as i64;
        let mut corners = vec![searched.min.map(cell_of)];
        while side > 1 {
            side /= 2;
            let octants = |&corner: &Cell| {
                (0..8).map(move |k: i64| corner + Cell::from_fn(|axis, _| (k >> axis & 1) * side))
            };
            let may_crease = |corner: &Cell| {
                Self::cube(*corner, side).shared_with(&searched).is_some_and(|cube| {
                    self.surface.may_crease(&self.columns.box_in_space(&cube))
                        && self.may_enter(&cube)
                })
            };
            corners = corners.par_iter().flat_map_iter(octants).filter(may_crease).collect();
        }
        corners
    }

    /// The runs along an axis that hold one of these cells, and that do have a crease.
    fn creased_runs(&self, axis: usize, cells: &[Cell]) -> Result<Vec<Run>, GeometryError> {
        let run_through = |cell: &Cell| {
            let end = |step: i64| {
                let beyond = (1..).map(|k| cell + Cell::ith(axis, k * step));
                let entered = beyond.take_while(|next| self.may_enter(&Self::cube(*next, 1)));
                entered.last().unwrap_or(*cell)[axis]
            };
            Run { column: across(axis).map(|other| cell[other]), first: end(-1), last: end(1) }
        };
        let mut runs: Vec<Run> = cells.par_iter().map(run_through).collect();
        runs.par_sort_unstable();
        runs.dedup();
        let verdicts = in_order(runs.par_iter().map(|run| self.has_crease(axis, run)))?;
        Ok(runs.into_iter().zip(verdicts).filter_map(|(run, has)| has.then_some(run)).collect())
    }

    fn has_crease(&self, axis: usize, run: &Run) -> Result<bool, GeometryError> {
        let own = self.crossings(axis, run, [0.0; 2])?;
        for k in (0..9).filter(|&k| k != 4) {
            let offset = [k % 3, k / 3].map(|i| SCOUTS_AWAY * f64::from(i - 1));
            let other = self.crossings(axis, run, offset)?;
            let is_alike =
                |(a, b): (&Probe, &Probe)| a.sample.normal().dot(&b.sample.normal()) > ALIKE;
            if other.len() != own.len() || !own.iter().zip(&other).all(is_alike) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The crossings within a run, of the line that is offset from the column's own.
    fn crossings(
        &self,
        axis: usize,
        run: &Run,
        offset: [f64; 2],
    ) -> Result<Vec<Probe>, GeometryError> {
        let mut point = Vec3::ith(axis, run.first as f64 - 0.5);
        for (k, other) in across(axis).into_iter().enumerate() {
            point[other] = run.column[k] as f64 + offset[k];
        }
        let (search, mut found) =
            (EdgeSearch { level_set: self, axis, is_rough: false }, Vec::new());
        let mut start = Probe::new(self, point);
        for _ in run.cells() {
            let end = Probe::new(self, start.point + Vec3::ith(axis, 1.0));
            search.crossings(&start, &end, &mut found)?;
            start = end;
        }
        Ok(found)
    }
}

/// The piece that a crossing stands for, if so many `lines` share the weight that it has.
fn piece(crossing: &Crossing, lines: f64) -> Piece {
    let Crossing { point, normal, weight, axis } = *crossing;
    let column = across(axis.into()).map(|other| cell_of(point[other]));
    Piece { column, component: 0, weight: weight / lines, centroid: point, normal }
}
