//! What lies around one point: its nearest source, and sums of bell-shaped kernels.

use layerpot_base::{Aabb, Vec3};
use layerpot_kernels::simd::{Backend, SimdLevel, Task, dot};
use layerpot_kernels::{BLOCK, Bell, Lanes};

use super::clusters::{Cluster, Tree};

/// A tree of sources, for searches and local sums. Bells have the width δ.
#[derive(Debug)]
pub struct Neighbours {
    tree: Tree,
    delta: f64,
    /// The ρ at which the bells are cut off.
    reach: f64,
    simd: SimdLevel,
}

/// `N` strengths for each source of some [`Neighbours`].
#[derive(Debug)]
pub struct Strengths<const N: usize>(Vec<[Lanes; N]>);

impl Neighbours {
    /// For finite points. Sums leave out terms below about `tolerance`.
    pub fn new(points: &[Vec3], delta: f64, tolerance: f64, simd: SimdLevel) -> Self {
        let reach = Self::reach(tolerance);
        Self { tree: Tree::new(points, 4 * BLOCK), delta, reach, simd }
    }

    /// The ρ past which the bells are below about `tolerance`.
    pub fn reach(tolerance: f64) -> f64 {
        /// A bell is exp(−ρ²) times a polynomial, which takes this much more ρ to outweigh.
        const FOR_POLYNOMIAL: f64 = 1.2;
        /// [`Bell::decay`] holds out to here.
        const LONGEST: f64 = 7.0;
        ((-tolerance.ln()).sqrt() + FOR_POLYNOMIAL).min(LONGEST)
    }

    /// The distance past which a source adds nothing.
    pub fn cutoff(&self) -> f64 {
        self.reach * self.delta
    }

    /// The index of the source nearest to `point`, if one is closer than `within`.
    pub fn nearest(&self, point: Vec3, within: f64) -> Option<usize> {
        let mut best = (within, None);
        if !self.tree.clusters.is_empty() {
            self.search(0, point, &mut best);
        }
        best.1
    }

    fn search(&self, index: usize, point: Vec3, best: &mut (f64, Option<usize>)) {
        let cluster = &self.tree.clusters[index];
        if cluster.is_leaf() {
            for source in self.tree.members(cluster) {
                let distance = (self.tree.point(source) - point).norm();
                if distance < best.0 {
                    *best = (distance, Some(source));
                }
            }
            return;
        }
        let [a, b] =
            self.tree.children(index).map(|child| (gap(&self.tree.clusters[child], point), child));
        for (distance, child) in if a < b { [a, b] } else { [b, a] } {
            if distance < best.0 {
                self.search(child, point, best);
            }
        }
    }

    /// One more than the greatest number of a leaf.
    pub fn leaf_limit(&self) -> usize {
        self.tree.clusters.len()
    }

    /// The sources in a leaf. There are none if no leaf has this number.
    pub fn members(&self, leaf: usize) -> impl Iterator<Item = usize> {
        let cluster = Some(&self.tree.clusters[leaf]).filter(|cluster| cluster.is_leaf());
        cluster.into_iter().flat_map(|cluster| self.tree.members(cluster))
    }

    /// The leaves whose boxes are within a `distance` of this one.
    pub fn leaves_near(&self, bounds: Aabb, distance: f64) -> impl Iterator<Item = usize> {
        let mut next = 0;
        std::iter::from_fn(move || {
            loop {
                let (index, cluster) = (next, self.tree.clusters.get(next)?);
                let is_near = cluster.bounds.gap(&bounds) < distance;
                next += if is_near { 1 } else { cluster.size };
                if is_near && cluster.is_leaf() {
                    return Some(index);
                }
            }
        })
    }

    /// Lays out the strengths for sums.
    pub fn arrange<const N: usize>(
        &self,
        strengths: impl Fn(usize) -> [f64; N] + Sync,
    ) -> Strengths<N> {
        Strengths(self.tree.arrange(strengths))
    }

    /// Σ bell·strength, for each of two strengths.
    pub fn blur(&self, centre: Vec3, bell: Bell, strengths: &Strengths<2>) -> [f64; 2] {
        let bells = [bell, Bell::default()];
        self.simd.run(BellSum::<2, 2, 0> { sources: self, centre, bells, strengths }).0
    }

    /// Σ bells\[0\]·strength/δ for the first strength, and Σ bells\[1\]·strength·d/δ³ for each,
    /// where d = centre − source.
    pub fn potential_and_fields(
        &self,
        centre: Vec3,
        bells: [Bell; 2],
        strengths: &Strengths<4>,
    ) -> (f64, [Vec3; 4]) {
        let ([potential], fields) =
            self.simd.run(BellSum::<4, 1, 4> { sources: self, centre, bells, strengths });
        (potential / self.delta, fields.map(|field| field / (self.delta * self.delta)))
    }
}

#[inline]
fn gap(cluster: &Cluster, point: Vec3) -> f64 {
    cluster.bounds.gap(&Aabb::around(point, Vec3::zeros()))
}

/// Scalar sums of the first `SCALARS` strengths, and vector sums of the first `VECTORS`.
struct BellSum<'a, const N: usize, const SCALARS: usize, const VECTORS: usize> {
    sources: &'a Neighbours,
    centre: Vec3,
    bells: [Bell; 2],
    strengths: &'a Strengths<N>,
}

impl<const N: usize, const SCALARS: usize, const VECTORS: usize> Task
    for BellSum<'_, N, SCALARS, VECTORS>
{
    type Output = ([f64; SCALARS], [Vec3; VECTORS]);

    #[inline(always)]
    fn run<S: Backend>(self, simd: S) -> Self::Output {
        let Neighbours { tree, delta, reach, .. } = self.sources;
        let (zero, scale, limit) =
            (simd.splat(0.0), simd.splat(1.0 / delta), simd.splat(reach * reach));
        let (mut scalars, mut vectors) = ([zero; SCALARS], [[zero; 3]; VECTORS]);
        let mut index = 0;
        while let Some(cluster) = tree.clusters.get(index) {
            let is_out_of_reach = gap(cluster, self.centre) >= reach * delta;
            index += if is_out_of_reach { cluster.size } else { 1 };
            if is_out_of_reach || !cluster.is_leaf() {
                continue;
            }
            for block in cluster.blocks.clone() {
                for lane in (0..BLOCK).step_by(S::LANES) {
                    let mut d = simd.load_each(&tree.blocks[block], lane);
                    for axis in 0..3 {
                        d[axis] = (simd.splat(self.centre[axis]) - d[axis]) * scale;
                    }
                    let x = dot(d, d).min(limit);
                    let decay = x.if_below(limit, Bell::decay(simd, x), zero);
                    let strengths = simd.load_each(&self.strengths.0[block], lane);
                    let factor = self.bells[0].polynomial(simd, x) * decay;
                    for i in 0..SCALARS {
                        scalars[i] = factor.mul_add(strengths[i], scalars[i]);
                    }
                    let factor = self.bells[1].polynomial(simd, x) * decay;
                    for i in 0..VECTORS {
                        for axis in 0..3 {
                            vectors[i][axis] =
                                (factor * d[axis]).mul_add(strengths[i], vectors[i][axis]);
                        }
                    }
                }
            }
        }
        let mut sums = ([0.0; SCALARS], [Vec3::zeros(); VECTORS]);
        for i in 0..SCALARS {
            sums.0[i] = scalars[i].sum();
        }
        for i in 0..VECTORS {
            sums.1[i] = Vec3::new(vectors[i][0].sum(), vectors[i][1].sum(), vectors[i][2].sum());
        }
        sums
    }
}
