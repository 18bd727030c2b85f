//! The plan of the near field: which blocks meet, and where each one's sums go.

use std::ops::Range;

use layerpot_kernels::simd::Precision;
use layerpot_kernels::{Band, Scale};

use crate::tree::Cluster;

/// How to pack the points around a leaf, where `strength` is about the largest.
#[inline(always)]
pub(super) fn scale_for(leaf: &Cluster, precision: Precision, strength: f64) -> Scale {
    match precision {
        Precision::Single => Scale { origin: leaf.centre.into(), strength },
        // A shift would round the offset between two points that nearly coincide.
        Precision::Double => Scale::NONE,
    }
}

/// Where a source leaf's share of the pairs goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reaction {
    /// Nowhere: the source does not count the target as near.
    None,
    /// Into the sums of the same tile.
    Own,
    /// Into the tile's ghost blocks, from this one on.
    Ghost(u32),
}

/// A source leaf of one target leaf.
#[derive(Clone, Debug)]
pub(super) struct Link {
    pub blocks: Range<u32>,
    pub reaction: Reaction,
}

impl Link {
    pub fn blocks(&self) -> Range<usize> {
        self.blocks.start as usize..self.blocks.end as usize
    }
}

/// A target leaf, with the leaves that it meets.
#[derive(Debug)]
pub(super) struct Leaf {
    pub cluster: u32,
    /// Those with no reaction come first. If there are others, the first of them is the leaf itself.
    pub links: Box<[Link]>,
}

impl Leaf {
    /// The blocks of all its links, in order.
    #[inline(always)]
    pub fn sources(&self) -> impl Iterator<Item = usize> {
        self.links.iter().flat_map(Link::blocks)
    }

    /// What the leaf's block `own`, counted from 0, does with the `count` blocks of its sources. It
    /// only receives from the first two ranges, of which the second is itself, and it exchanges with
    /// the third. Within a leaf, the earlier block has the pair.
    #[inline(always)]
    pub fn meetings(&self, own: usize, count: usize) -> [Range<usize>; 3] {
        let one_way = self.links.iter().take_while(|link| link.reaction == Reaction::None);
        let one_way: usize = one_way.map(|link| link.blocks.len()).sum();
        let [itself, next] = [one_way + own, one_way + own + 1].map(|at| at.min(count));
        [0..one_way, itself..next, next..count]
    }
}

/// Ghost blocks of another tile that stand for blocks of this one.
#[derive(Clone, Debug)]
pub(super) struct Inflow {
    pub first_ghost: usize,
    pub blocks: Range<usize>,
}

/// The leaves that one task sums.
#[derive(Debug)]
pub(super) struct Tile {
    pub blocks: Range<usize>,
    pub leaves: Vec<Leaf>,
    /// One for each pair of blocks, in the order of the sum.
    pub bands: Vec<Band>,
    pub ghosts: usize,
    pub inflows: Vec<Inflow>,
}

/// The pairs of blocks that are summed exactly.
#[derive(Debug)]
pub(crate) struct NearField {
    pub(super) tiles: Vec<Tile>,
}

impl NearField {
    pub fn bytes(&self) -> usize {
        let links = self.tiles.iter().flat_map(|tile| &tile.leaves);
        let links: usize = links.map(|leaf| size_of_val(leaf) + size_of_val(&*leaf.links)).sum();
        links + self.tiles.iter().map(|tile| tile.bands.len()).sum::<usize>()
    }
}
