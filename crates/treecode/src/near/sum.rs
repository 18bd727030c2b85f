//! Summing the near field, tile by tile.

use layerpot_kernels::simd::{Backend, Task};
use layerpot_kernels::{BlockSum, Kernel, Lanes};
use rayon::prelude::*;

use super::direct::Sources;
use super::tiles::{Inflow, NearField, Reaction, Tile};
use crate::tree::Tree;

impl NearField {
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
