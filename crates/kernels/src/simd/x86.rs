//! The x86-64 instructions that have no portable name.

use std::arch::x86_64::{__m256d, __m512d};

use bytemuck::cast;
use pulp::x86::{V3, V4};

use super::instructions::{Instructions, MAX_LANES};

impl Instructions for V4 {
    type Aligned = __m512d;
    type Narrow = V3;

    const ROUGHNESS: f64 = 1.0 / (1 << 14) as f64;

    #[inline(always)]
    fn narrow(self) -> V3 {
        *self
    }

    #[inline(always)]
    fn inverse_sqrt_f64s(self, x: Self::f64s) -> Self::f64s {
        cast(self.avx512f._mm512_rsqrt14_pd(cast(x)))
    }

    #[inline(always)]
    fn transpose(self, rows: &mut [Self::f64s; MAX_LANES]) {
        const EVEN_QUARTERS: i32 = 0b10_00_10_00;
        const ODD_QUARTERS: i32 = 0b11_01_11_01;
        let avx = self.avx512f;
        let mut r: [__m512d; 8] = cast(*rows);
        for i in [0, 2, 4, 6] {
            let (a, b) = (r[i], r[i + 1]);
            (r[i], r[i + 1]) = (avx._mm512_unpacklo_pd(a, b), avx._mm512_unpackhi_pd(a, b));
        }
        for (i, j) in [(0, 2), (1, 3), (4, 6), (5, 7), (0, 4), (1, 5), (2, 6), (3, 7)] {
            let (a, b) = (r[i], r[j]);
            r[i] = avx._mm512_shuffle_f64x2::<EVEN_QUARTERS>(a, b);
            r[j] = avx._mm512_shuffle_f64x2::<ODD_QUARTERS>(a, b);
        }
        *rows = cast(r);
    }
}

impl Instructions for V3 {
    type Aligned = __m256d;
    type Narrow = Self;

    const ROUGHNESS: f64 = 1.5 / (1 << 12) as f64;

    #[inline(always)]
    fn narrow(self) -> Self {
        self
    }

    #[inline(always)]
    fn inverse_sqrt_f32s(self, x: Self::f32s) -> Self::f32s {
        cast(self.avx._mm256_rsqrt_ps(cast(x)))
    }

    #[inline(always)]
    fn inverse_sqrt_f64s(self, x: Self::f64s) -> Self::f64s {
        let single = self.avx._mm256_cvtpd_ps(cast(x));
        cast(self.avx._mm256_cvtps_pd(self.sse._mm_rsqrt_ps(single)))
    }

    #[inline(always)]
    fn transpose(self, rows: &mut [Self::f64s; MAX_LANES]) {
        let avx = self.avx;
        let mut r: [__m256d; 8] = cast(*rows);
        for i in [0, 2] {
            let (a, b) = (r[i], r[i + 1]);
            (r[i], r[i + 1]) = (avx._mm256_unpacklo_pd(a, b), avx._mm256_unpackhi_pd(a, b));
        }
        for i in [0, 1] {
            let (a, b) = (r[i], r[i + 2]);
            r[i] = avx._mm256_permute2f128_pd::<0x20>(a, b);
            r[i + 2] = avx._mm256_permute2f128_pd::<0x31>(a, b);
        }
        *rows = cast(r);
    }
}
