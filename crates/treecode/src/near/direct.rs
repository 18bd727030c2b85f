//! The sum over every pair.

use layerpot_base::{Aabb, Vec3};
use layerpot_kernels::simd::{Backend, SimdLevel, Task};
use layerpot_kernels::{
    BLOCK, Band, Block, BlockSum, Kernel, Lanes, Points, Scale, distance_range,
};
use rayon::prelude::*;

use super::smoothed::Smoothed;
use crate::tree::Tree;

/// Blocks of targets in one task, which packs each source once for all of them.
const BLOCKS: usize = 4;

/// The sources of a sum, with all that it takes to sum them pair by pair.
#[derive(Clone, Copy)]
pub(crate) struct Sources<'a, K, const IN: usize> {
    pub kernel: K,
    pub simd: SimdLevel,
    pub smoothed: &'a Smoothed,
    pub tree: &'a Tree,
    pub strengths: &'a [[Lanes; IN]],
}

/// Adds every source to the sums at the targets.
pub(crate) fn add_every_pair<K: Kernel<IN, OUT>, const IN: usize, const OUT: usize>(
    sources: Sources<K, IN>,
    targets: &[Block],
    sums: &mut [[Lanes; OUT]],
) {
    targets.par_chunks(BLOCKS).zip(sums.par_chunks_mut(BLOCKS)).for_each(|(targets, sums)| {
        sources.simd.run(SomeBlocks { sources, targets, sums });
    });
}

struct SomeBlocks<'a, K, const IN: usize, const OUT: usize> {
    sources: Sources<'a, K, IN>,
    targets: &'a [Block],
    sums: &'a mut [[Lanes; OUT]],
}

impl<K: Kernel<IN, OUT>, const IN: usize, const OUT: usize> Task for SomeBlocks<'_, K, IN, OUT> {
    type Output = ();

    #[inline(always)]
    fn run<S: Backend>(self, simd: S) {
        let Sources { kernel, smoothed, tree, strengths, .. } = self.sources;
        let mut running = Vec::new();
        for targets in self.targets {
            let point = |lane: usize| Vec3::from_fn(|axis, _| targets[axis].0[lane]);
            let (radial, own) = (smoothed.radial(kernel), (targets, &[Lanes::default(); IN]));
            let sum = BlockSum::<S, f64, K, IN, OUT>::new(simd, kernel, radial, own, Scale::NONE);
            running.push((sum, Aabb::enclosing((0..BLOCK).map(point))));
        }
        let (mut packs, mut bands) = (Vec::new(), Vec::new());
        for leaf in tree.clusters.iter().filter(|cluster| cluster.is_leaf()) {
            packs.clear();
            for block in leaf.blocks.clone() {
                Points::append(
                    simd,
                    &tree.blocks[block],
                    &strengths[block],
                    Scale::NONE,
                    &mut packs,
                );
            }
            for (sum, bounds) in &mut running {
                let is_plain = leaf.bounds.gap(bounds) >= smoothed.bands.cutoff();
                bands.clear();
                for block in packs.chunks_exact(Points::<S, f64, IN, OUT>::PER_BLOCK) {
                    bands.push(match is_plain {
                        true => Band::PLAIN,
                        false => smoothed.bands.covering(distance_range(sum.rows(), block)),
                    });
                }
                sum.add::<false>(&bands, &mut packs);
            }
        }
        for ((sum, _), out) in running.iter().zip(self.sums) {
            sum.add_to(out);
        }
    }
}
