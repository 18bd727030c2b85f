//! The plan of the near field: which blocks meet, and where each one's sums go.

use std::ops::Range;

use layerpot_kernels::Window;

/// Where a source leaf's share of the pairs goes.
#[derive(Clone, Copy, Debug)]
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
    /// The source blocks for one target block. Within a leaf, the earlier block has the pair.
    #[inline(always)]
    pub fn blocks_for(&self, target: usize) -> Range<usize> {
        let (start, end) = (self.blocks.start as usize, self.blocks.end as usize);
        if matches!(self.reaction, Reaction::Own) { start.max(target + 1)..end } else { start..end }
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
    /// The blocks of each leaf, with its sources.
    pub leaves: Vec<(Range<usize>, Box<[Link]>)>,
    /// One for each pair of blocks, in the order of the sum.
    pub windows: Vec<Window>,
    pub ghosts: usize,
    pub inflows: Vec<Inflow>,
}

/// The pairs of blocks that are summed exactly.
#[derive(Debug)]
pub(crate) struct NearField {
    pub(super) tiles: Vec<Tile>,
    /// Whether the targets are the sources, so that each block meets itself.
    pub(super) is_mutual: bool,
}

impl NearField {
    /// How many ghost blocks [`NearField::add`] needs.
    pub fn ghosts(&self) -> usize {
        self.tiles.iter().map(|tile| tile.ghosts).sum()
    }

    pub fn bytes(&self) -> usize {
        let links = self.tiles.iter().flat_map(|tile| &tile.leaves);
        let links: usize = links.map(|leaf| size_of_val(leaf) + size_of_val(&*leaf.1)).sum();
        links + self.tiles.iter().map(|tile| tile.windows.len()).sum::<usize>()
    }
}
