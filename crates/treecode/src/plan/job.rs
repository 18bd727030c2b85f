//! One sum, with its strengths in blocks.

use std::time::Instant;

use layerpot_kernels::{Dipole, Field, Kernel, Lanes, Potential};

use crate::far::FarField;
use crate::near::{NearField, Sources, add_every_pair};
use crate::remote::Remote;
use crate::traverse::Lists;
use crate::tree::Tree;

/// A kernel that a plan can sum: [`Potential`], [`Field`] or [`Dipole`].
pub trait Summable<const IN: usize, const OUT: usize>: Kernel<IN, OUT> {
    /// This method is not generic, so that the SIMD code is compiled here once, and not by every
    /// caller.
    #[doc(hidden)]
    fn run(job: Job<Self, IN, OUT>) -> Timing;
}

macro_rules! summable {
    ($kernel:ty, $in:literal, $out:literal) => {
        impl Summable<$in, $out> for $kernel {
            #[inline(never)]
            fn run(job: Job<Self, $in, $out>) -> Timing {
                job.run()
            }
        }
    };
}

summable!(Potential, 1, 1);
summable!(Field, 1, 3);
summable!(Dipole, 3, 1);

/// The seconds that one sum spent on each part.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Timing {
    /// Summing pairs of points.
    pub near: f64,
    /// Forming, translating and evaluating expansions.
    pub far: f64,
}

/// How one tree acts on another, or on itself: pair by pair, and through expansions.
#[derive(Debug)]
pub(crate) struct Fast {
    pub near: NearField,
    pub lists: Vec<Lists>,
}

/// All that one sum reads and writes.
pub struct Job<'a, K, const IN: usize, const OUT: usize> {
    pub(crate) sources: Sources<'a, K, IN>,
    /// The direct sum has none.
    pub(crate) fast: Option<&'a Fast>,
    pub(crate) has_moments: bool,
    pub(crate) far: FarField,
    /// The exchanges with other ranks, if there are any.
    pub(crate) remote: Option<&'a Remote>,
    pub(crate) targets: &'a Tree,
    pub(crate) sums: &'a mut [[Lanes; OUT]],
}

impl<K: Kernel<IN, OUT>, const IN: usize, const OUT: usize> Job<'_, K, IN, OUT> {
    fn run(self) -> Timing {
        let Self { sources, fast, has_moments, far, remote, targets, sums } = self;
        let start = Instant::now();
        match fast {
            Some(fast) => fast.near.add(sources, targets, sums),
            None => add_every_pair(sources, &targets.blocks, sums),
        }
        let near = start.elapsed().as_secs_f64();
        let mut moments =
            if has_moments { far.moments(sources.tree, sources.strengths) } else { Vec::new() };
        // Even a rank with no points takes part.
        if let Some(remote) = remote {
            remote.share_moments(&mut moments, far.degree);
        }
        if let Some(fast) = fast {
            far.add(sources.tree, &moments, targets, &fast.lists, sums);
        }
        Timing { near, far: start.elapsed().as_secs_f64() - near }
    }
}
