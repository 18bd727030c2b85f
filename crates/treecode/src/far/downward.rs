//! The downward pass: from the sources' moments to the sums at the targets.
//!
//! Local expansions live only while their group of clusters is worked on.

use std::cmp::Reverse;

use layerpot_kernels::simd::{Backend, Pack, Task, dot};
use layerpot_kernels::{BLOCK, Lanes};

use super::expansion::expansion_len;
use super::field::{FarField, GROUP, levels, relative};
use super::harmonics::Harmonics;
use super::translation::{Kind, Move, Translator};
use crate::traverse::Lists;
use crate::tree::Tree;

impl FarField {
    /// Adds the potential or the field of the moments to the sums at the targets.
    pub fn add<const OUT: usize>(
        &self,
        sources: &Tree,
        moments: &[Lanes],
        targets: &Tree,
        lists: &[Lists],
        sums: &mut [[Lanes; OUT]],
    ) {
        Downward { far: *self, sources, moments, targets, lists }.descend(0, None, sums);
    }
}

struct Downward<'a> {
    pub far: FarField,
    pub sources: &'a Tree,
    pub moments: &'a [Lanes],
    pub targets: &'a Tree,
    pub lists: &'a [Lists],
}

impl Downward<'_> {
    /// Adds the far field to a subtree, given what its ancestors' local expansions leave it.
    pub fn descend<const OUT: usize>(
        &self,
        root: usize,
        inherited: Option<&[Lanes]>,
        sums: &mut [[Lanes; OUT]],
    ) {
        let (simd, stride) = (self.far.simd, expansion_len(self.far.degree));
        if self.targets.clusters[root].size <= GROUP {
            let clusters: Vec<usize> = self.targets.subtree(root).collect();
            let levels = levels(self.targets, root);
            let locals =
                simd.run(Locals { pass: self, own: clusters.len(), clusters, levels, inherited });
            return simd.run(Leaves { pass: self, root, locals: locals.as_deref(), sums });
        }
        let [left, right] = self.targets.children(root);
        let (clusters, levels) = (vec![root, left, right], vec![vec![(root, left), (root, right)]]);
        let locals = simd.run(Locals { pass: self, clusters, own: 1, levels, inherited });
        let local = |place: usize| locals.as_ref().map(|all| &all[place * stride..][..stride]);
        let (of_left, of_right) = sums.split_at_mut(self.targets.clusters[left].blocks.len());
        rayon::join(
            || self.descend(left, local(1), of_left),
            || self.descend(right, local(2), of_right),
        );
    }
}

/// Computes the local expansions of some clusters, or nothing if they are all zero.
struct Locals<'a> {
    pass: &'a Downward<'a>,
    /// In increasing order.
    clusters: Vec<usize>,
    /// How many of the clusters have their lists translated here.
    own: usize,
    levels: Vec<Vec<(usize, usize)>>,
    inherited: Option<&'a [Lanes]>,
}

impl Task for Locals<'_> {
    type Output = Option<Vec<Lanes>>;

    #[inline(always)]
    fn run<S: Backend>(self, simd: S) -> Self::Output {
        let Downward { far: FarField { degree, .. }, sources, moments, targets, lists } =
            *self.pass;
        let site = |cluster: usize| {
            (&targets.clusters[cluster], self.clusters.partition_point(|&c| c < cluster))
        };
        let mut moves = Vec::new();
        for &cluster in &self.clusters[..self.own] {
            let to = site(cluster);
            moves.extend(lists[cluster].translated.iter().map(|&distant| {
                let source = distant.source as usize;
                let from = (&sources.clusters[source], sources.place(source));
                (self.pass.far.degree_of(distant), Move { from, to })
            }));
        }
        if moves.is_empty() && self.inherited.is_none() {
            return None;
        }
        let mut locals = self.inherited.unwrap_or_default().to_vec();
        locals.resize(self.clusters.len() * expansion_len(degree), Lanes::default());

        // Pairs of like degree share a batch.
        moves.sort_by_key(|&(degree, _)| Reverse(degree));
        let (degrees, moves): (Vec<_>, Vec<_>) = moves.into_iter().unzip();
        let mut translator = Translator::new(simd, degree);
        for (degrees, batch) in degrees.chunks(S::LANES).zip(moves.chunks(S::LANES)) {
            translator.translate(Kind::MomentsToLocal, degrees[0], batch, moments);
            translator.add_to(batch, &mut locals);
        }
        for level in &self.levels {
            let down = |&(parent, child)| Move { from: site(parent), to: site(child) };
            for batch in level.iter().map(down).collect::<Vec<_>>().chunks(S::LANES) {
                translator.translate(Kind::LocalToChild, degree, batch, &locals);
                translator.add_to(batch, &mut locals);
            }
        }
        Some(locals)
    }
}

/// Evaluates expansions at the points of a subtree's leaves.
struct Leaves<'a, const OUT: usize> {
    pass: &'a Downward<'a>,
    root: usize,
    locals: Option<&'a [Lanes]>,
    sums: &'a mut [[Lanes; OUT]],
}

impl<const OUT: usize> Task for Leaves<'_, OUT> {
    type Output = ();

    #[inline(always)]
    fn run<S: Backend>(self, simd: S) {
        let Downward { far: FarField { degree, .. }, sources, moments, targets, lists } =
            *self.pass;
        let (stride, first) = (expansion_len(degree), targets.clusters[self.root].blocks.start);
        let mut harmonics = Harmonics::new(simd);
        for leaf in targets.leaves(self.root) {
            let cluster = &targets.clusters[leaf];
            let blocks = &targets.blocks[cluster.blocks.clone()];
            let sums = &mut self.sums[cluster.blocks.start - first..];
            if let Some(locals) = self.locals {
                let local = bytemuck::cast_slice(&locals[(leaf - self.root) * stride..][..stride]);
                let scale = simd.splat(1.0 / cluster.radius);
                for (block, sums) in blocks.iter().zip(&mut *sums) {
                    for lane in (0..BLOCK).step_by(S::LANES) {
                        let point = relative(simd, block, lane, cluster, scale);
                        add_local(&mut harmonics, local, degree, point, scale, sums, lane);
                    }
                }
            }
            for &distant in &lists[leaf].evaluated {
                let (source, degree) = (distant.source as usize, self.pass.far.degree_of(distant));
                let moments = &moments[sources.place(source) * stride..][..stride];
                let (source, moments) = (&sources.clusters[source], bytemuck::cast_slice(moments));
                for (block, sums) in blocks.iter().zip(&mut *sums) {
                    for lane in (0..BLOCK).step_by(S::LANES) {
                        let scale = simd.splat(1.0 / source.radius);
                        let point = relative(simd, block, lane, source, scale);
                        let inverse = simd.splat(1.0) / dot(point, point);
                        let seen = Outside { point, inverse, scale };
                        add_moments(&mut harmonics, moments, degree, seen, sums, lane);
                    }
                }
            }
        }
    }
}

/// Adds a local expansion's potential, or its field: minus the gradient.
#[inline(always)]
fn add_local<S: Backend, const OUT: usize>(
    harmonics: &mut Harmonics<S>,
    local: &[[f64; 2]],
    degree: usize,
    point: [Pack<S>; 3],
    scale: Pack<S>,
    sums: &mut [Lanes; OUT],
    lane: usize,
) {
    if OUT == 1 {
        return harmonics.value(local, degree, point).add_to(&mut sums[0].0[lane..]);
    }
    let (_, gradient) = harmonics.value_and_gradient(local, degree, point);
    for (sum, slope) in sums.iter_mut().zip(gradient) {
        (-slope * scale).add_to(&mut sum.0[lane..]);
    }
}

/// A point x outside a cluster, in units of the cluster's radius s.
struct Outside<S: Backend> {
    point: [Pack<S>; 3],
    /// 1/|x|².
    inverse: Pack<S>,
    /// 1/s.
    scale: Pack<S>,
}

/// Adds the potential of moments, P(x/|x|²)/(s|x|) for their polynomial P, or its field.
#[inline(always)]
fn add_moments<S: Backend, const OUT: usize>(
    harmonics: &mut Harmonics<S>,
    moments: &[[f64; 2]],
    degree: usize,
    Outside { point, inverse, scale }: Outside<S>,
    sums: &mut [Lanes; OUT],
    lane: usize,
) {
    let image = [point[0] * inverse, point[1] * inverse, point[2] * inverse];
    let factor = inverse.sqrt() * scale;
    if OUT == 1 {
        return (harmonics.value(moments, degree, image) * factor).add_to(&mut sums[0].0[lane..]);
    }
    let (value, gradient) = harmonics.value_and_gradient(moments, degree, image);
    let outward = dot(image, gradient);
    let (radial, factor) = (value + outward + outward, factor * inverse * scale);
    for axis in 0..OUT {
        ((point[axis] * radial - gradient[axis]) * factor).add_to(&mut sums[axis].0[lane..]);
    }
}
