//! The three kernels, each as the term that one source adds to one target.

use crate::simd::{Backend, Pack, Real, dot};
use crate::smoothing::Power;

/// How a source with `IN` strengths adds to a target with `OUT` sums.
pub trait Kernel<const IN: usize, const OUT: usize>: Copy + Send + Sync {
    /// The power of r in the radial factor.
    const POWER: Power;

    /// Whether it has the smoothing of [`Smoothing::soft`](crate::Smoothing::soft).
    fn is_soft(self) -> bool {
        false
    }

    /// Adds one source's term, given d = target − source and the radial factor.
    fn add<S: Backend, T: Real>(
        d: [Pack<S, T>; 3],
        factor: Pack<S, T>,
        strength: [Pack<S, T>; IN],
        sum: &mut [Pack<S, T>; OUT],
    );
}

/// The potential of charges: Σ q s_G/r.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Potential {
    /// The whole of it.
    Whole,
    /// With the soft smoothing, which leaves out a share of the density at the target itself.
    Soft,
}

/// The field of charges: Σ q s_K d/r³.
#[derive(Clone, Copy, Debug)]
pub struct Field;

/// The potential of dipoles: Σ s_K p·d/r³.
#[derive(Clone, Copy, Debug)]
pub struct Dipole;

impl Kernel<1, 1> for Potential {
    const POWER: Power = Power::One;

    fn is_soft(self) -> bool {
        self == Self::Soft
    }

    #[inline(always)]
    fn add<S: Backend, T: Real>(
        _: [Pack<S, T>; 3],
        factor: Pack<S, T>,
        [charge]: [Pack<S, T>; 1],
        [sum]: &mut [Pack<S, T>; 1],
    ) {
        *sum = factor.mul_add(charge, *sum);
    }
}

impl Kernel<1, 3> for Field {
    const POWER: Power = Power::Three;

    #[inline(always)]
    fn add<S: Backend, T: Real>(
        d: [Pack<S, T>; 3],
        factor: Pack<S, T>,
        [charge]: [Pack<S, T>; 1],
        sum: &mut [Pack<S, T>; 3],
    ) {
        let scale = factor * charge;
        for axis in 0..3 {
            sum[axis] = d[axis].mul_add(scale, sum[axis]);
        }
    }
}

impl Kernel<3, 1> for Dipole {
    const POWER: Power = Power::Three;

    #[inline(always)]
    fn add<S: Backend, T: Real>(
        d: [Pack<S, T>; 3],
        factor: Pack<S, T>,
        moment: [Pack<S, T>; 3],
        [sum]: &mut [Pack<S, T>; 1],
    ) {
        *sum = dot(d, moment).mul_add(factor, *sum);
    }
}
