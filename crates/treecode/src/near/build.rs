//! Planning the near field: tiles, links, and a band for each pair of blocks.

use std::collections::BTreeMap;

use layerpot_kernels::simd::{Backend, Instructions, Precision, Real, SimdLevel, Task};
use layerpot_kernels::{Bands, Points, distance_range};
use rayon::prelude::*;

use super::tiles::{Inflow, Leaf, Link, NearField, Reaction, Tile, scale_for};
use crate::traverse::Lists;
use crate::tree::Tree;

/// A tree is cut into about this many tiles, whatever the number of threads, so that the order of
/// the sums is fixed. A tile's blocks stay between these limits. Ranks on one machine share its
/// threads, and so its tiles, since smaller ones need more ghosts.
const TILES: usize = 100;
const TILE_BLOCKS: (usize, usize) = (64, 8192);

impl NearField {
    /// Finds the band of each pair of blocks, from distances of this precision.
    pub fn new(
        targets: &Tree,
        sources: &Tree,
        lists: &[Lists],
        (bands, precision): (Bands, Precision),
        simd: SimdLevel,
        ranks_on_machine: usize,
    ) -> Self {
        let is_mutual = std::ptr::eq(targets, sources);
        let plan_tile = |root| {
            simd.run(TilePlanner { targets, sources, lists, bands, precision, is_mutual, root })
        };
        let (mut tiles, ghosts): (Vec<Tile>, Vec<_>) =
            tile_roots(targets, TILES.div_ceil(ranks_on_machine))
                .into_par_iter()
                .with_max_len(1)
                .map(plan_tile)
                .unzip();
        let mut earlier_ghosts = 0;
        for (from, ghosts) in ghosts.into_iter().enumerate() {
            for (leaf, ghost) in ghosts {
                let blocks = targets.clusters[leaf].blocks.clone();
                let to = tiles.partition_point(|tile| tile.blocks.end <= blocks.start);
                tiles[to].inflows.push(Inflow { first_ghost: earlier_ghosts + ghost, blocks });
            }
            earlier_ghosts += tiles[from].ghosts;
        }
        Self { tiles }
    }
}

/// Subtrees small enough to balance the threads, and large enough to need few ghosts.
fn tile_roots(tree: &Tree, count: usize) -> Vec<usize> {
    let most_blocks = (tree.own_blocks() / count).clamp(TILE_BLOCKS.0, TILE_BLOCKS.1);
    let (mut roots, mut index) = (Vec::new(), 0);
    while let Some(cluster) = tree.clusters[tree.subtree(0)].get(index) {
        if cluster.is_leaf() || cluster.blocks.len() <= most_blocks {
            roots.push(index);
            index += cluster.size;
        } else {
            index += 1;
        }
    }
    roots
}

struct TilePlanner<'a> {
    targets: &'a Tree,
    sources: &'a Tree,
    lists: &'a [Lists],
    bands: Bands,
    precision: Precision,
    is_mutual: bool,
    root: usize,
}

impl TilePlanner<'_> {
    /// A leaf's links. Of two leaves that list each other, the earlier one has the link.
    fn links(
        &self,
        leaf: usize,
        tile: &mut Tile,
        ghosts: &mut BTreeMap<usize, usize>,
    ) -> Box<[Link]> {
        let link = |&source: &u32| {
            let source = source as usize;
            let blocks = &self.sources.clusters[source].blocks;
            let is_returned = self.is_mutual
                && self
                    .lists
                    .get(source)
                    .is_some_and(|theirs| theirs.near.binary_search(&(leaf as u32)).is_ok());
            let reaction = if !is_returned {
                Reaction::None
            } else if source < leaf {
                return None;
            } else if tile.blocks.contains(&blocks.start) {
                Reaction::Own
            } else {
                Reaction::Ghost(*ghosts.entry(source).or_insert_with(|| {
                    tile.ghosts += blocks.len();
                    tile.ghosts - blocks.len()
                }) as u32)
            };
            Some(Link { blocks: blocks.start as u32..blocks.end as u32, reaction })
        };
        let mut links: Box<[Link]> = self.lists[leaf].near.iter().filter_map(link).collect();
        links.sort_by_key(|link| link.reaction != Reaction::None);
        links
    }
}

impl Task for TilePlanner<'_> {
    /// The tile, and the first ghost block of each leaf that has some.
    type Output = (Tile, BTreeMap<usize, usize>);

    #[inline(always)]
    fn run<S: Backend>(self, simd: S) -> Self::Output {
        let narrow = simd.narrow();
        match self.precision {
            Precision::Double => self.plan::<S, f64>(simd),
            Precision::Single => narrow.outlined(
                #[inline(always)]
                || self.plan::<S::Narrow, f32>(narrow),
            ),
        }
    }
}

impl TilePlanner<'_> {
    #[inline(always)]
    fn plan<S: Backend, T: Real>(self, simd: S) -> <Self as Task>::Output {
        let blocks = self.targets.clusters[self.root].blocks.clone();
        let mut tile = Tile { blocks, leaves: vec![], bands: vec![], ghosts: 0, inflows: vec![] };
        let (mut ghosts, mut packs) = (BTreeMap::new(), Vec::<Points<S, T, 0, 0>>::new());
        let per_block = Points::<S, T, 0, 0>::PER_BLOCK;
        for index in self.targets.leaves(self.root) {
            let leaf =
                Leaf { cluster: index as u32, links: self.links(index, &mut tile, &mut ghosts) };
            let cluster = &self.targets.clusters[index];
            let scale = scale_for(cluster, self.precision, 1.0);
            packs.clear();
            for block in leaf.sources() {
                Points::append(simd, &self.sources.blocks[block], &[], scale, &mut packs);
            }
            for (own, target) in self.targets.blocks[cluster.blocks.clone()].iter().enumerate() {
                let rows = Points::rows(simd, target, &[], scale);
                for blocks in leaf.meetings(own, packs.len() / per_block) {
                    let packs = &packs[blocks.start * per_block..blocks.end * per_block];
                    for source in packs.chunks_exact(per_block) {
                        tile.bands.push(self.bands.covering(distance_range(&rows, source)));
                    }
                }
            }
            tile.leaves.push(leaf);
        }
        tile.bands.shrink_to_fit();
        (tile, ghosts)
    }
}
