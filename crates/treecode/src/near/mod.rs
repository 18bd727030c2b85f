//! The near field: exact smoothed pairs, each evaluated once for both its points.
//!
//! The leaves are shared out in tiles, one task each. What a tile's points add to those of later
//! tiles goes into ghost blocks of its own, which a second pass adds up. So no two tasks write to
//! one place, and the order of every sum is fixed.

mod build;

use std::ops::Range;

use layerpot_kernels::simd::{Backend, Task};
use layerpot_kernels::{BlockSum, Kernel, Lanes, Window};
use rayon::prelude::*;

use crate::direct::Sources;
use crate::tree::Tree;

/// Where a source leaf's share of the pairs goes.
#[derive(Clone, Copy, Debug)]
enum Reaction {
    /// Nowhere: the source does not count the target as near.
    None,
    /// Into the sums of the same tile.
    Own,
    /// Into the tile's ghost blocks, from this one on.
    Ghost(u32),
}

/// A source leaf of one target leaf.
#[derive(Clone, Debug)]
struct Link {
    blocks: Range<u32>,
    reaction: Reaction,
}

impl Link {
    /// The source blocks for one target block. Within a leaf, the earlier block has the pair.
    #[inline(always)]
    fn blocks_for(&self, target: usize) -> Range<usize> {
        let (start, end) = (self.blocks.start as usize, self.blocks.end as usize);
        if matches!(self.reaction, Reaction::Own) { start.max(target + 1)..end } else { start..end }
    }
}

/// Ghost blocks of another tile that stand for blocks of this one.
#[derive(Clone, Debug)]
struct Inflow {
    first_ghost: usize,
    blocks: Range<usize>,
}

#[derive(Debug)]
struct Tile {
    blocks: Range<usize>,
    /// The blocks of each leaf, with its sources.
    leaves: Vec<(Range<usize>, Box<[Link]>)>,
    /// One for each pair of blocks, in the order of the sum.
    windows: Vec<Window>,
    ghosts: usize,
    inflows: Vec<Inflow>,
}

/// The pairs of blocks that are summed exactly.
#[derive(Debug)]
pub(crate) struct NearField {
    tiles: Vec<Tile>,
    /// Whether the targets are the sources, so that each block meets itself.
    is_mutual: bool,
}

impl NearField {
    /// How many ghost blocks [`NearField::add`] needs.
    pub fn ghosts(&self) -> usize {
        self.tiles.iter().map(|tile| tile.ghosts).sum()
    }

    pub fn bytes(&self) -> usize {
        let links = self.tiles.iter().flat_map(|tile| &tile.leaves);
        let links: usize = links.map(|leaf| size_of_val(leaf) + size_of_val(&*leaf.1)).sum();
        links + self.tiles.iter().map(|tile| tile.windows.len()).sum::<usize>()
    }

    /// Adds the near field to the sums at the targets. `ghosts` is scratch space.
    pub fn add<K: Kernel<IN, OUT>, const IN: usize, const OUT: usize>(
        &self,
        sources: Sources<K, IN>,
        targets: &Tree,
        sums: &mut [[Lanes; OUT]],
        ghosts: &mut [[Lanes; OUT]],
    ) {
        let mut sums = self.share_out(sums, |tile| tile.blocks.len());
        let shares = (&self.tiles, &mut sums, self.share_out(ghosts, |tile| tile.ghosts));
        shares.into_par_iter().with_max_len(1).for_each(|(tile, sums, ghosts)| {
            ghosts.fill([Lanes::default(); OUT]);
            let is_mutual = self.is_mutual;
            sources.simd.run(OneTile { sources, targets, tile, is_mutual, sums, ghosts });
        });
        (&self.tiles, sums).into_par_iter().for_each(|(tile, sums)| {
            for Inflow { first_ghost, blocks } in &tile.inflows {
                let sums =
                    sums[blocks.start - tile.blocks.start..][..blocks.len()].as_flattened_mut();
                for (sum, ghost) in sums.iter_mut().zip(ghosts[*first_ghost..].as_flattened()) {
                    *sum += ghost;
                }
            }
        });
    }

    fn share_out<'a, T>(&self, mut rest: &'a mut [T], len: fn(&Tile) -> usize) -> Vec<&'a mut [T]> {
        self.tiles.iter().filter_map(|tile| rest.split_off_mut(..len(tile))).collect()
    }
}

struct OneTile<'a, K, const IN: usize, const OUT: usize> {
    sources: Sources<'a, K, IN>,
    targets: &'a Tree,
    tile: &'a Tile,
    is_mutual: bool,
    sums: &'a mut [[Lanes; OUT]],
    ghosts: &'a mut [[Lanes; OUT]],
}

impl<K: Kernel<IN, OUT>, const IN: usize, const OUT: usize> Task for OneTile<'_, K, IN, OUT> {
    type Output = ();

    #[inline(always)]
    fn run<S: Backend>(self, simd: S) {
        let Sources { kernel, smoothed, tree, strengths, .. } = self.sources;
        let (radial, first) = (smoothed.radial(K::POWER), self.tile.blocks.start);
        let mut windows = self.tile.windows.iter().copied();
        for (blocks, links) in &self.tile.leaves {
            for target in blocks.clone() {
                let mut sum = BlockSum::new(simd, kernel, radial, &self.targets.blocks[target]);
                if self.is_mutual
                    && let Some(window) = windows.next()
                {
                    sum.add(window, &tree.blocks[target], &strengths[target]);
                }
                for link in links {
                    let range = link.blocks_for(target);
                    let pairs = tree.blocks[range.clone()].iter().zip(&strengths[range.clone()]);
                    let pairs = pairs.zip(&mut windows);
                    let reactions = match link.reaction {
                        Reaction::Own => &mut self.sums[range.start - first..],
                        Reaction::Ghost(ghost) => &mut self.ghosts[ghost as usize..],
                        Reaction::None => {
                            for ((points, theirs), window) in pairs {
                                sum.add(window, points, theirs);
                            }
                            continue;
                        }
                    };
                    for (((points, theirs), window), reaction) in pairs.zip(reactions) {
                        sum.exchange(window, points, theirs, &strengths[target], reaction);
                    }
                }
                sum.add_to(&mut self.sums[target - first]);
            }
        }
    }
}
