//! The inner loop: all pairs between two blocks of eight points.

use std::hint::black_box;

use crate::block::{BLOCK, Block, Lanes};
use crate::radial::{Form, Radial, horner, inverse_power};
use crate::simd::{Backend, Pack, dot, dot_add};
use crate::smoothing::Power;
use crate::windows::Window;

/// How a source with `IN` strengths adds to a target with `OUT` sums.
pub trait Kernel<const IN: usize, const OUT: usize>: Copy + Send + Sync {
    /// The power of r in the radial factor.
    const POWER: Power;

    /// Adds one source's term, given d = target − source and the radial factor.
    fn add<S: Backend>(
        d: [Pack<S>; 3],
        factor: Pack<S>,
        strength: [Pack<S>; IN],
        sum: &mut [Pack<S>; OUT],
    );
}

/// The potential of charges: Σ q s_G/r.
#[derive(Clone, Copy, Debug)]
pub struct Potential;

/// The field of charges: Σ q s_K d/r³.
#[derive(Clone, Copy, Debug)]
pub struct Field;

/// The potential of dipoles: Σ s_K p·d/r³.
#[derive(Clone, Copy, Debug)]
pub struct Dipole;

impl Kernel<1, 1> for Potential {
    const POWER: Power = Power::One;

    #[inline(always)]
    fn add<S: Backend>(
        _: [Pack<S>; 3],
        factor: Pack<S>,
        [charge]: [Pack<S>; 1],
        [sum]: &mut [Pack<S>; 1],
    ) {
        *sum = factor.mul_add(charge, *sum);
    }
}

impl Kernel<1, 3> for Field {
    const POWER: Power = Power::Three;

    #[inline(always)]
    fn add<S: Backend>(
        d: [Pack<S>; 3],
        factor: Pack<S>,
        [charge]: [Pack<S>; 1],
        sum: &mut [Pack<S>; 3],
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
    fn add<S: Backend>(
        d: [Pack<S>; 3],
        factor: Pack<S>,
        moment: [Pack<S>; 3],
        [sum]: &mut [Pack<S>; 1],
    ) {
        *sum = dot(d, moment).mul_add(factor, *sum);
    }
}

/// The running sums at one block of targets.
///
/// Each target is a row, and sources lie across the lanes. The lanes are added up only once, in
/// [`BlockSum::add_to`], after any number of source blocks.
pub struct BlockSum<'a, S: Backend, K, const IN: usize, const OUT: usize> {
    simd: S,
    radial: &'a Radial,
    targets: &'a Block,
    rows: [[Pack<S>; OUT]; BLOCK],
    _kernel: K,
}

impl<'a, S: Backend, K: Kernel<IN, OUT>, const IN: usize, const OUT: usize>
    BlockSum<'a, S, K, IN, OUT>
{
    /// Sums that start at zero.
    #[inline(always)]
    pub fn new(simd: S, kernel: K, radial: &'a Radial, targets: &'a Block) -> Self {
        Self { simd, radial, targets, rows: [[simd.splat(0.0); OUT]; BLOCK], _kernel: kernel }
    }

    /// Adds a block of sources, whose distances from the targets are all within `window`.
    #[inline(always)]
    pub fn add(&mut self, window: Window, sources: &Block, strengths: &[Lanes; IN]) {
        self.sweep(window, sources, strengths, None);
    }

    /// Like [`BlockSum::add`], and with the same radial factors adds to `reaction` the sums that
    /// the targets, with strengths `own`, make at the sources.
    #[inline(always)]
    pub fn exchange(
        &mut self,
        window: Window,
        sources: &Block,
        strengths: &[Lanes; IN],
        own: &[Lanes; IN],
        reaction: &mut [Lanes; OUT],
    ) {
        self.sweep(window, sources, strengths, Some((own, reaction)));
    }

    #[inline(always)]
    fn sweep(
        &mut self,
        window: Window,
        sources: &Block,
        strengths: &[Lanes; IN],
        mut way_back: Option<(&[Lanes; IN], &mut [Lanes; OUT])>,
    ) {
        let simd = self.simd;
        for lane in (0..BLOCK).step_by(S::LANES) {
            let (points, strengths) =
                (simd.load_each(sources, lane), simd.load_each(strengths, lane));
            let factors = self.factors(window, points);
            // With 16 registers, subtracting again is cheaper than keeping the offsets.
            let targets = if S::LANES < BLOCK { black_box(self.targets) } else { self.targets };
            let mut back = [simd.splat(0.0); OUT];
            for row in 0..BLOCK {
                let d = offset(simd, targets, row, points);
                K::add(d, factors[row], strengths, &mut self.rows[row]);
                if let Some((own, _)) = &way_back {
                    K::add(d, factors[row], splat(simd, own, row), &mut back);
                }
            }
            let Some((_, reaction)) = &mut way_back else { continue };
            // d has the wrong sign for the way back, and the kernels over r³ are odd in it.
            for (sum, back) in reaction.iter_mut().zip(back) {
                let old = simd.load(&sum.0[lane..]);
                (if K::POWER == Power::Three { old - back } else { old + back })
                    .store(&mut sum.0[lane..]);
            }
        }
    }

    /// Adds the finished sums to `out`.
    #[inline(always)]
    pub fn add_to(&self, out: &mut [Lanes; OUT]) {
        for (row, sums) in self.rows.iter().enumerate() {
            for (out, sum) in out.iter_mut().zip(sums) {
                out.0[row] += sum.sum();
            }
        }
    }

    /// The radial factor from one pack of sources to each target.
    #[inline(always)]
    fn factors(&self, window: Window, sources: [Pack<S>; 3]) -> [Pack<S>; BLOCK] {
        let (simd, form) = (self.simd, self.radial.form(window));
        let centre = if let Form::Smooth(polynomial) = form { polynomial.centre } else { 0.0 };
        let mut squares = [simd.splat(-centre); BLOCK];
        for row in 0..BLOCK {
            let d = offset(simd, self.targets, row, sources);
            squares[row] = dot_add(d, d, squares[row]);
        }
        if let Form::Smooth(polynomial) = form {
            return horner(simd, &polynomial.coefficients, &squares);
        }
        let mut values = squares;
        for value in &mut values {
            *value = inverse_power(simd, K::POWER, *value);
        }
        if let Form::Blend(pieces) = form {
            for (limit, polynomial) in pieces {
                let (limit, mut piece) = (simd.splat(*limit), squares);
                for x in &mut piece {
                    *x = x.min(limit) - simd.splat(polynomial.centre);
                }
                piece = horner(simd, &polynomial.coefficients, &piece);
                for row in 0..BLOCK {
                    values[row] = squares[row].if_below(limit, piece[row], values[row]);
                }
            }
        }
        values
    }
}

/// The least and the greatest squared distance between the points of two blocks.
#[inline(always)]
pub fn distance_range<S: Backend>(simd: S, a: &Block, b: &Block) -> (f64, f64) {
    let (mut least, mut greatest) = (simd.splat(f64::INFINITY), simd.splat(0.0));
    for lane in (0..BLOCK).step_by(S::LANES) {
        let points = simd.load_each(b, lane);
        for row in 0..BLOCK {
            let d = offset(simd, a, row, points);
            let squared = dot(d, d);
            (least, greatest) = (least.min(squared), greatest.max(squared));
        }
    }
    (simd.reduce_min_f64s(least.raw), simd.reduce_max_f64s(greatest.raw))
}

#[inline(always)]
fn offset<S: Backend>(simd: S, targets: &Block, row: usize, sources: [Pack<S>; 3]) -> [Pack<S>; 3] {
    let [x, y, z] = splat(simd, targets, row);
    [x - sources[0], y - sources[1], z - sources[2]]
}

#[inline(always)]
fn splat<S: Backend, const N: usize>(simd: S, values: &[Lanes; N], row: usize) -> [Pack<S>; N] {
    let mut packs = [simd.splat(0.0); N];
    for i in 0..N {
        packs[i] = simd.splat(values[i].0[row]);
    }
    packs
}
