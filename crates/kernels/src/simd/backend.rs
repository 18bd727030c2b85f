//! A register of numbers, and the operations on it.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use pulp::Simd;

use crate::block::Lanes;

/// The most lanes that any level has.
pub const MAX_LANES: usize = 8;

/// Proof that an instruction set is present, with the operations that `pulp` lacks.
pub trait Backend: Simd {
    /// Lanes in a [`Pack`].
    const LANES: usize = Self::F64_LANES;
    /// Terms of the series that take [`Backend::inverse_sqrt_estimate`] to rounding error.
    const REFINEMENT_TERMS: usize = 0;

    /// Roughly 1/√x.
    #[inline(always)]
    fn inverse_sqrt_estimate(self, x: Self::f64s) -> Self::f64s {
        self.div_f64s(self.splat_f64s(1.0), self.sqrt_f64s(x))
    }

    /// Transposes the square made of the first `LANES` rows.
    #[inline(always)]
    fn transpose(self, rows: &mut [Self::f64s; MAX_LANES]) {
        let square: &mut [f64] = bytemuck::cast_slice_mut(rows);
        for i in 0..Self::LANES {
            for j in 0..i {
                square.swap(i * Self::LANES + j, j * Self::LANES + i);
            }
        }
    }

    /// Runs a closure as a function of its own, compiled for this instruction set.
    /// Mark the closure `#[inline(always)]`.
    #[inline(never)]
    fn outlined<R>(self, work: impl FnOnce() -> R) -> R {
        self.vectorize(work)
    }

    /// A value in every lane.
    #[inline(always)]
    fn splat(self, value: f64) -> Pack<Self> {
        self.pack(self.splat_f64s(value))
    }

    /// The first `LANES` values.
    #[inline(always)]
    fn load(self, values: &[f64]) -> Pack<Self> {
        self.pack(bytemuck::pod_read_unaligned(bytemuck::cast_slice(&values[..Self::LANES])))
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
        Pack { simd: self, raw }
    }
}

impl Backend for pulp::Scalar {}

#[cfg(target_arch = "aarch64")]
impl Backend for pulp::aarch64::Neon {}

/// One register of `f64` lanes.
#[derive(Clone, Copy, Debug)]
pub struct Pack<S: Backend> {
    simd: S,
    /// The register itself.
    pub raw: S::f64s,
}

impl<S: Backend> Pack<S> {
    /// self·a + b, fused where the processor can.
    #[inline(always)]
    pub fn mul_add(self, a: Self, b: Self) -> Self {
        self.simd.pack(self.simd.mul_add_e_f64s(self.raw, a.raw, b.raw))
    }

    /// b − self·a, fused where the processor can.
    #[inline(always)]
    pub fn neg_mul_add(self, a: Self, b: Self) -> Self {
        self.simd.pack(self.simd.negate_mul_add_e_f64s(self.raw, a.raw, b.raw))
    }

    /// The square root.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        self.simd.pack(self.simd.sqrt_f64s(self.raw))
    }

    /// The lesser value in each lane.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.simd.pack(self.simd.min_f64s(self.raw, other.raw))
    }

    /// The greater value in each lane.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.simd.pack(self.simd.max_f64s(self.raw, other.raw))
    }

    /// `below` in the lanes where self < limit, and `otherwise` in the rest.
    #[inline(always)]
    pub fn if_below(self, limit: Self, below: Self, otherwise: Self) -> Self {
        let mask = self.simd.less_than_f64s(self.raw, limit.raw);
        self.simd.pack(self.simd.select_f64s(mask, below.raw, otherwise.raw))
    }

    /// The sum of the lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        self.simd.reduce_sum_f64s(self.raw)
    }

    /// Writes the lanes to the start of `values`.
    #[inline(always)]
    pub fn store(self, values: &mut [f64]) {
        values[..S::LANES].copy_from_slice(bytemuck::cast_slice(&[self.raw]));
    }

    /// Adds the lanes to the start of `values`.
    #[inline(always)]
    pub fn add_to(self, values: &mut [f64]) {
        (self.simd.load(values) + self).store(values);
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $instruction:ident) => {
        impl<S: Backend> $trait for Pack<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.simd.pack(self.simd.$instruction(self.raw, other.raw))
            }
        }
    };
}

operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);

impl<S: Backend> AddAssign for Pack<S> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<S: Backend> Neg for Pack<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self.simd.pack(self.simd.neg_f64s(self.raw))
    }
}

/// a·b + c, for vectors of three packs.
#[inline(always)]
pub fn dot_add<S: Backend>(a: [Pack<S>; 3], b: [Pack<S>; 3], c: Pack<S>) -> Pack<S> {
    a[0].mul_add(b[0], a[1].mul_add(b[1], a[2].mul_add(b[2], c)))
}

/// a·b, for vectors of three packs.
#[inline(always)]
pub fn dot<S: Backend>(a: [Pack<S>; 3], b: [Pack<S>; 3]) -> Pack<S> {
    a[0].mul_add(b[0], a[1].mul_add(b[1], a[2] * b[2]))
}
