//! The part of one rank's tree that another may need, and its place in that rank's own tree.
//! See Warren and Salmon, *Astrophysical N-body simulations using hierarchical tree data
//! structures* (1992), on locally essential trees.

use layerpot_base::{Aabb, Vec3};
use layerpot_kernels::Block;
use serde::{Deserialize, Serialize};

use crate::tree::{Cell, Tree};

/// The levels of a tree that outline its points for the other ranks.
const OUTLINE_DEPTH: usize = 5;
/// Distances are understated by this factor, so that most of the cells that are sent as moments can
/// be translated, and few have to be evaluated point by point.
const DISTANCE_MARGIN: f64 = 0.85;

/// The cells and the border points that one rank sends to another.
#[derive(Default, Deserialize, Serialize)]
pub(super) struct Graft {
    /// Each with its index in the sender's tree. A leaf with no blocks is known only by its moments.
    cells: Vec<(Cell, usize)>,
    /// The coordinates in the blocks that those cells name.
    blocks: Vec<[f64; size_of::<Block>() / size_of::<f64>()]>,
}

impl Graft {
    /// Appends the cells to a tree, as a root of their own. Returns their indices in the sender's tree.
    pub fn add_to(self, tree: &mut Tree) -> Vec<usize> {
        let first = tree.blocks.len();
        tree.blocks.extend(self.blocks.into_iter().map(bytemuck::cast::<_, Block>));
        let add = |(cell, index): (Cell, usize)| {
            let blocks = first + cell.blocks.start..first + cell.blocks.end;
            tree.cells.push(Cell { blocks, ..cell });
            index
        };
        self.cells.into_iter().map(add).collect()
    }
}

/// A few boxes that cover the points.
pub(super) fn outline(tree: &Tree) -> Vec<Aabb> {
    let mut cells = Vec::from_iter((!tree.cells.is_empty()).then_some(0));
    for _ in 0..OUTLINE_DEPTH {
        let open = |cell: usize| {
            if tree.cells[cell].is_leaf() { vec![cell] } else { tree.children(cell).to_vec() }
        };
        cells = cells.into_iter().flat_map(open).collect();
    }
    cells.iter().map(|&cell| tree.cells[cell].bounds).collect()
}

/// The test of whether a cell's moments alone will serve every point in a box.
#[derive(Clone, Copy)]
pub(crate) struct Pruning {
    pub opening_angle: f64,
    pub cutoff: f64,
}

impl Pruning {
    /// What a rank with this `outline` needs of a tree.
    pub(super) fn graft(self, tree: &Tree, outline: &[Aabb]) -> Graft {
        let mut graft = Graft::default();
        if !(tree.cells.is_empty() || outline.is_empty()) {
            self.append(tree, 0, outline, &mut graft);
        }
        graft
    }

    fn append(self, tree: &Tree, index: usize, boxes: &[Aabb], graft: &mut Graft) {
        let cell = &tree.cells[index];
        let is_far = |other: &Aabb| {
            let distance = DISTANCE_MARGIN * other.gap(&Aabb::around(cell.centre, Vec3::zeros()));
            cell.radius <= self.opening_angle * distance && other.gap(&cell.bounds) >= self.cutoff
        };
        let is_open = !boxes.iter().all(is_far);
        let (at, first) = (graft.cells.len(), graft.blocks.len());
        if is_open && cell.is_leaf() {
            graft.blocks.extend_from_slice(bytemuck::cast_slice(&tree.blocks[cell.blocks.clone()]));
        }
        graft.cells.push((Cell { blocks: first..graft.blocks.len(), ..*cell }, index));
        if is_open && !cell.is_leaf() {
            tree.children(index)
                .into_iter()
                .for_each(|child| self.append(tree, child, boxes, graft));
        }
        graft.cells[at].0.size = graft.cells.len() - at;
    }
}
