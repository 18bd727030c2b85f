//! Moving expansions between clusters, with one pair of clusters in each lane.
//!
//! Along the z axis the orders do not mix. With N_nm = √((n − m)!(n + m)!), a distance d and radii
//! s (from) and t (to), degree k of the result has these multiples of degree n:
//!
//! - moments to a parent: (N_km/N_nm) (s/t)ⁿ (d/t)^(k−n)/(k − n)!
//! - moments to a local expansion: (−1)^(k+m) (n + k)!/(N_nm N_km) (s/d)ⁿ (t/d)ᵏ/d
//! - a local expansion to a child: (N_nm/N_km) (t/s)ᵏ (d/s)^(n−k)/(n − k)!

use std::sync::LazyLock;

use layerpot_kernels::simd::{Backend, MAX_LANES, Pack};
use layerpot_kernels::{BLOCK, Lanes};

use super::expansion::{Complex, add_scaled, expansion_len, scaled, start};
use super::rotation::Rotation;
use crate::settings::MAX_DEGREE;
use crate::tree::Cluster;

const DEGREES: usize = MAX_DEGREE + 1;
/// Degrees of the result that are summed at once.
const ROWS: usize = 4;

/// N_nm and its inverse, by order m and then by degree n.
static NORMS: LazyLock<Vec<[[f64; 2]; DEGREES]>> = LazyLock::new(|| {
    let factorial = |n: usize| (1..=n).map(|k| k as f64).product::<f64>();
    let norm = |n: usize, m: usize| (factorial(n.saturating_sub(m)) * factorial(n + m)).sqrt();
    (0..DEGREES).map(|m| std::array::from_fn(|n| [norm(n, m), 1.0 / norm(n, m)])).collect()
});

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    MomentsToParent,
    MomentsToLocal,
    LocalToChild,
}

/// A cluster, with the place of its expansion in some array of them.
pub(super) type Site<'a> = (&'a Cluster, usize);

#[derive(Clone, Copy)]
pub(super) struct Move<'a> {
    pub from: Site<'a>,
    pub to: Site<'a>,
}

/// The space to translate a batch of up to `S::LANES` expansions.
pub(super) struct Translator<S: Backend> {
    simd: S,
    /// The length of each expansion in the arrays.
    stride: usize,
    /// The degree of the batch.
    degree: usize,
    terms: Vec<Complex<S>>,
    rotation: Rotation<S>,
    /// The factors that depend on n, on k, and on both.
    before: [Pack<S>; DEGREES],
    after: [Pack<S>; DEGREES],
    weights: [Pack<S>; 2 * DEGREES + ROWS],
    column: [Complex<S>; DEGREES],
}

impl<S: Backend> Translator<S> {
    /// For arrays of expansions of this degree.
    #[inline(always)]
    pub fn new(simd: S, degree: usize) -> Self {
        let (zero, stride) = (simd.splat(0.0), expansion_len(degree));
        Self {
            simd,
            stride,
            degree,
            terms: vec![[zero; 2]; stride * BLOCK / 2],
            rotation: Rotation::new(simd),
            before: [zero; DEGREES],
            after: [zero; DEGREES],
            weights: [zero; _],
            column: [[zero; 2]; DEGREES],
        }
    }

    /// Translates a batch, truncated at `degree`. [`Translator::add_to`] delivers the results.
    #[inline(always)]
    pub fn translate(&mut self, kind: Kind, degree: usize, batch: &[Move], from: &[Lanes]) {
        self.simd.outlined(
            #[inline(always)]
            || {
                self.degree = degree;
                let [x, y, z, from_radius, to_radius] = self.gather(kind, batch, from);
                let distance = self.rotation.aim([x, y, z], degree);
                self.set_factors(kind, distance, from_radius, to_radius);
                self.rotation.apply(&mut self.terms, degree);
                self.shift_along_axis(kind);
                self.rotation.undo(&mut self.terms, degree);
            },
        );
    }

    #[inline(always)]
    pub fn add_to(&mut self, batch: &[Move], to: &mut [Lanes]) {
        let (simd, len) = (self.simd, expansion_len(self.degree) * BLOCK);
        let (terms, to): (_, &mut [f64]) =
            (self.terms.as_flattened_mut(), bytemuck::cast_slice_mut(to));
        terms[2 * start(self.degree + 1)..len].fill(simd.splat(0.0));
        for (index, terms) in terms[..len].chunks_exact(S::LANES).enumerate() {
            let mut square = [terms[0].raw; MAX_LANES];
            for row in 0..S::LANES {
                square[row] = terms[row].raw;
            }
            simd.transpose(&mut square);
            for lane in 0..S::LANES {
                if let Some(Move { to: (_, place), .. }) = batch.get(lane) {
                    let at = place * self.stride * BLOCK + index * S::LANES;
                    simd.pack(square[lane]).add_to(&mut to[at..]);
                }
            }
        }
    }

    /// Loads the expansions into the lanes, and returns the direction and the two radii.
    #[inline(always)]
    fn gather(&mut self, kind: Kind, batch: &[Move], from: &[Lanes]) -> [Pack<S>; 5] {
        let (simd, len) = (self.simd, expansion_len(self.degree));
        let mut geometry = [[0.0; MAX_LANES]; 5];
        let mut rows: [&[f64]; MAX_LANES] = [&[]; MAX_LANES];
        for lane in 0..S::LANES {
            let Move { from: (source, place), to: (target, _) } =
                *batch.get(lane).unwrap_or(&batch[0]);
            let sign = if kind == Kind::MomentsToParent { -1.0 } else { 1.0 };
            for axis in 0..3 {
                geometry[axis][lane] = sign * (target.centre[axis] - source.centre[axis]);
            }
            (geometry[3][lane], geometry[4][lane]) = (source.radius, target.radius);
            rows[lane] = bytemuck::cast_slice(&from[place * self.stride..][..len]);
        }
        let terms = &mut self.terms.as_flattened_mut()[..len * BLOCK];
        for (index, terms) in terms.chunks_exact_mut(S::LANES).enumerate() {
            let mut square = [terms[0].raw; MAX_LANES];
            for lane in 0..S::LANES {
                square[lane] = simd.load(&rows[lane][index * S::LANES..]).raw;
            }
            simd.transpose(&mut square);
            for row in 0..S::LANES {
                terms[row] = simd.pack(square[row]);
            }
        }
        let mut packs = [simd.splat(0.0); 5];
        for i in 0..5 {
            packs[i] = simd.load(&geometry[i]);
        }
        packs
    }

    /// Sets `weights` so that it is indexed by k + n, or by k + (degree − n) within a family.
    #[inline(always)]
    fn set_factors(&mut self, kind: Kind, distance: Pack<S>, from: Pack<S>, to: Pack<S>) {
        let (simd, degree, one) = (self.simd, self.degree, self.simd.splat(1.0));
        let (before, after, first, step) = match kind {
            Kind::MomentsToParent => (from / to, one, one, distance / to),
            Kind::MomentsToLocal => (from / distance, -to / distance, one / distance, one),
            Kind::LocalToChild => (one, to / from, one, distance / from),
        };
        (self.before[0], self.after[0]) = (one, first);
        for n in 1..=degree {
            self.before[n] = self.before[n - 1] * before;
            self.after[n] = self.after[n - 1] * after;
        }
        if kind == Kind::MomentsToLocal {
            let mut factorial = 1.0;
            for j in 0..=2 * degree {
                self.weights[j] = simd.splat(factorial);
                factorial *= (j + 1) as f64;
            }
            return;
        }
        self.weights[..=2 * degree].fill(simd.splat(0.0));
        let mut weight = one;
        for j in 0..=degree {
            self.weights[if kind == Kind::MomentsToParent { degree + j } else { degree - j }] =
                weight;
            weight = weight * step * simd.splat(1.0 / (j + 1) as f64);
        }
    }

    #[inline(always)]
    fn shift_along_axis(&mut self, kind: Kind) {
        let (simd, degree, is_local) = (self.simd, self.degree, kind == Kind::MomentsToLocal);
        let divides_before = usize::from(kind != Kind::LocalToChild);
        let divides_after = usize::from(kind != Kind::MomentsToParent);
        for (m, norms) in NORMS[..=degree].iter().enumerate() {
            let sign = if is_local && m % 2 == 1 { -1.0 } else { 1.0 };
            let column = &mut self.column[..=degree - m];
            for (i, entry) in column.iter_mut().enumerate() {
                let n = if is_local { m + i } else { degree - i };
                let factor = self.before[n] * simd.splat(sign * norms[n][divides_before]);
                *entry = scaled(self.terms[start(n) + m], factor);
            }
            for first in (m..degree + 1).step_by(ROWS) {
                let weights = &self.weights[if is_local { first + m } else { first }..];
                let mut sums = [[simd.splat(0.0); 2]; ROWS];
                for (entry, weights) in column.iter().zip(weights.windows(ROWS)) {
                    for row in 0..ROWS {
                        add_scaled(&mut sums[row], *entry, weights[row]);
                    }
                }
                for row in 0..ROWS {
                    let k = first + row;
                    if k <= degree {
                        let factor = self.after[k] * simd.splat(norms[k][divides_after]);
                        self.terms[start(k) + m] = scaled(sums[row], factor);
                    }
                }
            }
        }
    }
}
