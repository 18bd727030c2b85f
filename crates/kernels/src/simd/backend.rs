//! Short ways to make packs of `f64`.

use super::instructions::Instructions;
use super::pack::Pack;
use crate::block::Lanes;

/// An instruction set, as the source of packs.
pub trait Backend: Instructions {
    /// A value in every lane.
    #[inline(always)]
    fn splat(self, value: f64) -> Pack<Self> {
        Pack::splat(self, value)
    }

    /// The first `LANES` values.
    #[inline(always)]
    fn load(self, values: &[f64]) -> Pack<Self> {
        Pack::load(self, values)
    }

    /// One pack from each of a block's arrays, starting at `lane`.
    #[inline(always)]
    fn load_each<const N: usize>(self, arrays: &[Lanes; N], lane: usize) -> [Pack<Self>; N] {
        let mut packs = [self.splat(0.0); N];
        for i in 0..N {
            packs[i] = self.load(&arrays[i].0[lane..]);
        }
        packs
    }

    /// Wraps a register.
    #[inline(always)]
    fn pack(self, raw: Self::f64s) -> Pack<Self> {
        Pack::new(self, raw)
    }
}

impl<S: Instructions> Backend for S {}
