//! Rotating expansions, with one expansion and one direction in each lane.
//!
//! A turn about z multiplies order m by e^(imα). Swapping x and z is a constant matrix for each
//! degree. Turn, swap, turn, swap takes any direction to the z axis, in O(p³) operations.
//! See Dehnen, *A fast multipole method for stellar dynamics* (2014).

use std::hint::black_box;
use std::sync::LazyLock;

use layerpot_kernels::simd::{Backend, Pack, dot};

use super::expansion::{Complex, start, times};
use crate::settings::MAX_DEGREE;

/// The swap for each degree n. It keeps real and imaginary parts apart, and even and odd orders
/// too, so it is four square blocks of side n/2 + 1, each stored by columns.
static SWAPS: LazyLock<Vec<Vec<f64>>> = LazyLock::new(|| {
    let below = |row: &Vec<i128>| {
        Some([1].into_iter().chain(row.windows(2).map(|two| two[0] + two[1])).chain([1]).collect())
    };
    let pascal: Vec<_> =
        std::iter::successors(Some(vec![1]), below).take(2 * MAX_DEGREE + 1).collect();
    (0..=MAX_DEGREE).map(|n| swap_blocks(&pascal, n)).collect()
});

fn swap_blocks(pascal: &[Vec<i128>], n: usize) -> Vec<f64> {
    let (side, mut blocks) = (n / 2 + 1, Vec::new());
    for (part, parity) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        for from in (0..side).map(|j| 2 * j + parity) {
            for to in (0..side).map(|i| 2 * i + (n + part + parity) % 2) {
                let exists = |m: usize| (part..=n).contains(&m);
                blocks.push(if exists(from) && exists(to) {
                    swap_entry(pascal, n, to, from)
                } else {
                    0.0
                });
            }
        }
    }
    blocks
}

/// Wigner's d at a right angle. Its alternating sum is exact in integers.
fn swap_entry(pascal: &[Vec<i128>], n: usize, to: usize, from: usize) -> f64 {
    let binomial = |n: usize, k: usize| pascal[n].get(k).copied().unwrap_or(0);
    let term =
        |k: usize| (-1i128).pow(k as u32) * binomial(n - from, k) * binomial(n + from, n - to - k);
    let sum: i128 = (0..=n - to).map(term).sum();
    let weight = |m: usize| if m == 0 { 1.0 } else { 2.0 };
    let ratio = binomial(2 * n, n - from) as f64 / binomial(2 * n, n - to) as f64;
    sum as f64 * (ratio * weight(to) * weight(from)).sqrt() / 2f64.powi(n as i32)
}

type Phases<S> = [Complex<S>; MAX_DEGREE + 1];

/// The rotation that takes a direction to +z.
pub(super) struct Rotation<S: Backend> {
    simd: S,
    /// e^(imα) for each of the two turns.
    turns: [Phases<S>; 2],
}

impl<S: Backend> Rotation<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { simd, turns: [[[simd.splat(1.0), simd.splat(0.0)]; MAX_DEGREE + 1]; 2] }
    }

    /// Aims at `direction`, which may lie on the axis or be zero, and returns its length.
    #[inline(always)]
    pub fn aim(&mut self, direction: [Pack<S>; 3], degree: usize) -> Pack<S> {
        let [x, y, z] = direction;
        let (across, length) = (x.mul_add(x, y * y).sqrt(), dot(direction, direction).sqrt());
        let angles = [self.unit([y, x], across), self.unit([z, -across], length)];
        for (phases, angle) in self.turns.iter_mut().zip(angles) {
            for m in 1..=degree {
                phases[m] = times(phases[m - 1], angle);
            }
        }
        length
    }

    /// Rotates an expansion onto the axis.
    #[inline(always)]
    pub fn apply(&self, expansion: &mut [Complex<S>], degree: usize) {
        self.rotate::<false>(expansion, degree);
    }

    /// Rotates an expansion back.
    #[inline(always)]
    pub fn undo(&self, expansion: &mut [Complex<S>], degree: usize) {
        self.rotate::<true>(expansion, degree);
    }

    #[inline(always)]
    fn unit(&self, [re, im]: Complex<S>, norm: Pack<S>) -> Complex<S> {
        let [tiny, zero, one] =
            [self.simd.splat(1e-140), self.simd.splat(0.0), self.simd.splat(1.0)];
        [norm.if_below(tiny, one, re / norm), norm.if_below(tiny, zero, im / norm)]
    }

    #[inline(always)]
    fn rotate<const BACK: bool>(&self, expansion: &mut [Complex<S>], degree: usize) {
        let swaps = &*SWAPS;
        for n in 1..=degree {
            let orders = &mut expansion[start(n)..start(n + 1)];
            // With the side a constant, the sums of a block stay in registers.
            macro_rules! with_side {
                ($($side:literal)*) => {
                    match n / 2 + 1 {
                        $($side => self.rotate_degree::<$side, BACK>(orders, &swaps[n], n),)*
                        _ => unreachable!("no degree is above MAX_DEGREE"),
                    }
                };
            }
            with_side!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);
        }
    }

    #[inline(always)]
    fn rotate_degree<const SIDE: usize, const BACK: bool>(
        &self,
        orders: &mut [Complex<S>],
        swap: &[f64],
        degree: usize,
    ) {
        self.simd.outlined(
            #[inline(always)]
            || {
                let blocks = &swap.as_chunks::<SIDE>().0.as_chunks::<SIDE>().0[..4];
                let orders = &mut orders.as_chunks_mut::<2>().0[..SIDE];
                for step in 0..2 {
                    let phases = &self.turns[if BACK { 1 - step } else { step }];
                    if !BACK {
                        for (order, phase) in orders.as_flattened_mut().iter_mut().zip(phases) {
                            *order = times(*order, *phase);
                        }
                    }
                    for part in 0..2 {
                        let even =
                            self.multiply(&blocks[2 * part], &orders[..degree / 2 + 1], 0, part);
                        let odd = self.multiply(
                            &blocks[2 * part + 1],
                            &orders[..degree.div_ceil(2)],
                            1,
                            part,
                        );
                        let parity = (degree + part) % 2;
                        for i in 0..SIDE {
                            (orders[i][parity][part], orders[i][1 - parity][part]) =
                                (even[i], odd[i]);
                        }
                    }
                    if BACK {
                        for (order, [re, im]) in orders.as_flattened_mut().iter_mut().zip(phases) {
                            *order = times(*order, [*re, -*im]);
                        }
                    }
                }
            },
        );
    }

    /// One block of the swap, times one part of the orders of one parity. The loop over them
    /// is kept from being unrolled, which would gain no speed, and slow the compiler.
    #[inline(always)]
    fn multiply<const SIDE: usize>(
        &self,
        block: &[[f64; SIDE]; SIDE],
        orders: &[[Complex<S>; 2]],
        parity: usize,
        part: usize,
    ) -> [Pack<S>; SIDE] {
        let mut sums = [self.simd.splat(0.0); SIDE];
        for (order, column) in orders.iter().zip(black_box(&block[..])) {
            for i in 0..SIDE {
                sums[i] = order[parity][part].mul_add(self.simd.splat(column[i]), sums[i]);
            }
        }
        sums
    }
}
