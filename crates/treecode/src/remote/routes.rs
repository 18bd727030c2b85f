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

/// The clusters that came from each rank, with their indices there.
pub(crate) struct Grafts(Vec<(Range<usize>, Vec<usize>)>);

impl Grafts {
    /// Grafts what the `targets` may need, or else the tree's own points.
    pub fn new(tree: &mut Tree, targets: Option<&Tree>, pruning: Pruning, ranks: &Ranks) -> Self {
        let mut outlines = ranks.each(outline(targets.unwrap_or(tree)));
        outlines[ranks.rank()].clear();
        let incoming = ranks.deliver(outlines.iter().map(|own| pruning.graft(tree, own)).collect());
        let add = |graft: Graft| {
            let (first, indices) = (tree.clusters.len(), graft.add_to(tree));
            (first..tree.clusters.len(), indices)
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
    /// `wanted` gives the length of the stretch for a grafted cluster, and `start` its place in a tree.
    fn new(
        grafts: &Grafts,
        wanted: &[usize],
        start: impl Fn(usize) -> usize,
        ranks: &Ranks,
    ) -> Self {
        let stretch = |(cluster, len): (usize, usize)| start(cluster)..start(cluster) + len;
        let (mut requests, mut received) = (Vec::new(), Vec::<Vec<_>>::new());
        for (range, indices) in &grafts.0 {
            let due = range.clone().filter(|&k| wanted[k] > 0);
            requests
                .push(Vec::from_iter(due.clone().map(|k| (indices[k - range.start], wanted[k]))));
            received.push(due.map(|k| stretch((k, wanted[k]))).collect());
        }
        let own: usize = received.iter().flatten().map(Range::len).sum();
        let grant = |request: Vec<_>| request.into_iter().map(stretch).collect();
        let sent = ranks.deliver(requests).into_iter().map(grant).collect();
        Self { sent, received, rounds: ranks.most(own.div_ceil(ROUND)) }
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
                let stretches = due(all).into_iter().map(|at| bytemuck::cast_slice(&array[at]));
                Vec::from_iter(stretches).concat()
            };
            let incoming = ranks.exchange(self.sent.iter().map(pack).collect());
            for (message, all) in incoming.iter().zip(&self.received) {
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
    /// Each stretch starts at the place of a cluster, since its length varies with the sum.
    moments: Route,
}

impl Remote {
    /// With no lists, every leaf is near.
    pub fn new(tree: &mut Tree, grafts: &Grafts, lists: Option<&[Lists]>, ranks: &Ranks) -> Self {
        let blocks_of = |cluster: usize| tree.clusters[cluster].blocks.len();
        let mut blocks: Vec<usize> = (0..tree.clusters.len())
            .map(|cluster| if lists.is_none() { blocks_of(cluster) } else { 0 })
            .collect();
        let mut lanes = vec![0; tree.clusters.len()];
        for lists in lists.unwrap_or_default() {
            lists.near.iter().for_each(|&k| blocks[k as usize] = blocks_of(k as usize));
            for distant in lists.translated.iter().chain(&lists.evaluated) {
                let wanted = &mut lanes[distant.source as usize];
                *wanted = expansion_len(distant.degree as usize).max(*wanted);
            }
        }
        // A grafted cluster gets room for moments only if they are fetched.
        let own_clusters = grafts.0[0].0.start;
        let rooms = (0..=lanes.len())
            .map(|cluster| u32::from(cluster < own_clusters || lanes.get(cluster) > Some(&0)));
        tree.places =
            rooms.scan(0, |count, room| Some(std::mem::replace(count, *count + room))).collect();
        let first_block = |cluster: usize| tree.clusters[cluster].blocks.start;
        Self {
            strengths: Route::new(grafts, &blocks, first_block, ranks),
            moments: Route::new(grafts, &lanes, |cluster| tree.place(cluster), ranks),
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
