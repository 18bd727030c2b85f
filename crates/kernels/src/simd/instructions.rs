//! What differs between instruction sets.

use std::fmt::Debug;

use pulp::Simd;

/// The most lanes that any level has.
pub const MAX_LANES: usize = 8;

/// Proof that an instruction set is present, with the operations that `pulp` lacks.
pub trait Instructions: Simd {
    /// A type with the alignment of a register. A store across two cache lines is slow.
    type Aligned: Copy + Debug;
    /// The widest instruction set within this one that has at most [`MAX_LANES`] lanes of `f32`.
    type Narrow: Instructions;

    /// Lanes in a register of `f64`.
    const LANES: usize = Self::F64_LANES;
    /// The greatest relative error of [`Instructions::inverse_sqrt_f64s`] and of
    /// [`Instructions::inverse_sqrt_f32s`], beyond rounding.
    const ROUGHNESS: f64 = 0.0;

    /// Proof that [`Instructions::Narrow`] is present.
    fn narrow(self) -> Self::Narrow;

    /// Roughly 1/√x.
    #[inline(always)]
    fn inverse_sqrt_f64s(self, x: Self::f64s) -> Self::f64s {
        self.div_f64s(self.splat_f64s(1.0), self.sqrt_f64s(x))
    }

    /// Roughly 1/√x.
    #[inline(always)]
    fn inverse_sqrt_f32s(self, x: Self::f32s) -> Self::f32s {
        self.div_f32s(self.splat_f32s(1.0), self.sqrt_f32s(x))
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
}

impl Instructions for pulp::Scalar {
    type Aligned = f64;
    type Narrow = Self;

    #[inline(always)]
    fn narrow(self) -> Self {
        self
    }
}

#[cfg(target_arch = "aarch64")]
impl Instructions for pulp::aarch64::Neon {
    type Aligned = std::arch::aarch64::float64x2_t;
    type Narrow = Self;

    #[inline(always)]
    fn narrow(self) -> Self {
        self
    }
}
