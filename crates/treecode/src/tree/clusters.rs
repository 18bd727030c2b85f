//! The clusters of a tree, and its points.

use std::ops::Range;

use layerpot_base::{Aabb, Vec3};
use layerpot_kernels::{BLOCK, Block, Lanes};
use rayon::prelude::*;

/// Marks a slot that only pads a block. It repeats a neighbour's position, with no strength.
pub(super) const PADDING: u32 = u32::MAX;

/// So many blocks of zeros. All threads write them, since touching new memory is slow.
pub(crate) fn zeros<const N: usize>(len: usize) -> Vec<[Lanes; N]> {
    rayon::iter::repeat_n([Lanes::default(); N], len).with_min_len(1024).collect()
}

/// A set of neighbouring points.
#[derive(Clone, Debug, serde::Deserialize, serde::Serialize)]
pub(crate) struct Cluster {
    pub bounds: Aabb,
    /// The centre of the cluster's expansions.
    pub centre: Vec3,
    /// Bounds the distance from the centre to the points, and scales the expansions.
    pub radius: f64,
    pub blocks: Range<usize>,
    /// How many clusters the subtree has, this one included.
    pub size: usize,
}

impl Cluster {
    pub fn is_leaf(&self) -> bool {
        self.size == 1
    }

    /// Whether it stands for points on another rank, of which only the moments come here.
    pub fn is_stub(&self) -> bool {
        self.is_leaf() && self.blocks.is_empty()
    }

    /// A lower bound of the distance between the points of two clusters.
    pub fn gap(&self, other: &Self) -> f64 {
        let between_balls = (self.centre - other.centre).norm() - (self.radius + other.radius);
        between_balls.max(self.bounds.gap(&other.bounds))
    }
}

/// A k-d tree. Its clusters are in depth-first order, so every subtree is a range of them.
///
/// Parts of other ranks' trees may follow its own clusters and blocks, each from a root of its own.
#[derive(Debug)]
pub struct Tree {
    pub(crate) clusters: Vec<Cluster>,
    pub(crate) blocks: Vec<Block>,
    /// The index of the point in each slot of each block.
    pub(super) points: Vec<[u32; BLOCK]>,
    /// The slot of each point.
    pub(super) slots: Vec<u32>,
    /// The place of each cluster's moments, and then their count. Empty if it is the cluster's index.
    pub(crate) places: Vec<u32>,
}

impl Tree {
    pub(crate) fn len(&self) -> usize {
        self.slots.len()
    }

    /// How many blocks hold its own points.
    pub(crate) fn own_blocks(&self) -> usize {
        self.points.len()
    }

    /// Where a cluster's moments are among those of the tree. One past the last cluster gives their count.
    pub(crate) fn place(&self, cluster: usize) -> usize {
        self.places.get(cluster).map_or(cluster, |&place| place as usize)
    }

    /// Its own root, and any grafted ones.
    pub(crate) fn roots(&self) -> impl Iterator<Item = usize> {
        let next = |&root: &usize| self.clusters.get(root).map(|cluster| root + cluster.size);
        std::iter::successors(Some(0), next).filter(|&root| root < self.clusters.len())
    }

    pub(crate) fn bytes(&self) -> usize {
        let indices = size_of_val(&self.points[..]) + size_of_val(&self.slots[..]);
        size_of_val(&self.clusters[..]) + size_of_val(&self.blocks[..]) + indices
    }

    /// The greatest radius of a leaf that has points.
    pub(crate) fn largest_leaf(&self) -> f64 {
        let leaves = self.clusters.iter().filter(|cluster| cluster.is_leaf() && !cluster.is_stub());
        leaves.map(|leaf| leaf.radius).fold(0.0, f64::max)
    }

    /// The children of a cluster that is not a leaf.
    pub(crate) fn children(&self, cluster: usize) -> [usize; 2] {
        [cluster + 1, cluster + 1 + self.clusters[cluster + 1].size]
    }

    /// A cluster and all below it.
    pub(crate) fn subtree(&self, cluster: usize) -> Range<usize> {
        cluster..cluster + self.clusters[cluster].size
    }

    /// The leaves at or below a cluster.
    pub(crate) fn leaves(&self, cluster: usize) -> impl Iterator<Item = usize> {
        self.subtree(cluster).filter(|&cluster| self.clusters[cluster].is_leaf())
    }

    /// The block and the lane that hold a point.
    pub(crate) fn slot(&self, point: usize) -> (usize, usize) {
        let slot = self.slots[point] as usize;
        (slot / BLOCK, slot % BLOCK)
    }

    /// The indices of a cluster's points.
    pub(crate) fn members(&self, cluster: &Cluster) -> impl Iterator<Item = usize> {
        let slots = self.points[cluster.blocks.clone()].as_flattened();
        slots.iter().filter(|&&point| point != PADDING).map(|&point| point as usize)
    }

    /// The indices of the points in each block.
    pub(crate) fn groups(&self) -> impl IndexedParallelIterator<Item = &[u32]> {
        self.points.par_iter().map(|slots| &slots[..slots.partition_point(|&at| at != PADDING)])
    }

    /// A point, in the tree's unit.
    pub(crate) fn point(&self, point: usize) -> Vec3 {
        let (block, lane) = self.slot(point);
        Vec3::from_fn(|axis, _| self.blocks[block][axis].0[lane])
    }

    /// Lays out the points' values in blocks. Those of other ranks are zero.
    pub(crate) fn arrange<const N: usize>(
        &self,
        values: impl Fn(usize) -> [f64; N] + Sync,
    ) -> Vec<[Lanes; N]> {
        let mut blocks = zeros(self.blocks.len());
        blocks.par_iter_mut().zip(&self.points).with_min_len(256).for_each(|(block, points)| {
            for (lane, &point) in points.iter().enumerate() {
                let values = if point == PADDING { [0.0; N] } else { values(point as usize) };
                for i in 0..N {
                    block[i].0[lane] = values[i];
                }
            }
        });
        blocks
    }
}
