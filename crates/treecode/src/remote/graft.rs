//! The part of one rank's tree that another may need, and its place in that rank's own tree.
//! See Warren and Salmon, *Astrophysical N-body simulations using hierarchical tree data
//! structures* (1992), on locally essential trees.

use bytemuck::{Pod, Zeroable};
use layerpot_geometry::{Aabb, Vec3};
use layerpot_kernels::Block;

use crate::tree::{Cell, Tree};

/// The levels of a tree that outline its points for the other ranks.
const OUTLINE_DEPTH: usize = 5;
/// Distances are understated by this factor, so that most of the cells that are sent as moments can
/// be translated, and few have to be evaluated point by point.
const DISTANCE_MARGIN: f64 = 0.85;
const BLOCK_LEN: usize = size_of::<Block>() / size_of::<f64>();

/// A cell in a message. Counts and indices are exact as f64.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Sent {
    corners: [[f64; 3]; 2],
    centre: [f64; 3],
    radius: f64,
    /// How many blocks follow it. A leaf with none is known only by its moments.
    blocks: f64,
    size: f64,
    index: f64,
}

/// The corners of a few boxes that cover the points.
pub(super) fn outline(tree: &Tree) -> Vec<f64> {
    let mut cells = Vec::from_iter((!tree.cells.is_empty()).then_some(0));
    for _ in 0..OUTLINE_DEPTH {
        let open = |cell: usize| {
            if tree.cells[cell].is_leaf() { vec![cell] } else { tree.children(cell).to_vec() }
        };
        cells = cells.into_iter().flat_map(open).collect();
    }
    cells.iter().flat_map(|&cell| corners(&tree.cells[cell].bounds)).flatten().collect()
}

fn corners(bounds: &Aabb) -> [[f64; 3]; 2] {
    [bounds.min.into(), bounds.max.into()]
}

fn from_corners([min, max]: [[f64; 3]; 2]) -> Aabb {
    Aabb { min: min.into(), max: max.into() }
}

/// The test of whether a cell's moments alone will serve every point in a box.
#[derive(Clone, Copy)]
pub(crate) struct Pruning {
    pub opening_angle: f64,
    pub cutoff: f64,
}

impl Pruning {
    /// The cells and border points for a rank with this outline.
    pub(super) fn message(self, tree: &Tree, outline: &[f64]) -> Vec<f64> {
        let boxes: Vec<Aabb> =
            bytemuck::cast_slice(outline).iter().copied().map(from_corners).collect();
        let mut message = Vec::new();
        if !(tree.cells.is_empty() || boxes.is_empty()) {
            self.append(tree, 0, &boxes, &mut message);
        }
        message
    }

    /// Returns how many cells it appended.
    fn append(self, tree: &Tree, index: usize, boxes: &[Aabb], message: &mut Vec<f64>) -> usize {
        let cell = &tree.cells[index];
        let is_far = |other: &Aabb| {
            let distance = DISTANCE_MARGIN * other.gap(&Aabb::around(cell.centre, Vec3::zeros()));
            cell.radius <= self.opening_angle * distance && other.gap(&cell.bounds) >= self.cutoff
        };
        let is_open = !boxes.iter().all(is_far);
        let blocks =
            if is_open && cell.is_leaf() { &tree.blocks[cell.blocks.clone()] } else { &[] };
        let head = message.len()..message.len() + size_of::<Sent>() / size_of::<f64>();
        message.resize(head.end, 0.0);
        message.extend_from_slice(bytemuck::cast_slice(blocks));
        let mut size = 1;
        if is_open && !cell.is_leaf() {
            size += tree
                .children(index)
                .map(|child| self.append(tree, child, boxes, message))
                .iter()
                .sum::<usize>();
        }
        let (centre, radius) = (cell.centre.into(), cell.radius);
        let sent = Sent {
            corners: corners(&cell.bounds),
            centre,
            radius,
            blocks: blocks.len() as f64,
            size: size as f64,
            index: index as f64,
        };
        message[head].copy_from_slice(bytemuck::cast_slice(&[sent]));
        size
    }
}

/// Appends the cells of a message to a tree, as a root of their own. Returns their indices in the
/// sender's tree.
pub(super) fn graft(tree: &mut Tree, mut message: &[f64]) -> Vec<usize> {
    let mut indices = Vec::new();
    while let Some(head) = message.split_off(..size_of::<Sent>() / size_of::<f64>()) {
        let (sent, first): (Sent, _) = (bytemuck::cast_slice(head)[0], tree.blocks.len());
        let points = message.split_off(..BLOCK_LEN * sent.blocks as usize).unwrap_or_default();
        tree.blocks.extend(
            points
                .chunks(BLOCK_LEN)
                .map(|block| bytemuck::pod_read_unaligned::<Block>(bytemuck::cast_slice(block))),
        );
        let (bounds, centre, blocks) =
            (from_corners(sent.corners), sent.centre.into(), first..tree.blocks.len());
        tree.cells.push(Cell {
            bounds,
            centre,
            radius: sent.radius,
            blocks,
            size: sent.size as usize,
        });
        indices.push(sent.index as usize);
    }
    indices
}
