//! What the upward and the downward pass share.

use layerpot_kernels::Block;
use layerpot_kernels::simd::{Backend, Pack, SimdLevel};

use crate::settings::{Accuracy, MAX_DEGREE};
use crate::traverse::Distant;
use crate::tree::{Cluster, Tree};

/// Subtrees of at most this many clusters are one task, whose translations fill the lanes together.
pub(super) const GROUP: usize = 127;

/// The settings of the far field.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FarField {
    /// The degree of the moments.
    pub degree: usize,
    /// The degree to use for each degree that the lists name.
    pub degrees: [u8; MAX_DEGREE + 1],
    pub simd: SimdLevel,
}

impl FarField {
    /// The far field of some `accuracy`, on lists that were made for the `planned` one.
    pub fn new(accuracy: &Accuracy, planned: &Accuracy, simd: SimdLevel) -> Self {
        let degrees = accuracy.degrees_for(planned);
        Self { degree: usize::from(degrees[planned.degree]), degrees, simd }
    }

    #[inline(always)]
    pub(super) fn degree_of(&self, distant: Distant) -> usize {
        usize::from(self.degrees[distant.degree as usize])
    }
}

/// The (parent, child) pairs of a subtree, level by level from its root.
pub(super) fn levels(tree: &Tree, root: usize) -> Vec<Vec<(usize, usize)>> {
    let edges = |parent: usize| tree.children(parent).map(|child| (parent, child));
    let below = |parents: &mut dyn Iterator<Item = usize>| {
        let level: Vec<_> =
            parents.filter(|&p| !tree.clusters[p].is_leaf()).flat_map(edges).collect();
        (!level.is_empty()).then_some(level)
    };
    let first = below(&mut std::iter::once(root));
    std::iter::successors(first, |level| below(&mut level.iter().map(|edge| edge.1))).collect()
}

/// One pack of a block's points, measured from a cluster's centre and multiplied by `scale`.
#[inline(always)]
pub(super) fn relative<S: Backend>(
    simd: S,
    block: &Block,
    lane: usize,
    cluster: &Cluster,
    scale: Pack<S>,
) -> [Pack<S>; 3] {
    let mut point = simd.load_each(block, lane);
    for axis in 0..3 {
        point[axis] = (point[axis] - simd.splat(cluster.centre[axis])) * scale;
    }
    point
}
