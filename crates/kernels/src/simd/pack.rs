//! A register of numbers in either precision, and the operations on it.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use bytemuck::Pod;

use super::instructions::{Instructions, MAX_LANES};

/// The choice of a [`Real`] at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// `f32`, which has twice the lanes.
    Single,
    /// `f64`.
    Double,
}

/// Declares [`Real`] with these operations on registers, and gives each type its instructions.
macro_rules! real {
    ($($name:ident $arguments:tt: $single:ident, $double:ident;)*) => {
        /// `f32` or `f64`. Its operations are those of [`Pack`], which explains them.
        #[allow(missing_docs)]
        pub trait Real: Pod + Debug + Into<f64> {
            /// A register of these numbers.
            type Raw<S: Instructions>: Pod + Debug;

            fn rounded(value: f64) -> Self;
            fn splat<S: Instructions>(simd: S, value: Self) -> Self::Raw<S>;
            fn sum<S: Instructions>(simd: S, a: Self::Raw<S>) -> Self;
            fn least<S: Instructions>(simd: S, a: Self::Raw<S>) -> Self;
            fn if_below<S: Instructions>(simd: S, operands: [Self::Raw<S>; 4]) -> Self::Raw<S>;
            $(real!(@operation $name $arguments);)*
        }

        real!(@type f32, f32s, splat_f32s, reduce_sum_f32s, reduce_min_f32s, less_than_f32s,
            select_f32s, $($name $arguments $single)*);
        real!(@type f64, f64s, splat_f64s, reduce_sum_f64s, reduce_min_f64s, less_than_f64s,
            select_f64s, $($name $arguments $double)*);
    };
    (@operation $name:ident ($($x:ident),*)) => {
        fn $name<S: Instructions>(simd: S, $($x: Self::Raw<S>),*) -> Self::Raw<S>;
    };
    (@type $type:ty, $raw:ident, $splat:ident, $sum:ident, $least:ident, $less:ident,
        $select:ident, $($name:ident ($($x:ident),*) $instruction:ident)*) => {
        impl Real for $type {
            type Raw<S: Instructions> = S::$raw;

            #[inline(always)]
            fn rounded(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn least<S: Instructions>(simd: S, a: S::$raw) -> Self {
                simd.$least(a)
            }

            #[inline(always)]
            fn splat<S: Instructions>(simd: S, value: Self) -> S::$raw {
                simd.$splat(value)
            }

            #[inline(always)]
            fn sum<S: Instructions>(simd: S, a: S::$raw) -> Self {
                simd.$sum(a)
            }

            #[inline(always)]
            fn if_below<S: Instructions>(simd: S, [a, limit, yes, no]: [S::$raw; 4]) -> S::$raw {
                simd.$select(simd.$less(a, limit), yes, no)
            }

            $(#[inline(always)]
            fn $name<S: Instructions>(simd: S, $($x: S::$raw),*) -> S::$raw {
                simd.$instruction($($x),*)
            })*
        }
    };
}

real! {
    add(a, b): add_f32s, add_f64s;
    sub(a, b): sub_f32s, sub_f64s;
    mul(a, b): mul_f32s, mul_f64s;
    div(a, b): div_f32s, div_f64s;
    min(a, b): min_f32s, min_f64s;
    max(a, b): max_f32s, max_f64s;
    neg(a): neg_f32s, neg_f64s;
    sqrt(a): sqrt_f32s, sqrt_f64s;
    inverse_sqrt(a): inverse_sqrt_f32s, inverse_sqrt_f64s;
    mul_add(a, b, c): mul_add_e_f32s, mul_add_e_f64s;
    neg_mul_add(a, b, c): negate_mul_add_e_f32s, negate_mul_add_e_f64s;
}

/// One register. Numbers go in and come out as `f64`, whatever the precision of its lanes.
#[derive(Clone, Copy, Debug)]
pub struct Pack<S: Instructions, T: Real = f64> {
    simd: S,
    /// The register itself.
    pub raw: T::Raw<S>,
    _aligned: [S::Aligned; 0],
}

impl<S: Instructions, T: Real> Pack<S, T> {
    /// How many numbers it holds.
    pub const LANES: usize = size_of::<T::Raw<S>>() / size_of::<T>();

    /// Wraps a register.
    #[inline(always)]
    pub fn new(simd: S, raw: T::Raw<S>) -> Self {
        Self { simd, raw, _aligned: [] }
    }

    /// A value in every lane.
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self::new(simd, T::splat(simd, T::rounded(value)))
    }

    /// The first `LANES` values.
    #[inline(always)]
    pub fn load(simd: S, values: &[f64]) -> Self {
        let (values, mut lanes) = (&values[..Self::LANES], [T::zeroed(); MAX_LANES]);
        for lane in 0..Self::LANES {
            lanes[lane] = T::rounded(values[lane]);
        }
        Self::new(simd, bytemuck::pod_read_unaligned(bytemuck::cast_slice(&lanes[..Self::LANES])))
    }

    /// Writes the lanes to the start of `values`.
    #[inline(always)]
    pub fn store(self, values: &mut [f64]) {
        let (values, raw) = (&mut values[..Self::LANES], [self.raw]);
        let lanes: &[T] = bytemuck::cast_slice(&raw);
        for lane in 0..Self::LANES {
            values[lane] = lanes[lane].into();
        }
    }

    /// self·a + b, fused where the processor can.
    #[inline(always)]
    pub fn mul_add(self, a: Self, b: Self) -> Self {
        Self::new(self.simd, T::mul_add(self.simd, self.raw, a.raw, b.raw))
    }

    /// b − self·a, fused where the processor can.
    #[inline(always)]
    pub fn neg_mul_add(self, a: Self, b: Self) -> Self {
        Self::new(self.simd, T::neg_mul_add(self.simd, self.raw, a.raw, b.raw))
    }

    /// The square root.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self::new(self.simd, T::sqrt(self.simd, self.raw))
    }

    /// An estimate of 1/√self, to within [`Instructions::ROUGHNESS`].
    #[inline(always)]
    pub fn rough_inverse_sqrt(self) -> Self {
        Self::new(self.simd, T::inverse_sqrt(self.simd, self.raw))
    }

    /// The lesser value in each lane.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self::new(self.simd, T::min(self.simd, self.raw, other.raw))
    }

    /// The greater value in each lane.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self::new(self.simd, T::max(self.simd, self.raw, other.raw))
    }

    /// `below` in the lanes where self < limit, and `otherwise` in the rest.
    #[inline(always)]
    pub fn if_below(self, limit: Self, below: Self, otherwise: Self) -> Self {
        let operands = [self.raw, limit.raw, below.raw, otherwise.raw];
        Self::new(self.simd, T::if_below(self.simd, operands))
    }

    /// The least of the lanes.
    #[inline(always)]
    pub fn least(self) -> f64 {
        T::least(self.simd, self.raw).into()
    }

    /// The sum of the lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        T::sum(self.simd, self.raw).into()
    }
}

impl<S: Instructions> Pack<S> {
    /// Adds the lanes to the start of `values`.
    #[inline(always)]
    pub fn add_to(self, values: &mut [f64]) {
        (Self::load(self.simd, values) + self).store(values);
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl<S: Instructions, T: Real> $trait for Pack<S, T> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::new(self.simd, T::$method(self.simd, self.raw, other.raw))
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl<S: Instructions, T: Real> AddAssign for Pack<S, T> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<S: Instructions, T: Real> Neg for Pack<S, T> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(self.simd, T::neg(self.simd, self.raw))
    }
}

/// a·b + c, for vectors of three packs.
#[inline(always)]
pub fn dot_add<S: Instructions, T: Real>(
    a: [Pack<S, T>; 3],
    b: [Pack<S, T>; 3],
    c: Pack<S, T>,
) -> Pack<S, T> {
    a[0].mul_add(b[0], a[1].mul_add(b[1], a[2].mul_add(b[2], c)))
}

/// a·b, for vectors of three packs.
#[inline(always)]
pub fn dot<S: Instructions, T: Real>(a: [Pack<S, T>; 3], b: [Pack<S, T>; 3]) -> Pack<S, T> {
    a[0].mul_add(b[0], a[1].mul_add(b[1], a[2] * b[2]))
}
