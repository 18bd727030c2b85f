//! The inner loop: all pairs between two blocks of eight points.

use std::hint::black_box;

use crate::bands::Band;
use crate::block::{BLOCK, Block, Lanes};
use crate::kernel::Kernel;
use crate::radial::Radial;
use crate::simd::{Backend, Pack, Real, dot};
use crate::smoothing::Power;

/// Packs of sources that go through each step of a sum together. The steps of one pack wait for each
/// other, but those of a batch overlap. It has a whole number of blocks, and fits in the first cache.
const BATCH: usize = 16;

/// How points are brought into the range where their precision is best.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    /// Positions are measured from here.
    pub origin: [f64; 3],
    /// Strengths are measured in this unit, which is a power of two.
    pub strength: f64,
}

impl Scale {
    /// Points as they are.
    pub const NONE: Self = Self { origin: [0.0; 3], strength: 1.0 };
}

/// One pack of points, with their strengths and their running sums.
#[derive(Clone, Copy, Debug)]
pub struct Points<S: Backend, T: Real, const IN: usize, const OUT: usize> {
    position: [Pack<S, T>; 3],
    strength: [Pack<S, T>; IN],
    sum: [Pack<S, T>; OUT],
}

impl<S: Backend, T: Real, const IN: usize, const OUT: usize> Points<S, T, IN, OUT> {
    /// How many of these hold one block.
    pub const PER_BLOCK: usize = BLOCK / Pack::<S, T>::LANES;

    /// Appends the points of a block to `packs`, with sums of zero.
    #[inline(always)]
    pub fn append(
        simd: S,
        block: &Block,
        strengths: &[Lanes; IN],
        scale: Scale,
        packs: &mut Vec<Self>,
    ) {
        let (block, strengths) = scaled(block, strengths, scale);
        for lane in (0..BLOCK).step_by(Pack::<S, T>::LANES) {
            let mut points = Self::zero(simd);
            for axis in 0..3 {
                points.position[axis] = Pack::load(simd, &block[axis].0[lane..]);
            }
            for i in 0..IN {
                points.strength[i] = Pack::load(simd, &strengths[i].0[lane..]);
            }
            packs.push(points);
        }
    }

    /// The points of a block as *rows*: each fills all lanes of its packs. Their sums are zero.
    #[inline(always)]
    pub fn rows(simd: S, block: &Block, strengths: &[Lanes; IN], scale: Scale) -> [Self; BLOCK] {
        let (block, strengths) = scaled(block, strengths, scale);
        let mut rows = [Self::zero(simd); BLOCK];
        for row in 0..BLOCK {
            for axis in 0..3 {
                rows[row].position[axis] = Pack::splat(simd, block[axis].0[row]);
            }
            for i in 0..IN {
                rows[row].strength[i] = Pack::splat(simd, strengths[i].0[row]);
            }
        }
        rows
    }

    /// Adds to `out` the sums that [`BlockSum::add`] made at the `packs` of one block.
    #[inline(always)]
    pub fn add_sums(packs: &[Self], scale: Scale, out: &mut [Lanes; OUT]) {
        for i in 0..OUT {
            let mut sums = [0.0; BLOCK];
            for part in 0..Self::PER_BLOCK {
                packs[part].sum[i].store(&mut sums[part * Pack::<S, T>::LANES..]);
            }
            for lane in 0..BLOCK {
                out[i].0[lane] += scale.strength * sums[lane];
            }
        }
    }

    #[inline(always)]
    fn zero(simd: S) -> Self {
        let zero = Pack::splat(simd, 0.0);
        Self { position: [zero; 3], strength: [zero; IN], sum: [zero; OUT] }
    }
}

#[inline(always)]
fn scaled<const IN: usize>(
    block: &Block,
    strengths: &[Lanes; IN],
    scale: Scale,
) -> (Block, [Lanes; IN]) {
    let (mut block, mut strengths, factor) = (*block, *strengths, scale.strength.recip());
    for lane in 0..BLOCK {
        for axis in 0..3 {
            block[axis].0[lane] -= scale.origin[axis];
        }
        for i in 0..IN {
            strengths[i].0[lane] *= factor;
        }
    }
    (block, strengths)
}

/// The running sums at one block of targets.
///
/// Each target is a row, and sources lie across the lanes. The lanes are added up only once, in
/// [`BlockSum::add_to`], after any number of source blocks.
pub struct BlockSum<'a, S: Backend, T: Real, K, const IN: usize, const OUT: usize> {
    simd: S,
    radial: &'a Radial,
    rows: [Points<S, T, IN, OUT>; BLOCK],
    /// For each pack of a batch and each row: first r², and then the radial factor.
    factors: [[Pack<S, T>; BLOCK]; BATCH],
    scale: Scale,
    _kernel: K,
}

impl<'a, S: Backend, T: Real, K: Kernel<IN, OUT>, const IN: usize, const OUT: usize>
    BlockSum<'a, S, T, K, IN, OUT>
{
    /// Sums that start at zero. The `own` strengths of the targets matter only in an exchange.
    #[inline(always)]
    pub fn new(
        simd: S,
        kernel: K,
        radial: &'a Radial,
        (targets, own): (&Block, &[Lanes; IN]),
        scale: Scale,
    ) -> Self {
        let rows = Points::rows(simd, targets, own, scale);
        let factors = [[Pack::splat(simd, 0.0); BLOCK]; BATCH];
        Self { simd, radial, rows, factors, scale, _kernel: kernel }
    }

    /// The targets.
    #[inline(always)]
    pub fn rows(&self) -> &[Points<S, T, IN, OUT>; BLOCK] {
        &self.rows
    }

    /// Adds some blocks of sources. Each has a band that holds its distances from the targets.
    ///
    /// If the sum is `MUTUAL`, the same radial factors add the targets to the sums of the sources.
    #[inline(always)]
    pub fn add<const MUTUAL: bool>(
        &mut self,
        bands: &[Band],
        sources: &mut [Points<S, T, IN, OUT>],
    ) {
        let per_block = Points::<S, T, IN, OUT>::PER_BLOCK;
        for (sources, bands) in sources.chunks_mut(BATCH).zip(bands.chunks(BATCH / per_block)) {
            for (squares, sources) in self.factors.iter_mut().zip(&*sources) {
                let (rows, position) = (black_box(&self.rows), sources.position);
                for row in 0..BLOCK {
                    let d = offset(rows[row].position, position);
                    squares[row] = dot(d, d);
                }
            }
            for (squares, band) in self.factors.chunks_exact_mut(per_block).zip(bands) {
                self.radial.evaluate(self.simd, K::POWER, *band, squares);
            }
            for (factors, sources) in self.factors.iter().zip(sources) {
                // Left to itself, the compiler keeps the rows in registers that it does not have.
                let rows = black_box(&mut self.rows);
                let Points { position, strength, sum: mut back } = *sources;
                for row in 0..BLOCK {
                    let (d, factor) = (offset(rows[row].position, position), factors[row]);
                    if MUTUAL {
                        K::add(d, factor, rows[row].strength, &mut back);
                    }
                    K::add(d, factor, strength, &mut rows[row].sum);
                }
                if MUTUAL {
                    sources.sum = back;
                }
            }
        }
    }

    /// Adds the finished sums to `out`.
    #[inline(always)]
    pub fn add_to(&self, out: &mut [Lanes; OUT]) {
        // The offsets point away from the targets, and the kernels over r³ are odd in them.
        let unit =
            if K::POWER == Power::Three { -self.scale.strength } else { self.scale.strength };
        for row in 0..BLOCK {
            for i in 0..OUT {
                out[i].0[row] += unit * self.rows[row].sum[i].sum();
            }
        }
    }
}

/// The least and the greatest squared distance between a block, as `rows`, and the packs of another.
#[inline(always)]
pub fn distance_range<S: Backend, T: Real, const IN: usize, const OUT: usize>(
    rows: &[Points<S, T, IN, OUT>; BLOCK],
    packs: &[Points<S, T, IN, OUT>],
) -> (f64, f64) {
    let first = offset(rows[0].position, packs[0].position);
    let (mut least, mut greatest) = (dot(first, first), dot(first, first));
    for pack in packs {
        for row in rows {
            let d = offset(row.position, pack.position);
            let squared = dot(d, d);
            (least, greatest) = (least.min(squared), greatest.max(squared));
        }
    }
    (least.least(), -(-greatest).least())
}

/// Source − target. Subtracting the target lets the processor take it straight from memory.
#[inline(always)]
fn offset<S: Backend, T: Real>(
    target: [Pack<S, T>; 3],
    source: [Pack<S, T>; 3],
) -> [Pack<S, T>; 3] {
    [source[0] - target[0], source[1] - target[1], source[2] - target[2]]
}
