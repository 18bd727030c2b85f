//! The sum over every pair.

use layerpot_geometry::{Aabb, Vec3};
use layerpot_kernels::simd::{Backend, SimdLevel, Task};
use layerpot_kernels::{BLOCK, Block, BlockSum, Kernel, Lanes, Window, distance_range};
use rayon::prelude::*;

use super::smoothed::Smoothed;
use crate::tree::Tree;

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
    targets.par_iter().zip(sums).for_each(|(targets, sums)| {
        sources.simd.run(OneBlock { sources, targets, sums });
    });
}

struct OneBlock<'a, K, const IN: usize, const OUT: usize> {
    sources: Sources<'a, K, IN>,
    targets: &'a Block,
    sums: &'a mut [Lanes; OUT],
}

impl<K: Kernel<IN, OUT>, const IN: usize, const OUT: usize> Task for OneBlock<'_, K, IN, OUT> {
    type Output = ();

    #[inline(always)]
    fn run<S: Backend>(self, simd: S) {
        let Sources { kernel, smoothed, tree, strengths, .. } = self.sources;
        let point = |lane: usize| Vec3::from_fn(|axis, _| self.targets[axis].0[lane]);
        let bounds = Aabb::enclosing((0..BLOCK).map(point));
        let mut sum = BlockSum::new(simd, kernel, smoothed.radial(K::POWER), self.targets);
        for leaf in tree.cells.iter().filter(|cell| cell.is_leaf()) {
            let is_plain = leaf.bounds.gap(&bounds) >= smoothed.windows.cutoff();
            for block in leaf.blocks.clone() {
                let points = &tree.blocks[block];
                let window = match is_plain {
                    true => Window::PLAIN,
                    false => smoothed.windows.covering(distance_range(simd, self.targets, points)),
                };
                sum.add(window, points, &strengths[block]);
            }
        }
        sum.add_to(self.sums);
    }
}
