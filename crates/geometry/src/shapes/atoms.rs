//! The Gaussians of eight atoms at once.
//!
//! These are plain loops over arrays, which the compiler vectorises.

use super::balls::Ball;

/// Atoms in a group.
pub(super) const GROUP: usize = 8;
/// Terms below exp(−this) are left out. On the surface they add up to 1.
pub(super) const NEGLIGIBLE: f64 = 30.0;
/// Exponents are kept within ± this, so that nothing overflows deep inside an atom or far from all.
pub(super) const SATURATION: f64 = 600.0;

/// One number for each atom of a group.
pub(super) type Lanes = [f64; GROUP];

/// A way to find a·b + c. The fused one is fast only where the processor has it.
#[derive(Clone, Copy)]
pub(super) struct MulAdd {
    pub is_fused: bool,
}

impl MulAdd {
    #[inline(always)]
    pub fn of(self, a: f64, b: f64, c: f64) -> f64 {
        if self.is_fused { a.mul_add(b, c) } else { a * b + c }
    }
}

/// Up to eight atoms. The lanes of absent ones have no Gaussian.
#[derive(Clone, Debug)]
pub(super) struct Group {
    pub centres: [Lanes; 3],
    squared_radii: Lanes,
}

impl Group {
    pub fn new(balls: &[Ball]) -> Self {
        let centre = |lane: usize| balls.get(lane).unwrap_or(&balls[0]).0;
        let squared =
            |lane: usize| balls.get(lane).map_or(f64::NEG_INFINITY, |ball| ball.1.powi(2));
        Self {
            centres: [0, 1, 2].map(|axis| std::array::from_fn(|lane| centre(lane)[axis])),
            squared_radii: std::array::from_fn(squared),
        }
    }

    /// exp(−`decay` (|offset|² − R²)) for each atom, at its own offset from its centre.
    #[inline(always)]
    pub fn terms(&self, decay: f64, [x, y, z]: &[Lanes; 3], mul_add: MulAdd) -> Lanes {
        let mut terms = [0.0; GROUP];
        for i in 0..GROUP {
            let past = mul_add.of(z[i], z[i], -self.squared_radii[i]);
            let exponent = -decay * mul_add.of(x[i], x[i], mul_add.of(y[i], y[i], past));
            let term = exp(if exponent > SATURATION { SATURATION } else { exponent }, mul_add);
            terms[i] = if exponent < -NEGLIGIBLE { 0.0 } else { term };
        }
        terms
    }
}

/// eˣ to rounding error, for |x| up to 700. It is 2ⁿ eʳ with |r| ≤ ½ log 2, and eʳ is its Taylor
/// series.
#[inline(always)]
fn exp(x: f64, mul_add: MulAdd) -> f64 {
    /// Adding this rounds to a whole number, and leaves it in the lowest bits.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    /// log 2 in two parts. The first has so few bits that its product with n is exact.
    const LOG_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
    const SERIES: [f64; 13] = {
        let (mut terms, mut k) = ([1.0; 13], 1);
        while k < terms.len() {
            terms[k] = terms[k - 1] / k as f64;
            k += 1;
        }
        terms
    };
    let rounded = mul_add.of(x, std::f64::consts::LOG2_E, ROUNDER);
    let n = rounded - ROUNDER;
    let r = mul_add.of(n, -LOG_2[1], mul_add.of(n, -LOG_2[0], x));
    // Two terms in each step, which halves the chain of operations that wait for each other.
    let (pairs, mut sum) = (SERIES.as_chunks::<2>().0, SERIES[12]);
    for [even, odd] in pairs.iter().rev() {
        sum = mul_add.of(sum, r * r, mul_add.of(*odd, r, *even));
    }
    f64::from_bits(sum.to_bits().wrapping_add(rounded.to_bits() << 52))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exponential_is_right_to_rounding_over_its_range() {
        for x in (-3000..60_000).map(|i| f64::from(i) * 0.009_973) {
            for is_fused in [false, true] {
                assert!(
                    (exp(x, MulAdd { is_fused }) / x.exp() - 1.0).abs() < 4.0 * f64::EPSILON,
                    "{x}"
                );
            }
        }
    }
}
