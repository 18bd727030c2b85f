//! Building the tree: sort the points by repeated halving, then measure the clusters.

use layerpot_base::{Aabb, Vec3};
use layerpot_kernels::{BLOCK, Lanes};
use rayon::prelude::*;

use super::clusters::{Cluster, PADDING, Tree};

/// Fewer points than this are not worth another task.
const SERIAL: usize = 4096;
/// The least radius, in the tree's unit. A cluster of coincident points needs a scale too.
const MIN_RADIUS: f64 = 1e-20;

#[derive(Clone, Copy)]
struct Item {
    point: Vec3,
    index: u32,
}

impl Tree {
    /// The tree over finite points, with at most `leaf_size` in a leaf.
    pub fn new(points: &[Vec3], leaf_size: usize) -> Self {
        tree(points, leaf_size, 1.0)
    }

    /// Like [`Tree::new`], with the coordinates divided by `unit`. A power of two keeps them exact.
    pub(crate) fn in_units(points: &[Vec3], leaf_size: usize, unit: f64) -> Self {
        tree(points, leaf_size, unit)
    }
}

fn tree(points: &[Vec3], leaf_size: usize, unit: f64) -> Tree {
    let item = |(index, point): (usize, &Vec3)| Item { point: point / unit, index: index as u32 };
    let mut items: Vec<Item> = points.par_iter().enumerate().map(item).collect();
    let mut clusters = Vec::new();
    if !items.is_empty() {
        subtree(&mut items, leaf_size.max(1).next_multiple_of(BLOCK), &mut clusters);
    }

    // So far each cluster's `blocks` has only the count of its points.
    let (mut groups, mut rest) = (Vec::new(), &items[..]);
    for cluster in &mut clusters {
        let start = groups.len();
        if cluster.is_leaf() {
            groups.extend(rest[..cluster.blocks.len()].chunks(BLOCK));
            rest = &rest[cluster.blocks.len()..];
        }
        cluster.blocks = start..groups.len();
    }
    for cluster in 0..clusters.len() {
        clusters[cluster].blocks.end = clusters[cluster + clusters[cluster].size - 1].blocks.end;
    }

    let coordinates = |group: &&[Item]| {
        let point = |lane: usize| group.get(lane).unwrap_or(&group[0]).point;
        [0, 1, 2].map(|axis| Lanes(std::array::from_fn(|lane| point(lane)[axis])))
    };
    let indices = |group: &&[Item]| -> [u32; BLOCK] {
        std::array::from_fn(|lane| group.get(lane).map_or(PADDING, |item| item.index))
    };
    let mut tree = Tree {
        clusters,
        blocks: groups.par_iter().map(coordinates).collect(),
        points: groups.par_iter().map(indices).collect(),
        slots: vec![0; points.len()],
        places: Vec::new(),
    };
    for (slot, &point) in tree.points.as_flattened().iter().enumerate() {
        if point != PADDING {
            tree.slots[point as usize] = slot as u32;
        }
    }
    tree
}

/// Sorts the items into a subtree, and appends its clusters.
fn subtree(items: &mut [Item], leaf_size: usize, clusters: &mut Vec<Cluster>) {
    let (root, cluster) = (clusters.len(), measure(items));
    let bounds = cluster.bounds;
    clusters.push(cluster);
    if items.len() <= leaf_size {
        return sort_into_blocks(items);
    }
    let is_large = items.len() > SERIAL;
    let at = count_before_gap(items, &bounds).unwrap_or(half(items.len(), leaf_size));
    let (left, right) = split(items, &bounds, at);
    if is_large {
        let mut others = Vec::new();
        rayon::join(
            || subtree(left, leaf_size, clusters),
            || subtree(right, leaf_size, &mut others),
        );
        clusters.append(&mut others);
    } else {
        subtree(left, leaf_size, clusters);
        subtree(right, leaf_size, clusters);
    }
    clusters[root].size = clusters.len() - root;
}

/// Compact blocks see narrow ranges of distance, which need polynomials of low degree.
fn sort_into_blocks(items: &mut [Item]) {
    if items.len() > BLOCK {
        let bounds = Aabb::enclosing(items.iter().map(|item| item.point));
        let (left, right) = split(items, &bounds, half(items.len(), BLOCK));
        sort_into_blocks(left);
        sort_into_blocks(right);
    }
}

/// About half of `len`, in whole multiples, so that leaves and blocks are full.
fn half(len: usize, multiple: usize) -> usize {
    len.div_ceil(multiple) / 2 * multiple
}

fn split<'a>(items: &'a mut [Item], bounds: &Aabb, at: usize) -> (&'a mut [Item], &'a mut [Item]) {
    let axis = bounds.size().imax();
    items.select_nth_unstable_by(at, |a, b| a.point[axis].total_cmp(&b.point[axis]));
    items.split_at_mut(at)
}

/// How many points lie before an empty quarter of the longest axis, if there is one.
/// A leaf that spanned the gap between two bodies would be near everything.
fn count_before_gap(items: &[Item], bounds: &Aabb) -> Option<usize> {
    const BINS: usize = 16;
    let (axis, length) = bounds.size().argmax();
    if length < MIN_RADIUS {
        return None;
    }
    let (mut counts, scale) = ([0; BINS], BINS as f64 / length);
    for item in items {
        counts[(((item.point[axis] - bounds.min[axis]) * scale) as usize).min(BINS - 1)] += 1;
    }
    let gap = counts.windows(BINS / 4).position(|bins| bins.iter().all(|&count| count == 0))?;
    Some(counts[..gap].iter().sum())
}

/// A leaf around the items, centred on their box or their centroid, whichever is tighter.
fn measure(items: &[Item]) -> Cluster {
    let points = || items.iter().map(|item| item.point);
    let bounds = Aabb::enclosing(points());
    let middle = bounds.centre();
    let centroid = middle + points().map(|p| p - middle).sum::<Vec3>() / items.len() as f64;
    let [by_box, by_centroid] = [middle, centroid].map(|centre| {
        (centre, points().map(|p| (p - centre).norm_squared()).fold(0.0, f64::max).sqrt())
    });
    let (centre, radius) = if by_box.1 < by_centroid.1 { by_box } else { by_centroid };
    Cluster { bounds, centre, radius: radius.max(MIN_RADIUS), blocks: 0..items.len(), size: 1 }
}
