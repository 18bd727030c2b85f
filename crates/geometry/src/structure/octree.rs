//! Cubes that are halved until the surface is one gently curved layer in each.
//!
//! A cube is final if φ has one sign in it, or if ∇φ turns by less than a right angle across it.
//! The signs at the corners of such cubes show every piece of the surface, however small:
//! Plantinga and Vegter, *Isotopic approximation of implicit curves and surfaces* (2004).

use rayon::prelude::*;

use crate::space::{Aabb, LevelSet, SearchBox, SurfacePoint, Vec3, crossing};

/// No cube is smaller than this share of its coordinates, where rounding would decide its signs.
const LEAST_SIDE: f64 = 1e-11;
/// The most cubes that are halved in all. This bounds the time to a second or two.
const BUDGET: usize = 200_000;
/// The most cubes that one task judges. Their costs differ widely.
const TASK: usize = 512;

/// What is known of φ in a cube.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Content {
    /// It is positive.
    Outside,
    /// It is negative.
    Inside,
    /// The surface is one layer, if it enters at all. Bit k is set if φ < 0 at corner k.
    Layer(u8),
    /// The search stopped before it could tell.
    Unknown,
    /// The cube is halved, and its eight parts start at this index.
    Halved(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cube {
    pub bounds: Aabb,
    pub content: Content,
}

impl Cube {
    pub fn side(&self) -> f64 {
        self.bounds.size().x
    }

    /// Whether the surface passes between its corners, as one layer.
    pub fn is_crossed(&self) -> bool {
        matches!(self.content, Content::Layer(corners) if corners != 0 && corners != u8::MAX)
    }

    /// A point of the surface, in a cube that it crosses.
    pub fn place(&self, level_set: &dyn LevelSet) -> Option<SurfacePoint> {
        let Content::Layer(corners) = self.content else { return None };
        let corner = |bit: u32| self.bounds.corners().nth(bit as usize);
        // Away from the surface, `min` and `max` may follow another face, and lead Newton's method there.
        let bisected = || {
            let ends = [corner(corners.trailing_zeros())?, corner(corners.trailing_ones())?];
            let point = crossing(ends, |x| level_set.sample(x).value >= 0.0);
            SurfacePoint::project(point, level_set, self.side())
        };
        SurfacePoint::project(self.bounds.centre(), level_set, 2.0 * self.side()).or_else(bisected)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Octree {
    /// The one that holds all others is first, and the rest follow in families of eight.
    cubes: Vec<Cube>,
    /// The cube that each family makes up.
    parents: Vec<u32>,
}

impl Octree {
    /// `usual` is a cell size at which most of the surface is gently curved.
    pub fn new(level_set: &dyn LevelSet, usual: f64, crowd: usize) -> Self {
        let root = level_set.bounds().askew_cube();
        let cubes = vec![Cube { bounds: root, content: Content::Unknown }];
        let (mut tree, mut undecided) = (Self { cubes, parents: Vec::new() }, vec![0]);
        while !undecided.is_empty() && tree.cubes.len() / 8 + undecided.len() <= BUDGET {
            let first = tree.cubes.len();
            tree.halve(undecided, level_set, usual);
            undecided = worth_halving(&tree.cubes, first, usual, crowd);
        }
        tree
    }

    /// Adds the eight parts of each of these final cubes.
    pub fn halve(&mut self, indices: Vec<usize>, level_set: &dyn LevelSet, usual: f64) {
        let first = self.cubes.len();
        let bounds: Vec<Aabb> = indices.par_iter().map(|&i| self.cubes[i].bounds).collect();
        self.cubes.par_extend((0..8 * bounds.len()).into_par_iter().with_max_len(TASK).map(|k| {
            let bounds = bounds[k / 8].octant(k % 8);
            Cube { bounds, content: judge(level_set, bounds, usual) }
        }));
        for (k, parent) in indices.into_iter().enumerate() {
            self.cubes[parent].content = Content::Halved((first + 8 * k) as u32);
            self.parents.push(parent as u32);
        }
    }

    pub fn cubes(&self) -> &[Cube] {
        &self.cubes
    }

    /// The index of the final cube that holds a point. The search is quick from a cube `near` it.
    pub fn locate(&self, point: Vec3, near: usize) -> Option<usize> {
        let mut index = near;
        while !self.cubes[index].bounds.contains(point) {
            index = self.parents[index.checked_sub(1)? / 8] as usize;
        }
        while let Cube { bounds, content: Content::Halved(first) } = self.cubes[index] {
            let is_above = |axis: usize| usize::from(point[axis] >= bounds.centre()[axis]);
            index = first as usize + (0..3).map(|axis| is_above(axis) << axis).sum::<usize>();
        }
        Some(index)
    }
}

/// The undecided cubes from `first` on that are neither too small nor in a crowd.
fn worth_halving(cubes: &[Cube], first: usize, usual: f64, most: usize) -> Vec<usize> {
    let cell = |index: usize| cubes[index].bounds.centre().map(|x| (x / usual).floor() as i64);
    let is_open = |&index: &usize| {
        let cube = &cubes[index];
        cube.content == Content::Unknown
            && cube.side() > LEAST_SIDE * cube.bounds.centre().amax().max(usual)
    };
    let open = (first..cubes.len()).into_par_iter().filter(is_open);
    let mut open: Vec<([i64; 3], usize)> = open.map(|index| (cell(index).into(), index)).collect();
    open.par_sort_unstable();
    let kept = open.par_chunk_by(|a, b| a.0 == b.0).filter(|crowd| crowd.len() <= most);
    let mut undecided: Vec<usize> = kept.flatten_iter().map(|(_, index)| *index).collect();
    undecided.par_sort_unstable();
    undecided
}

/// A cube within an undecided one that the surface crosses as one layer. Only one path down is tried.
pub(super) fn crossed_within(level_set: &dyn LevelSet, mut cube: Cube, usual: f64) -> Option<Cube> {
    while !cube.is_crossed() && cube.side() > LEAST_SIDE.sqrt() * usual {
        let parts: Vec<Cube> = (cube.bounds.octants())
            .map(|bounds| Cube { bounds, content: judge(level_set, bounds, usual) })
            .collect();
        let open = parts.iter().filter(|part| part.content == Content::Unknown);
        let height = |part: &&Cube| level_set.sample(part.bounds.centre()).distance().abs();
        let nearest = || open.min_by(|a, b| height(a).total_cmp(&height(b)));
        cube = *parts.iter().find(|part| part.is_crossed()).or_else(nearest)?;
    }
    cube.is_crossed().then_some(cube)
}

fn judge(level_set: &dyn LevelSet, cube: Aabb, usual: f64) -> Content {
    let Some(searched) = cube.shared_with(&level_set.bounds()) else { return Content::Outside };
    let (low, high) = level_set.range(&searched);
    if low > 0.0 {
        return Content::Outside;
    } else if high < 0.0 {
        return Content::Inside;
    }
    let is_layer = match level_set.slopes(&searched) {
        Some(slopes) => turns_gently(&slopes),
        None => cube.size().x <= usual && seems_gentle(level_set, searched),
    };
    if !is_layer {
        return Content::Unknown;
    }
    let is_inside = |x: Vec3| searched.contains(x) && level_set.sample(x).value < 0.0;
    Content::Layer(cube.corners().enumerate().map(|(k, x)| u8::from(is_inside(x)) << k).sum())
}

/// Whether any two vectors in this box make an acute angle.
fn turns_gently(slopes: &Aabb) -> bool {
    let scale = slopes.min.amax().max(slopes.max.amax());
    let least_product = |low: f64, high: f64| (low * high).min(low * low).min(high * high);
    (slopes.min / scale).zip_map(&(slopes.max / scale), least_product).sum() > 0.0
}

/// The same from samples, for a level set with no bounds on its slopes.
fn seems_gentle(level_set: &dyn LevelSet, cube: Aabb) -> bool {
    // If φ may vanish here though no layer is near, it has a dip that the corners miss.
    let is_near = level_set.sample(cube.centre()).distance().abs() < 2.0 * cube.size().norm();
    is_near && turns_gently(&Aabb::enclosing(cube.corners().map(|x| level_set.sample(x).normal())))
}
