//! What each rank asks of the others, and how it gets that in each sum.

use std::ops::Range;

use layerpot_base::{Collective, Ranks};
use layerpot_kernels::{BLOCK, Lanes};

use super::graft::{Graft, Pruning, outline};
use crate::far::expansion_len;
use crate::traverse::Lists;
use crate::tree::Tree;

/// About the most [`Lanes`] in one exchange, which keeps its buffers small: a quarter megabyte.
const ROUND: usize = 4096;

/// The cells that came from each rank, with their indices there.
pub(crate) struct Grafts(Vec<(Range<usize>, Vec<usize>)>);

impl Grafts {
    /// Grafts what the `targets` may need, or else the tree's own points.
    pub fn new(tree: &mut Tree, targets: Option<&Tree>, pruning: Pruning, ranks: &Ranks) -> Self {
        let outlines = ranks.each(outline(targets.unwrap_or(tree)));
        let message = |rank: usize| {
            if rank == ranks.rank() {
                Graft::default()
            } else {
                pruning.graft(tree, &outlines[rank])
            }
        };
        let incoming = ranks.deliver((0..ranks.size()).map(message).collect());
        let add = |graft: Graft| {
            let (first, indices) = (tree.cells.len(), graft.add_to(tree));
            (first..tree.cells.len(), indices)
        };
        let grafts = Self(incoming.into_iter().map(add).collect());
        tree.blocks.shrink_to_fit();
        grafts
    }
}

/// Which stretches of an array go to each rank, and where those from each rank belong.
#[derive(Debug)]
struct Route {
    sent: Vec<Vec<Range<usize>>>,
    received: Vec<Vec<Range<usize>>>,
    rounds: usize,
}

impl Route {
    /// `wanted` gives the length of the stretch for a grafted cell, and `start` its place in a tree.
    fn new(
        grafts: &Grafts,
        wanted: &[usize],
        start: impl Fn(usize) -> usize,
        ranks: &Ranks,
    ) -> Self {
        let cells = |range: &Range<usize>| range.clone().filter(|&cell| wanted[cell] > 0);
        let request = |(range, indices): &(Range<usize>, Vec<usize>)| {
            cells(range).map(|cell| (indices[cell - range.start], wanted[cell])).collect()
        };
        let stretch = |cell: usize, len: usize| start(cell)..start(cell) + len;
        let grant = |request: Vec<(usize, usize)>| {
            request.into_iter().map(|(cell, len)| stretch(cell, len)).collect()
        };
        let own: usize = grafts.0.iter().flat_map(|(range, _)| &wanted[range.clone()]).sum();
        Self {
            rounds: ranks.most(own.div_ceil(ROUND)),
            sent: ranks
                .deliver(grafts.0.iter().map(request).collect())
                .into_iter()
                .map(grant)
                .collect(),
            received: grafts
                .0
                .iter()
                .map(|(range, _)| cells(range).map(|cell| stretch(cell, wanted[cell])).collect())
                .collect(),
        }
    }

    /// `locate` turns each stretch into the range of `array` that it stands for.
    fn share<const N: usize>(
        &self,
        array: &mut [[Lanes; N]],
        locate: impl Fn(&Range<usize>) -> Range<usize>,
        ranks: &Ranks,
    ) {
        for round in 0..self.rounds {
            let due = |all: &[Range<usize>]| -> Vec<_> {
                let [start, end] = [round, round + 1].map(|at| at * all.len() / self.rounds);
                all[start..end].iter().map(&locate).collect()
            };
            let pack = |all: &Vec<Range<usize>>| {
                due(all)
                    .into_iter()
                    .map(|stretch| bytemuck::cast_slice(&array[stretch]))
                    .collect::<Vec<_>>()
                    .concat()
            };
            for (message, all) in
                ranks.exchange(self.sent.iter().map(pack).collect()).iter().zip(&self.received)
            {
                let mut rest = &message[..];
                for stretch in due(all) {
                    let (own, later) = rest.split_at(stretch.len() * N * BLOCK);
                    bytemuck::cast_slice_mut(&mut array[stretch]).copy_from_slice(own);
                    rest = later;
                }
            }
        }
    }
}

/// What this rank sends and receives in each sum.
#[derive(Debug)]
pub(crate) struct Remote {
    pub ranks: Ranks,
    strengths: Route,
    /// Each stretch starts at the place of a cell, since the length of its moments varies with the sum.
    moments: Route,
}

impl Remote {
    /// With no lists, every leaf is near.
    pub fn new(tree: &mut Tree, grafts: &Grafts, lists: Option<&[Lists]>, ranks: &Ranks) -> Self {
        let blocks_of = |cell: usize| tree.cells[cell].blocks.len();
        let mut blocks: Vec<usize> = (0..tree.cells.len())
            .map(|cell| if lists.is_none() { blocks_of(cell) } else { 0 })
            .collect();
        let mut lanes = vec![0; tree.cells.len()];
        for lists in lists.unwrap_or_default() {
            lists.near.iter().for_each(|&cell| blocks[cell as usize] = blocks_of(cell as usize));
            for distant in lists.translated.iter().chain(&lists.evaluated) {
                let wanted = &mut lanes[distant.source as usize];
                *wanted = expansion_len(distant.degree as usize).max(*wanted);
            }
        }
        // A grafted cell gets room for moments only if they are fetched.
        let own_cells = grafts.0[0].0.start;
        let rooms =
            (0..=lanes.len()).map(|cell| u32::from(cell < own_cells || lanes.get(cell) > Some(&0)));
        tree.places =
            rooms.scan(0, |count, room| Some(std::mem::replace(count, *count + room))).collect();
        Self {
            strengths: Route::new(grafts, &blocks, |cell| tree.cells[cell].blocks.start, ranks),
            moments: Route::new(grafts, &lanes, |cell| tree.place(cell), ranks),
            ranks: ranks.clone(),
        }
    }

    pub fn share_strengths<const N: usize>(&self, strengths: &mut [[Lanes; N]]) {
        self.strengths.share(strengths, Range::clone, &self.ranks);
    }

    /// `moments` already holds those of this rank's own, to this degree.
    pub fn share_moments(&self, moments: &mut [Lanes], degree: usize) {
        let stride = expansion_len(degree);
        let locate =
            |at: &Range<usize>| at.start * stride..at.start * stride + at.len().min(stride);
        self.moments.share(moments.as_chunks_mut::<1>().0, locate, &self.ranks);
    }

    /// What this rank receives in a sum of charges.
    pub fn bytes_received(&self) -> usize {
        let stretches = self.strengths.received.iter().chain(&self.moments.received).flatten();
        stretches.map(|stretch| stretch.len() * size_of::<Lanes>()).sum()
    }
}
