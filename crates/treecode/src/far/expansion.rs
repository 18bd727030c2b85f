//! How the complex terms of an expansion are laid out, and their arithmetic.

use layerpot_kernels::BLOCK;
use layerpot_kernels::simd::{Backend, Pack};

/// The real and imaginary parts of a number in each lane.
pub(super) type Complex<S> = [Pack<S>; 2];

/// Where degree n starts, in complex terms. Each degree is padded to an even number of orders.
pub(super) const fn start(n: usize) -> usize {
    (n + 1) * (n + 1) / 2
}

/// How many `Lanes` hold an expansion.
pub(crate) const fn expansion_len(degree: usize) -> usize {
    (2 * start(degree + 1)).div_ceil(BLOCK)
}

#[inline(always)]
pub(super) fn times<S: Backend>(a: Complex<S>, b: Complex<S>) -> Complex<S> {
    [a[1].neg_mul_add(b[1], a[0] * b[0]), a[1].mul_add(b[0], a[0] * b[1])]
}

#[inline(always)]
pub(super) fn scaled<S: Backend>(a: Complex<S>, factor: Pack<S>) -> Complex<S> {
    [a[0] * factor, a[1] * factor]
}

#[inline(always)]
pub(super) fn add_scaled<S: Backend>(sum: &mut Complex<S>, a: Complex<S>, factor: Pack<S>) {
    *sum = [a[0].mul_add(factor, sum[0]), a[1].mul_add(factor, sum[1])];
}
