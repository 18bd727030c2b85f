//! The part of one rank's tree that another may need, and its place in that rank's own tree.
//! See Warren and Salmon, *Astrophysical N-body simulations using hierarchical tree data
//! structures* (1992), on locally essential trees.

use layerpot_base::{Aabb, Vec3};
use layerpot_kernels::Block;
use serde::{Deserialize, Serialize};

use crate::tree::{Cluster, Tree};

/// The levels of a tree that outline its points for the other ranks.
const OUTLINE_DEPTH: usize = 5;
/// Distances are understated by this factor, so that most of the clusters that are sent as moments can
/// be translated, and few have to be evaluated point by point.
const DISTANCE_MARGIN: f64 = 0.85;

/// The clusters and the border points that one rank sends to another.
#[derive(Default, Deserialize, Serialize)]
pub(super) struct Graft {
    /// Each with its index in the sender's tree. A leaf with no blocks is known only by its moments.
    clusters: Vec<(Cluster, usize)>,
    /// The coordinates in the blocks that those clusters name.
    blocks: Vec<[f64; size_of::<Block>() / size_of::<f64>()]>,
}

impl Graft {
    /// Appends the clusters to a tree, as a root of their own. Returns the sender's indices for them.
    pub fn add_to(self, tree: &mut Tree) -> Vec<usize> {
        let first = tree.blocks.len();
        tree.blocks.extend(self.blocks.into_iter().map(bytemuck::cast::<_, Block>));
        let add = |(cluster, index): (Cluster, usize)| {
            let blocks = first + cluster.blocks.start..first + cluster.blocks.end;
            tree.clusters.push(Cluster { blocks, ..cluster });
            index
        };
        self.clusters.into_iter().map(add).collect()
    }
}

/// A few boxes that cover the points.
pub(super) fn outline(tree: &Tree) -> Vec<Aabb> {
    let mut clusters = Vec::from_iter((!tree.clusters.is_empty()).then_some(0));
    for _ in 0..OUTLINE_DEPTH {
        let open = |k: usize| match tree.clusters[k].is_leaf() {
            true => vec![k],
            false => tree.children(k).to_vec(),
        };
        clusters = clusters.into_iter().flat_map(open).collect();
    }
    clusters.iter().map(|&cluster| tree.clusters[cluster].bounds).collect()
}

/// The test of whether a cluster's moments alone will serve every point in a box.
#[derive(Clone, Copy)]
pub(crate) struct Pruning {
    pub opening_angle: f64,
    pub cutoff: f64,
}

impl Pruning {
    /// What a rank with this `outline` needs of a tree.
    pub(super) fn graft(self, tree: &Tree, outline: &[Aabb]) -> Graft {
        let mut graft = Graft::default();
        if !(tree.clusters.is_empty() || outline.is_empty()) {
            self.append(tree, 0, outline, &mut graft);
        }
        graft
    }

    fn append(self, tree: &Tree, index: usize, boxes: &[Aabb], graft: &mut Graft) {
        let cluster @ Cluster { bounds, centre, radius, .. } = &tree.clusters[index];
        let is_far = |other: &Aabb| {
            let distance = DISTANCE_MARGIN * other.gap(&Aabb::around(*centre, Vec3::zeros()));
            *radius <= self.opening_angle * distance && other.gap(bounds) >= self.cutoff
        };
        let is_open = !boxes.iter().all(is_far);
        let (at, first) = (graft.clusters.len(), graft.blocks.len());
        let blocks = if is_open && cluster.is_leaf() { cluster.blocks.clone() } else { 0..0 };
        graft.blocks.extend_from_slice(bytemuck::cast_slice(&tree.blocks[blocks]));
        graft.clusters.push((Cluster { blocks: first..graft.blocks.len(), ..*cluster }, index));
        if is_open && !cluster.is_leaf() {
            for child in tree.children(index) {
                self.append(tree, child, boxes, graft);
            }
        }
        graft.clusters[at].0.size = graft.clusters.len() - at;
    }
}
