//! Making a plan, and applying it.

use layerpot_base::{Collective, Ranks, Vec3};
use layerpot_kernels::{BLOCK, Kernel, Lanes, Order};
use rayon::prelude::*;

use super::grades::{Grade, Grades, precision};
use super::job::{Fast, Job, Summable, Timing};
use crate::far::expansion_len;
use crate::near::{Kernels, NearField, Smoothed, Sources};
use crate::remote::{Grafts, Pruning, Remote};
use crate::settings::{Accuracy, SumError, SumMethod, SumOptions, TOLERANCES};
use crate::traverse::{Lists, Traversal};
use crate::tree::{Tree, zeros};

/// A cloud of points is planned this many times tighter than a surface. The margin is what the
/// clustered clouds of the tests need.
const CLOUD_MARGIN: f64 = 300.0;
/// A polynomial holds a little past its band, so distances need only this accuracy to choose one.
const BAND_TOLERANCE: f64 = 1e-4;

/// The tree, lists and fits for sums over one set of points.
///
/// The tolerance is that of a layer potential on a surface: with strengths w·f, the RMS error of
/// a field or dipole sum over 4π is within the tolerance times RMS(f)/4.
#[derive(Debug)]
pub struct Plan {
    tree: Tree,
    /// The tree of the targets, unless they are the sources.
    targets: Option<Tree>,
    /// The tree's unit of length.
    unit: f64,
    grades: Grades,
    /// The direct sum has none.
    fast: Option<Fast>,
    /// Whether any rank needs the moments of its points. It may have no targets of its own.
    has_moments: bool,
    /// The exchanges with other ranks, if there are any.
    remote: Option<Remote>,
}

impl Plan {
    /// Plans sums at the points themselves, smoothed to this order with length `delta`.
    ///
    /// [`Order::Zero`] ignores `delta`, and leaves out pairs that coincide to rounding error.
    pub fn new(
        points: &[Vec3],
        order: Order,
        delta: f64,
        tolerance: f64,
        options: &SumOptions,
    ) -> Result<Self, SumError> {
        Self::between(points, None, order, delta, tolerance, options)
    }

    /// Like [`Plan::new`], but with the sums at `targets` if any are given.
    /// They must be within about 1e18 δ.
    pub fn between(
        points: &[Vec3],
        targets: Option<&[Vec3]>,
        order: Order,
        delta: f64,
        tolerance: f64,
        options: &SumOptions,
    ) -> Result<Self, SumError> {
        Self::across(&Ranks::default(), points, targets, (order, delta), tolerance, options)
    }

    /// Like [`Plan::between`], with the sums over the points of all ranks. A rank that has no points
    /// must have no targets.
    pub fn across(
        ranks: &Ranks,
        points: &[Vec3],
        targets: Option<&[Vec3]>,
        (order, delta): (Order, f64),
        tolerance: f64,
        options: &SumOptions,
    ) -> Result<Self, SumError> {
        options.validate(tolerance)?;
        let (extent, of_targets) =
            (ranks.max(extent(points)?), extent(targets.unwrap_or_default())?);
        let rounding = 16.0 * f64::EPSILON * extent;
        let (delta, length) = if order == Order::Zero {
            (rounding.max(1e-18 * of_targets), extent.max(of_targets))
        } else {
            (delta, delta)
        };
        if !(delta >= rounding && delta.is_finite()) {
            return Err(SumError::Delta(delta));
        }
        let unit = length.log2().floor().exp2();
        let kernels = Kernels::new(order, delta / unit, tolerance, options.cutoff);
        let accuracy = Accuracy::new(tolerance, options);
        let most_in_leaf = accuracy.leaf_size_for(ranks.total(points.len()));
        let mut tree = Tree::in_units(points, most_in_leaf, unit);
        // A large leaf of sparse targets would be near too many sources.
        let leaf_size = |len: usize| if 4 * len < points.len() { 2 * BLOCK } else { most_in_leaf };
        let targets =
            targets.map(|targets| Tree::in_units(targets, leaf_size(targets.len()), unit));
        let SumOptions { method, simd, .. } = *options;
        let cutoff = kernels.bands.cutoff();
        let opening_angle = if method == SumMethod::Direct { 0.0 } else { accuracy.opening_angle };
        let grafts = (ranks.size() > 1).then(|| {
            Grafts::new(&mut tree, targets.as_ref(), Pruning { opening_angle, cutoff }, ranks)
        });

        let at = targets.as_ref().unwrap_or(&tree);
        let single_rounding = match method {
            SumMethod::Direct => f64::INFINITY,
            _ => kernels.single_rounding(ranks.max(at.largest_leaf().max(tree.largest_leaf()))),
        };
        let lists = (method != SumMethod::Direct && tree.len().min(at.len()) > 0)
            .then(|| Traversal { targets: at, sources: &tree, method, accuracy, cutoff }.lists());
        let remote = grafts.map(|grafts| Remote::new(&mut tree, &grafts, lists.as_deref(), ranks));
        let fast = lists.map(|mut lists| {
            let near = NearField::new(
                targets.as_ref().unwrap_or(&tree),
                &tree,
                &lists,
                (kernels.bands, precision(BAND_TOLERANCE, single_rounding)),
                simd,
                ranks.on_this_machine(),
            );
            lists.iter_mut().for_each(|lists| lists.near = Vec::new());
            Fast { near, lists }
        });
        let grades = Grades::new(tolerance, (kernels, accuracy), options, single_rounding);
        let has_moments =
            fast.is_some() || (remote.is_some() && method != SumMethod::Direct && tree.len() > 0);
        Ok(Self { tree, targets, unit, grades, fast, has_moments, remote })
    }

    /// The same plan, whose sums are linear in the strengths to within `rounding`. Single precision
    /// may meet its tolerance, and yet keep a solver from a smaller residual.
    pub fn linear_to(mut self, rounding: f64) -> Self {
        self.grades.limit_rounding(rounding);
        self
    }

    /// The tolerance to plan with, to get the `wanted` one on points that are no surface's
    /// quadrature. The moments of a clustered cloud need not fall with their degree.
    pub fn tolerance_for_clouds(wanted: f64) -> f64 {
        (wanted / CLOUD_MARGIN).max(TOLERANCES.0)
    }

    /// Sums a kernel with each point's `strengths`, and sets `out[i]` to `finish(i, sums at i)`.
    ///
    /// # Panics
    /// If `out` is not as long as the targets.
    pub fn apply<K: Summable<IN, OUT>, T: Send, const IN: usize, const OUT: usize>(
        &self,
        kernel: K,
        strengths: impl Fn(usize) -> [f64; IN] + Sync,
        finish: impl Fn(usize, [f64; OUT]) -> T + Sync,
        out: &mut [T],
    ) -> Timing {
        self.apply_within(0.0, kernel, strengths, finish, out)
    }

    /// Like [`Plan::apply`], but only to this tolerance, if that is looser than the plan's.
    pub fn apply_within<K: Summable<IN, OUT>, T: Send, const IN: usize, const OUT: usize>(
        &self,
        tolerance: f64,
        kernel: K,
        strengths: impl Fn(usize) -> [f64; IN] + Sync,
        finish: impl Fn(usize, [f64; OUT]) -> T + Sync,
        out: &mut [T],
    ) -> Timing {
        let targets = self.targets.as_ref().unwrap_or(&self.tree);
        assert_eq!(out.len(), targets.len(), "a sum has one result for each target");
        let (mut strengths, mut sums) = (self.tree.arrange(strengths), zeros(targets.own_blocks()));
        let (fast, remote) = (self.fast.as_ref(), self.remote.as_ref());
        if let Some(remote) = remote {
            remote.share_strengths(&mut strengths);
        }
        let Grade { smoothed, far, .. } = self.grades.meeting(tolerance);
        let sources = self.sources(kernel, smoothed, &strengths);
        let (has_moments, far) = (self.has_moments, *far);
        let timing =
            K::run(Job { sources, fast, has_moments, far, remote, targets, sums: &mut sums });
        out.par_iter_mut().enumerate().with_min_len(4096).for_each(|(point, out)| {
            let (block, lane) = targets.slot(point);
            *out = finish(point, self.in_callers_units::<K, IN, OUT>(&sums[block], lane));
        });
        timing
    }

    /// The tolerance that [`Plan::apply_within`] takes for the `wanted` one.
    pub fn tolerance_for(&self, wanted: f64) -> f64 {
        self.grades.meeting(wanted).tolerance
    }

    /// Groups of up to eight neighbouring points, by their indices. Every point is in one.
    pub fn groups(&self) -> impl IndexedParallelIterator<Item = &[u32]> {
        self.tree.groups()
    }

    /// The memory that the plan holds, with what its largest sum takes while it runs.
    pub fn bytes(&self) -> usize {
        let strengths_and_sums = 4 * self.tree.blocks.len() * size_of::<Lanes>();
        let fast = self.fast.as_ref().map_or(0, |Fast { near, lists }| {
            let moments = self.tree.place(self.tree.clusters.len())
                * expansion_len(self.grades.own().far.degree);
            near.bytes()
                + lists.iter().map(Lists::bytes).sum::<usize>()
                + moments * size_of::<Lanes>()
        });
        self.tree.bytes() + strengths_and_sums + fast
    }

    /// What this rank receives from the others in a sum of charges.
    pub fn bytes_received(&self) -> usize {
        self.remote.as_ref().map_or(0, Remote::bytes_received)
    }

    /// The sums at some of the points, over every pair and to rounding error.
    pub fn direct_at<K: Summable<IN, OUT>, const IN: usize, const OUT: usize>(
        &self,
        kernel: K,
        strengths: impl Fn(usize) -> [f64; IN] + Sync,
        indices: &[usize],
    ) -> Vec<[f64; OUT]> {
        // Each rank sums its own sources at the points of all.
        let ranks = self.remote.as_ref().map(|remote| remote.ranks.clone()).unwrap_or_default();
        let wanted = ranks.each(Vec::from_iter(indices.iter().map(|&i| self.tree.point(i))));
        let targets = Tree::new(&wanted.concat(), BLOCK);
        let (strengths, mut sums) = (self.tree.arrange(strengths), zeros(targets.blocks.len()));
        let (smoothed, far) = (self.grades.exact(), self.grades.own().far);
        let sources = self.sources(kernel, &smoothed, &strengths);
        K::run(Job {
            sources,
            fast: None,
            has_moments: false,
            far,
            remote: None,
            targets: &targets,
            sums: &mut sums,
        });
        let result =
            |(block, lane): (usize, usize)| self.in_callers_units::<K, IN, OUT>(&sums[block], lane);
        let totals = ranks
            .sums(&(0..targets.len()).flat_map(|i| result(targets.slot(i))).collect::<Vec<_>>());
        let earlier = wanted[..ranks.rank()].concat().len();
        totals.as_chunks().0[earlier..][..indices.len()].to_vec()
    }

    fn sources<'a, K, const IN: usize>(
        &'a self,
        kernel: K,
        smoothed: &'a Smoothed,
        strengths: &'a [[Lanes; IN]],
    ) -> Sources<'a, K, IN> {
        Sources { kernel, simd: self.grades.own().far.simd, smoothed, tree: &self.tree, strengths }
    }

    fn in_callers_units<K: Kernel<IN, OUT>, const IN: usize, const OUT: usize>(
        &self,
        sums: &[Lanes; OUT],
        lane: usize,
    ) -> [f64; OUT] {
        // Potentials go as 1/length, and fields and dipoles as its square.
        let scale = self.unit.powi(-(K::POWER as i32 + 1) / 2);
        sums.each_ref().map(|sum| sum.0[lane] * scale)
    }
}

/// The largest coordinate, or a tiny length if there is none.
fn extent(points: &[Vec3]) -> Result<f64, SumError> {
    if points.len() > 1 << 31 {
        return Err(SumError::TooMany(points.len()));
    }
    match points.iter().position(|point| !point.iter().all(|x| x.is_finite())) {
        Some(index) => Err(SumError::NotFinite(index)),
        None => Ok(points.iter().map(Vec3::amax).fold(1e-150, f64::max)),
    }
}
