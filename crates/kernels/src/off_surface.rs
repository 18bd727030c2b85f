//! Smoothing for a target near the surface, after Beale and Tlupova, arXiv 2510.13639.
//!
//! Each target has a P of its own. So its kernel is split into that of order 3, which all targets
//! share, and a [`Bell`], which is summed over its neighbours.

use std::f64::consts::{FRAC_2_SQRT_PI, PI};

use crate::simd::{Backend, Pack};
use crate::smoothing::Order;

const TERMS: usize = 5;
const FACTORIALS: [f64; 9] = [1.0, 1.0, 2.0, 6.0, 24.0, 120.0, 720.0, 5040.0, 40320.0];

/// p(ρ²) exp(−ρ²), by the coefficients of p, lowest power first.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bell(pub [f64; TERMS]);

impl Bell {
    /// What a target at λδ from the surface adds to s_G/ρ and to s_K/ρ³ of order 3.
    pub fn corrections(order: Order, lambda: f64) -> [Self; 2] {
        let mut p = polynomial_at(order, lambda);
        // s_G − ρ s_G′ has the polynomial −1 + 2ρ²(P − P′).
        let slope = |k: usize| p.get(k + 1).map_or(0.0, |c| (k + 1) as f64 * c);
        let for_fields = std::array::from_fn(|k| 2.0 * (p[k] - slope(k)));
        p[0] -= 1.0;
        [p, for_fields].map(|terms| Self(terms.map(|c| FRAC_2_SQRT_PI * c)))
    }

    /// Weights whose mean of a smooth function on a surface is its value at their centre, with an
    /// error of the next order above `order`. The Laguerre polynomial L¹ cancels the moments.
    pub fn interpolating(order: Order) -> Self {
        let degree = order as usize / 2;
        Self(std::array::from_fn(|k| sign(k) * binomial(degree + 1, k + 1) / FACTORIALS[k]))
    }

    /// Its value at ρ² = `x`.
    pub fn at(&self, x: f64) -> f64 {
        self.0.iter().rev().fold(0.0, |sum, c| sum * x + c) * (-x).exp()
    }

    /// p(x), without the exponential.
    #[inline(always)]
    pub fn polynomial<S: Backend>(&self, simd: S, x: Pack<S>) -> Pack<S> {
        let mut sum = simd.splat(self.0[TERMS - 1]);
        for k in (0..TERMS - 1).rev() {
            sum = sum.mul_add(x, simd.splat(self.0[k]));
        }
        sum
    }

    /// exp(−x) for x from 0 to 50, to 1e-13 absolute: the 32nd power of a Taylor series.
    #[inline(always)]
    pub fn decay<S: Backend>(simd: S, x: Pack<S>) -> Pack<S> {
        let y = x * simd.splat(-1.0 / 32.0);
        let mut value = simd.splat(1.0 / FACTORIALS[8]);
        for k in (0..8).rev() {
            value = value.mul_add(y, simd.splat(1.0 / FACTORIALS[k]));
        }
        for _ in 0..5 {
            value = value * value;
        }
        value
    }
}

/// The P for which ∫_λ^∞ (s_G − 1) ρ^(2m) dρ = 0, for m up to (order − 3)/2.
///
/// With t = ρ² − λ² these give P's moments under exp(−t), so its Laguerre series needs no solve.
/// They cancel as λ grows, but by far less than the exp(−λ²) that P is multiplied by.
fn polynomial_at(order: Order, lambda: f64) -> [f64; TERMS] {
    let (count, squared) = (order as usize / 2, lambda * lambda);
    let tail = PI.sqrt() * lambda * libm::erfc(lambda) * squared.exp();
    let moment = |m: usize| {
        let gamma: f64 =
            (0..=m).map(|j| FACTORIALS[m] / FACTORIALS[j] * squared.powi(j as i32)).sum();
        (gamma - tail * squared.powi(m as i32)) / (2 * m + 1) as f64
    };
    let mut p = [0.0; TERMS];
    for n in 0..count {
        // L_n(t), in powers of ρ².
        let laguerre: [f64; TERMS] = std::array::from_fn(|j| {
            let term =
                |k| binomial(n, k) * binomial(k, j) * squared.powi((k - j) as i32) / FACTORIALS[k];
            sign(j) * (j..=n).map(term).sum::<f64>()
        });
        let weight: f64 = (0..=n).map(|m| laguerre[m] * moment(m)).sum();
        p.iter_mut().zip(laguerre).for_each(|(c, term)| *c += weight * term);
    }
    p
}

fn binomial(n: usize, k: usize) -> f64 {
    if k > n { 0.0 } else { FACTORIALS[n] / (FACTORIALS[k] * FACTORIALS[n - k]) }
}

fn sign(power: usize) -> f64 {
    if power.is_multiple_of(2) { 1.0 } else { -1.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_polynomials_are_those_of_an_independent_solve() {
        let known = [
            (Order::Seven, 0.5, [0.873917820996, -0.45186611245, 0.0566920814836, 0.0]),
            (Order::Seven, 2.0, [0.218345254179, -0.033180875866, 0.00162327019955, 0.0]),
            (Order::Nine, 0.0, [93.0 / 35.0, -326.0 / 105.0, 20.0 / 21.0, -8.0 / 105.0]),
        ];
        for (order, lambda, expected) in known {
            let found = polynomial_at(order, lambda);
            assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-11), "{found:?}");
        }
        let for_fields = Bell::corrections(Order::Seven, 0.5)[1].0[1] / FRAC_2_SQRT_PI;
        assert!((for_fields + 1.13050055083).abs() < 1e-10);
    }

    #[test]
    fn the_moments_vanish_all_the_way_to_the_cutoff() {
        for lambda in (0..=13).map(|half| 0.5 * f64::from(half)) {
            let p = polynomial_at(Order::Nine, lambda);
            let deviation = |rho: f64| {
                let value = p.iter().rev().fold(0.0, |sum, c| sum * rho * rho + c);
                FRAC_2_SQRT_PI * rho * value * (-rho * rho).exp() - libm::erfc(rho)
            };
            for m in 0..4 {
                // Simpson's rule, on a step of 0.001.
                let term = |i: i32| {
                    let rho = lambda + 1e-3 * f64::from(i);
                    f64::from(if i == 0 { 1 } else { 2 + i % 2 * 2 })
                        * deviation(rho)
                        * rho.powi(2 * m)
                };
                assert!(((0..8000).map(term).sum::<f64>() / 3e3).abs() < 1e-11, "λ = {lambda}");
            }
        }
    }
}
