//! Summing the near field, tile by tile.

use layerpot_kernels::simd::{Backend, Instructions, Precision, Real, Task};
use layerpot_kernels::{BlockSum, Kernel, Lanes, Points};
use rayon::prelude::*;

use super::direct::Sources;
use super::tiles::{Inflow, NearField, Reaction, Tile, scale_for};
use crate::tree::{Tree, zeros};

impl NearField {
    /// Adds the near field to the sums at the targets.
    pub fn add<K: Kernel<IN, OUT>, const IN: usize, const OUT: usize>(
        &self,
        sources: Sources<K, IN>,
        targets: &Tree,
        sums: &mut [[Lanes; OUT]],
    ) {
        let mut ghosts = zeros(self.tiles.iter().map(|tile| tile.ghosts).sum());
        let unit = unit_of(sources.strengths);
        let mut sums = self.share_out(sums, |tile| tile.blocks.len());
        let shares = (&self.tiles, &mut sums, self.share_out(&mut ghosts, |tile| tile.ghosts));
        shares.into_par_iter().with_max_len(1).for_each(|(tile, sums, ghosts)| {
            sources.simd.run(OneTile { sources, targets, tile, unit, sums, ghosts });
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

/// The largest strength, rounded to a power of two.
fn unit_of<const IN: usize>(strengths: &[[Lanes; IN]]) -> f64 {
    let largest = |block: &[Lanes; IN]| {
        bytemuck::cast_slice(block).iter().fold(0.0, |largest, x: &f64| x.abs().max(largest))
    };
    let largest = strengths.par_iter().with_min_len(1024).map(largest).reduce(|| 0.0, f64::max);
    largest.log2().floor().clamp(-1000.0, 1000.0).exp2()
}

struct OneTile<'a, K, const IN: usize, const OUT: usize> {
    sources: Sources<'a, K, IN>,
    targets: &'a Tree,
    tile: &'a Tile,
    /// The unit of the strengths in single precision.
    unit: f64,
    sums: &'a mut [[Lanes; OUT]],
    ghosts: &'a mut [[Lanes; OUT]],
}

impl<K: Kernel<IN, OUT>, const IN: usize, const OUT: usize> Task for OneTile<'_, K, IN, OUT> {
    type Output = ();

    #[inline(always)]
    fn run<S: Backend>(self, simd: S) {
        let narrow = simd.narrow();
        match self.sources.smoothed.precision {
            Precision::Double => self.sum::<S, f64>(simd),
            Precision::Single => narrow.outlined(
                #[inline(always)]
                || self.sum::<S::Narrow, f32>(narrow),
            ),
        }
    }
}

impl<K: Kernel<IN, OUT>, const IN: usize, const OUT: usize> OneTile<'_, K, IN, OUT> {
    /// The sources of each leaf are packed once, and serve all its blocks.
    #[inline(always)]
    fn sum<S: Backend, T: Real>(self, simd: S) {
        let Sources { kernel, smoothed, tree, strengths, .. } = self.sources;
        let (radial, first) = (smoothed.radial(kernel), self.tile.blocks.start);
        let per_block = Points::<S, T, IN, OUT>::PER_BLOCK;
        let (mut bands, mut packs) = (&self.tile.bands[..], Vec::new());
        for leaf in &self.tile.leaves {
            let cluster = &self.targets.clusters[leaf.cluster as usize];
            let scale = scale_for(cluster, smoothed.precision, self.unit);
            packs.clear();
            for block in leaf.sources() {
                Points::append(simd, &tree.blocks[block], &strengths[block], scale, &mut packs);
            }
            for (own, target) in cluster.blocks.clone().enumerate() {
                let [one_way, itself, mutual] = leaf.meetings(own, packs.len() / per_block);
                let own =
                    if mutual.is_empty() { &[Lanes::default(); IN] } else { &strengths[target] };
                let targets = (&self.targets.blocks[target], own);
                let mut sum =
                    BlockSum::<S, T, K, IN, OUT>::new(simd, kernel, radial, targets, scale);
                for (is_mutual, blocks) in [(false, one_way), (false, itself), (true, mutual)] {
                    let (own, later) = bands.split_at(blocks.len());
                    let packs = &mut packs[blocks.start * per_block..blocks.end * per_block];
                    if is_mutual {
                        sum.add::<true>(own, packs)
                    } else {
                        sum.add::<false>(own, packs)
                    }
                    bands = later;
                }
                sum.add_to(&mut self.sums[target - first]);
            }

            let mut rest = &packs[..];
            for link in &leaf.links {
                let (theirs, later) = rest.split_at(link.blocks.len() * per_block);
                rest = later;
                let sums = match link.reaction {
                    Reaction::None => continue,
                    Reaction::Own => &mut self.sums[link.blocks().start - first..],
                    Reaction::Ghost(ghost) => &mut self.ghosts[ghost as usize..],
                };
                for (block, sums) in theirs.chunks_exact(per_block).zip(sums) {
                    Points::add_sums(block, scale, sums);
                }
            }
        }
    }
}
