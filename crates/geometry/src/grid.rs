//! The search for grid lines that cross the surface, visiting only cells near it.

use nalgebra::Vector3;
use rayon::prelude::*;

use crate::edge::{EdgeSearch, Probe};
use crate::{Aabb, GeometryError, LevelSet, Partition, Vec3};

/// Cells along each side of the smallest cube, whose nodes are all sampled.
const BRICK: usize = 4;
/// Cells along each side of a cube that one task searches.
const TASK: i64 = 32;

/// A quadrature point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub point: Vec3,
    pub normal: Vec3,
    pub weight: f64,
    /// The axis of its grid line.
    pub axis: u8,
}

/// A cube of cells. It owns the edges that start in it and run up an axis.
#[derive(Clone, Copy)]
struct Cube {
    corner: Vector3<i64>,
    side: i64,
}

/// The grid with nodes at `origin` + h·(whole numbers), laid over a surface.
pub(crate) struct Grid<'a> {
    pub level_set: &'a dyn LevelSet,
    pub partition: Partition,
    pub origin: Vec3,
    pub h: f64,
    /// Only points in this box are wanted, and none on its upper faces.
    pub window: Option<Aabb>,
}

impl<'a> Grid<'a> {
    /// A grid for surveying, with a node near `centre`. It avoids the planes of symmetry through
    /// that point, where a thin body would be hit far too often.
    pub fn askew(level_set: &'a dyn LevelSet, h: f64, centre: Vec3) -> Self {
        let origin = centre + h * Vec3::new(0.271, 0.414, 0.732);
        Self { level_set, partition: Partition::SURVEYING, origin, h, window: None }
    }

    /// The quadrature points, in groups of neighbours. Their order does not depend on threads.
    pub fn nodes(&self) -> Result<Vec<Vec<Node>>, GeometryError> {
        let bounds = self.level_set.bounds();
        let window = self.window.unwrap_or(bounds.grown(f64::INFINITY));
        let searched = Aabb { min: bounds.min.sup(&window.min), max: bounds.max.inf(&window.max) }
            .grown(self.h);
        if searched.size().min() < 0.0 {
            return Ok(Vec::new());
        }
        let tasks = self.cubes_near_surface(self.whole(&searched), TASK, &searched);
        let search_task = |task: &Cube| {
            let mut nodes = Vec::new();
            for brick in self.cubes_near_surface(*task, BRICK as i64, &searched) {
                self.search_brick(brick, &mut nodes)?;
            }
            nodes.retain(|node| window.min <= node.point && node.point < window.max);
            let allowed = bounds.grown(1e-3 * self.h);
            match nodes.iter().find(|node| !allowed.contains(node.point)) {
                Some(stray) => Err(GeometryError::OutOfBounds(stray.point)),
                None => Ok(nodes.into_boxed_slice().into_vec()),
            }
        };
        // Collected in two steps so that the error reported is always the first.
        tasks.par_iter().map(search_task).collect::<Vec<_>>().into_iter().collect()
    }

    /// Whether a finer grid might find a surface that this one missed, at a bearable cost.
    pub fn is_worth_refining(&self) -> bool {
        let searched = self.level_set.bounds().grown(self.h);
        (1..=20_000).contains(
            &self.cubes_near_surface(self.whole(&searched), BRICK as i64, &searched).len(),
        )
    }

    fn whole(&self, searched: &Aabb) -> Cube {
        let corner = (searched.min - self.origin).map(|x| (x / self.h).floor() as i64);
        let cells = (searched.size().max() / self.h) as u64 + 2;
        Cube { corner, side: cells.next_power_of_two().max(BRICK as u64) as i64 }
    }

    fn position(&self, index: Vector3<i64>) -> Vec3 {
        self.origin + index.map(|i| i as f64 * self.h)
    }

    /// The cubes of at most `side` cells within `whole` that the surface may enter.
    fn cubes_near_surface(&self, whole: Cube, side: i64, searched: &Aabb) -> Vec<Cube> {
        let (mut pending, mut near) = (vec![whole], Vec::new());
        while let Some(cube) = pending.pop() {
            let min = self.position(cube.corner).sup(&searched.min);
            let max = self.position(cube.corner.add_scalar(cube.side)).inf(&searched.max);
            if (max - min).min() < 0.0 {
                continue;
            }
            // The margin covers rounding in `range` when the surface touches a face.
            let (low, high) = self.level_set.range(&Aabb { min, max }.grown(1e-2 * self.h));
            if low > 0.0 || high < 0.0 {
                continue;
            }
            if cube.side <= side {
                near.push(cube);
                continue;
            }
            let half = cube.side / 2;
            pending.extend((0..8).map(|octant: i64| Cube {
                corner: cube.corner + Vector3::from_fn(|axis, _| (octant >> axis & 1) * half),
                side: half,
            }));
        }
        near
    }

    fn search_brick(&self, brick: Cube, nodes: &mut Vec<Node>) -> Result<(), GeometryError> {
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
            let search = EdgeSearch { level_set: self.level_set, axis };
            for z in 0..BRICK {
                for y in 0..BRICK {
                    for at in (0..BRICK).map(|x| x + SIDE * (y + SIDE * z)) {
                        search.crossings(&probes[at], &probes[at + stride], &mut crossings)?;
                    }
                }
            }
            for crossing in crossings.drain(..) {
                nodes.extend(self.weigh(&crossing, axis)?);
            }
        }
        Ok(())
    }

    /// w = h² ψ_axis/|n_axis|, or nothing where the line is too near the tangent plane.
    fn weigh(&self, crossing: &Probe, axis: usize) -> Result<Option<Node>, GeometryError> {
        let normal = crossing.sample.normal();
        if !normal.sum().is_finite() {
            return Err(GeometryError::NoNormal(crossing.point));
        }
        Ok(self.partition.keeps(normal, axis).then(|| Node {
            point: crossing.point,
            normal,
            weight: self.h * self.h * self.partition.share(normal, axis) / normal[axis].abs(),
            axis: axis as u8,
        }))
    }
}
