//! The walk that decides how each pair of clusters interacts.

use layerpot_base::{Aabb, Vec3};

use crate::settings::{Accuracy, SumMethod};
use crate::tree::{Cluster, Tree};

/// A distant source cluster, with the degree that it needs.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed)]
pub(crate) struct Distant {
    pub source: u32,
    pub degree: u8,
}

/// The sources of one target cluster that its ancestors have not dealt with.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lists {
    /// Clusters whose moments become part of this cluster's local expansion.
    pub translated: Vec<Distant>,
    /// Clusters whose moments are evaluated at this leaf's points.
    pub evaluated: Vec<Distant>,
    /// Leaves that are summed pair by pair, in increasing order.
    pub near: Vec<u32>,
}

impl Lists {
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of::<Distant>() * (self.translated.len() + self.evaluated.len())
    }
}

pub(crate) struct Traversal<'a> {
    pub targets: &'a Tree,
    pub sources: &'a Tree,
    pub method: SumMethod,
    pub accuracy: Accuracy,
    pub cutoff: f64,
}

impl Traversal<'_> {
    /// The lists of every target cluster.
    pub fn lists(&self) -> Vec<Lists> {
        let mut lists = vec![Lists::default(); self.targets.clusters[0].size];
        self.descend(0, self.sources.roots().collect(), &mut lists);
        lists
    }

    /// Fills the lists of a subtree, given the sources that are still pending.
    fn descend(&self, index: usize, mut pending: Vec<usize>, lists: &mut [Lists]) {
        let target = &self.targets.clusters[index];
        let (own, below) = lists.split_at_mut(1);
        let (own, mut deferred) = (&mut own[0], Vec::new());
        while let Some(candidate) = pending.pop() {
            let source = &self.sources.clusters[candidate];
            let distant =
                |degree: usize| Distant { source: candidate as u32, degree: degree as u8 };
            // The larger cluster is opened. The rule is symmetric, so near lists come out mutual.
            let opens_target = self.method == SumMethod::BarnesHut
                || source.is_leaf()
                || (target.radius, index) > (source.radius, candidate);
            if let Some(degree) = self.translation_degree(target, source) {
                own.translated.push(distant(degree));
            } else if !target.is_leaf() && opens_target {
                deferred.push(candidate);
            } else if let Some(degree) = self.evaluation_degree(target, source) {
                own.evaluated.push(distant(degree));
            } else if source.is_leaf() {
                own.near.push(candidate as u32);
            } else {
                pending.extend(self.sources.children(candidate));
            }
        }
        own.near.sort_unstable();
        own.translated.shrink_to_fit();
        own.evaluated.shrink_to_fit();
        if !target.is_leaf() {
            let [left, right] = self.targets.children(index);
            let (left_lists, right_lists) = below.split_at_mut(right - left);
            let copy = deferred.clone();
            rayon::join(
                || self.descend(left, copy, left_lists),
                || self.descend(right, deferred, right_lists),
            );
        }
    }

    fn translation_degree(&self, target: &Cluster, source: &Cluster) -> Option<usize> {
        if self.method != SumMethod::DualTree {
            return None;
        }
        let (small, large) = (target.radius.min(source.radius), target.radius.max(source.radius));
        self.degree(target, source, large, (target.centre - source.centre).norm() - small)
    }

    /// A dual tree evaluates moments only at scattered targets, whose leaves are large, and where
    /// the moments are all that it has.
    fn evaluation_degree(&self, target: &Cluster, source: &Cluster) -> Option<usize> {
        let is_scattered = target.radius > 2.0 * source.radius || source.is_stub();
        if !(target.is_leaf() && (self.method == SumMethod::BarnesHut || is_scattered)) {
            return None;
        }
        let to_box = target.bounds.gap(&Aabb::around(source.centre, Vec3::zeros()));
        let to_ball = (target.centre - source.centre).norm() - target.radius;
        self.degree(target, source, source.radius, to_box.max(to_ball))
    }

    /// The degree for an expansion of this radius, used at this distance from its centre,
    /// if it passes the opening angle and no pair of points is within the cut-off.
    fn degree(
        &self,
        target: &Cluster,
        source: &Cluster,
        radius: f64,
        distance: f64,
    ) -> Option<usize> {
        (radius <= self.accuracy.opening_angle * distance && target.gap(source) >= self.cutoff)
            .then(|| self.accuracy.degree_at(radius / distance))
    }
}
