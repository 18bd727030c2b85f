//! The far field: Taylor expansions of 1/r, in real solid harmonics.
//!
//! Y_nm(x) = √((2 − δ_m0)(n − m)!/(n + m)!) rⁿ P_n^m(cos θ) e^(imφ) stands for a pair of real
//! harmonics, its real and imaginary parts. With x measured from the centre of a cell of radius s,
//!
//! - the cell's moments are M = Σ q Y(x/s), and their potential is (1/r) Σ M·Y(s x/r²);
//! - a local expansion L has the potential Σ L·Y(x/s).
//!
//! In this basis rotations are orthogonal, and no coefficient depends on the unit of length.

mod downward;
mod harmonics;
mod rotation;
mod translation;
mod upward;

use layerpot_kernels::simd::{Backend, Pack};
use layerpot_kernels::{BLOCK, Block, Lanes};

use crate::SimdLevel;
use crate::traverse::Lists;
use crate::tree::{Cell, Tree};

/// The highest degree of any expansion.
pub(crate) const MAX_DEGREE: usize = 31;
/// Subtrees of at most this many cells are one task, whose translations fill the lanes together.
const GROUP: usize = 127;

/// The real and imaginary parts of a number in each lane.
type Complex<S> = [Pack<S>; 2];

/// Where degree n starts, in complex terms. Each degree is padded to an even number of orders.
const fn start(n: usize) -> usize {
    (n + 1) * (n + 1) / 2
}

/// How many [`Lanes`] hold an expansion.
pub(crate) const fn expansion_len(degree: usize) -> usize {
    (2 * start(degree + 1)).div_ceil(BLOCK)
}

/// What both passes share.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FarField {
    pub degree: usize,
    pub simd: SimdLevel,
}

impl FarField {
    /// How many [`Lanes`] hold the moments of all cells.
    pub fn moments_len(&self, sources: &Tree) -> usize {
        sources.place(sources.cells.len()) * expansion_len(self.degree)
    }

    /// Computes the moments of every cell, from charges or from dipoles.
    pub fn moments<const IN: usize>(
        &self,
        tree: &Tree,
        strengths: &[[Lanes; IN]],
        out: &mut [Lanes],
    ) {
        upward::Upward { far: *self, tree, strengths }
            .ascend(0, &mut out[..tree.cells[0].size * expansion_len(self.degree)]);
    }

    /// Adds the potential or the field of the moments to the sums at the targets.
    pub fn add<const OUT: usize>(
        &self,
        sources: &Tree,
        moments: &[Lanes],
        targets: &Tree,
        lists: &[Lists],
        sums: &mut [[Lanes; OUT]],
    ) {
        downward::Downward { far: *self, sources, moments, targets, lists }.descend(0, None, sums);
    }
}

/// The (parent, child) pairs of a subtree, level by level from its root.
fn levels(tree: &Tree, root: usize) -> Vec<Vec<(usize, usize)>> {
    let edges = |parent: usize| tree.children(parent).map(|child| (parent, child));
    let below = |parents: &mut dyn Iterator<Item = usize>| {
        let level: Vec<_> = parents.filter(|&p| !tree.cells[p].is_leaf()).flat_map(edges).collect();
        (!level.is_empty()).then_some(level)
    };
    let first = below(&mut std::iter::once(root));
    std::iter::successors(first, |level| below(&mut level.iter().map(|edge| edge.1))).collect()
}

#[inline(always)]
fn times<S: Backend>(a: Complex<S>, b: Complex<S>) -> Complex<S> {
    [a[1].neg_mul_add(b[1], a[0] * b[0]), a[1].mul_add(b[0], a[0] * b[1])]
}

/// One pack of a block's points, measured from a cell's centre and multiplied by `scale`.
#[inline(always)]
fn relative<S: Backend>(
    simd: S,
    block: &Block,
    lane: usize,
    cell: &Cell,
    scale: Pack<S>,
) -> [Pack<S>; 3] {
    let mut point = simd.load_each(block, lane);
    for axis in 0..3 {
        point[axis] = (point[axis] - simd.splat(cell.centre[axis])) * scale;
    }
    point
}
