//! The search for grid lines that cross the surface, visiting only cells near it.

use nalgebra::Vector3;
use rayon::prelude::*;

use super::edge::{EdgeSearch, Probe};
use super::partition::Partition;
use crate::space::{Aabb, GeometryError, LevelSet, Vec3};

/// Cells along each side of a *brick*: the smallest chunk, whose nodes are all sampled.
const BRICK: usize = 4;
/// Cells along each side of a chunk that one task searches.
const TASK: i64 = 32;
/// A coarse grid has few such chunks, so threads share each one's bricks too, so many at a time.
const BRICKS_AT_ONCE: usize = 32;

/// A grid whose surface may be in more bricks than this is too costly to refine on a mere hope.
const MOST_HOPEFUL_BRICKS: usize = 20_000;
/// This share of h covers rounding in a level set's `range`, where the surface touches a face.
const ROUNDING_MARGIN: f64 = 1e-2;

/// A crossing that is kept as a quadrature point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Crossing {
    pub point: Vec3,
    pub normal: Vec3,
    pub weight: f64,
    /// The axis of its grid line.
    pub axis: u8,
}

/// A cube of cells. It owns the edges that start in it and run up an axis.
#[derive(Clone, Copy)]
struct Chunk {
    corner: Vector3<i64>,
    side: i64,
}

/// The grid with nodes at `origin` + h·(whole numbers), laid over a surface.
pub(super) struct GridLines<'a> {
    pub level_set: &'a dyn LevelSet,
    pub partition: Partition,
    pub origin: Vec3,
    pub h: f64,
    /// Only points in this box are wanted, and none on its upper faces.
    pub window: Option<Aabb>,
    /// Whether crossings need not be found to rounding error.
    pub is_rough: bool,
}

impl<'a> GridLines<'a> {
    /// A grid for surveying, with a node near `centre`. It avoids the planes of symmetry through
    /// that point, where a thin body would be hit far too often.
    pub fn askew(level_set: &'a dyn LevelSet, h: f64, centre: Vec3) -> Self {
        let origin = centre + h * Vec3::new(0.271, 0.414, 0.732);
        Self {
            level_set,
            partition: Partition::SURVEYING,
            origin,
            h,
            window: None,
            is_rough: false,
        }
    }

    /// The quadrature points, in groups of neighbours. Their order does not depend on threads.
    pub fn crossings(&self) -> Result<Vec<Vec<Crossing>>, GeometryError> {
        let bounds = self.level_set.bounds();
        let window = self.window.unwrap_or(bounds.grown(f64::INFINITY));
        let searched = Aabb { min: bounds.min.sup(&window.min), max: bounds.max.inf(&window.max) }
            .grown(self.h);
        if searched.size().min() < 0.0 {
            return Ok(Vec::new());
        }
        let tasks = self.chunks_near_surface(self.whole(&searched), TASK, &searched);
        let search_task = |task: &Chunk| {
            let search_bricks = |bricks: &[Chunk]| {
                let mut found = Vec::new();
                bricks
                    .iter()
                    .try_for_each(|brick| self.search_brick(*brick, &mut found))
                    .map(|()| found)
            };
            let bricks = self.chunks_near_surface(*task, BRICK as i64, &searched);
            let mut found =
                in_order(bricks.par_chunks(BRICKS_AT_ONCE).map(search_bricks))?.concat();
            found.retain(|crossing| window.min <= crossing.point && crossing.point < window.max);
            let allowed = bounds.grown(ROUNDING_MARGIN / 10.0 * self.h);
            match found.iter().find(|crossing| !allowed.contains(crossing.point)) {
                Some(stray) => Err(GeometryError::OutOfBounds(stray.point)),
                None => Ok(found),
            }
        };
        in_order(tasks.par_iter().map(search_task))
    }

    /// Whether a finer grid might find a surface that this one missed, at a bearable cost.
    pub fn is_worth_refining(&self) -> bool {
        let searched = self.level_set.bounds().grown(self.h);
        (1..=MOST_HOPEFUL_BRICKS).contains(
            &self.chunks_near_surface(self.whole(&searched), BRICK as i64, &searched).len(),
        )
    }

    fn whole(&self, searched: &Aabb) -> Chunk {
        let corner = (searched.min - self.origin).map(|x| (x / self.h).floor() as i64);
        let cells = (searched.size().max() / self.h) as u64 + 2;
        Chunk { corner, side: cells.next_power_of_two().max(BRICK as u64) as i64 }
    }

    fn position(&self, index: Vector3<i64>) -> Vec3 {
        self.origin + index.map(|i| i as f64 * self.h)
    }

    /// The chunks of at most `side` cells within `whole` that the surface may enter.
    fn chunks_near_surface(&self, whole: Chunk, side: i64, searched: &Aabb) -> Vec<Chunk> {
        let (mut pending, mut near) = (vec![whole], Vec::new());
        while let Some(chunk) = pending.pop() {
            let min = self.position(chunk.corner).sup(&searched.min);
            let max = self.position(chunk.corner.add_scalar(chunk.side)).inf(&searched.max);
            if (max - min).min() < 0.0 {
                continue;
            }
            let (low, high) =
                self.level_set.range(&Aabb { min, max }.grown(ROUNDING_MARGIN * self.h));
            if low > 0.0 || high < 0.0 {
                continue;
            }
            if chunk.side <= side {
                near.push(chunk);
                continue;
            }
            let half = chunk.side / 2;
            pending.extend((0..8).map(|octant: i64| Chunk {
                corner: chunk.corner + Vector3::from_fn(|axis, _| (octant >> axis & 1) * half),
                side: half,
            }));
        }
        near
    }

    fn search_brick(&self, brick: Chunk, found: &mut Vec<Crossing>) -> Result<(), GeometryError> {
        const SIDE: usize = BRICK + 1;
        const STRIDES: [usize; 3] = [1, SIDE, SIDE * SIDE];
        let offset = |at: usize| STRIDES.map(|stride| at / stride % SIDE);
        let far_faces = |at: usize| offset(at).iter().filter(|&&i| i == BRICK).count();

        let mut probes = [Probe::default(); SIDE * SIDE * SIDE];
        for (at, probe) in probes.iter_mut().enumerate().filter(|(at, _)| far_faces(*at) <= 1) {
            let index = brick.corner + Vector3::from(offset(at).map(|i| i as i64));
            *probe = Probe::new(self.level_set, self.position(index));
        }
        let mut crossings = Vec::new();
        for (axis, stride) in STRIDES.into_iter().enumerate() {
            let search = EdgeSearch { level_set: self.level_set, axis, is_rough: self.is_rough };
            for z in 0..BRICK {
                for y in 0..BRICK {
                    for at in (0..BRICK).map(|x| x + SIDE * (y + SIDE * z)) {
                        search.crossings(&probes[at], &probes[at + stride], &mut crossings)?;
                    }
                }
            }
            for crossing in crossings.drain(..) {
                found.extend(self.weigh(&crossing, axis)?);
            }
        }
        Ok(())
    }

    /// w = h² ψ_axis/|n_axis|, or nothing where the line is too near the tangent plane.
    pub fn weigh(&self, crossing: &Probe, axis: usize) -> Result<Option<Crossing>, GeometryError> {
        let normal = crossing.sample.normal();
        if !normal.sum().is_finite() {
            return Err(GeometryError::NoNormal(crossing.point));
        }
        Ok(self.partition.keeps(normal, axis).then(|| Crossing {
            point: crossing.point,
            normal,
            weight: self.h * self.h * self.partition.share(normal, axis) / normal[axis].abs(),
            axis: axis as u8,
        }))
    }
}

/// All results, or else the first error, whatever the threads.
pub(super) fn in_order<T: Send>(
    results: impl IndexedParallelIterator<Item = Result<T, GeometryError>>,
) -> Result<Vec<T>, GeometryError> {
    results.collect::<Vec<_>>().into_iter().collect()
}
