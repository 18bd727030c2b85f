//! The processes that share one computation.

use std::fmt::Debug;
use std::sync::Arc;

/// A way for processes to exchange numbers.
pub trait Transport: Debug + Send + Sync {
    /// This process's number, from 0.
    fn rank(&self) -> usize;

    /// How many processes there are.
    fn size(&self) -> usize;

    /// How many of them share this machine's memory.
    fn on_this_machine(&self) -> usize;

    /// Sends `outgoing[r]` to each rank r, and returns what each sent here. All ranks call it.
    fn exchange(&self, outgoing: Vec<Vec<f64>>) -> Vec<Vec<f64>>;

    /// The sums over the ranks, entry by entry, with the same bits on each. All ranks call it.
    ///
    /// Solvers call it in every step. By default it is an exchange, and a reduction is far faster.
    fn sums(&self, own: &[f64]) -> Vec<f64> {
        let all = self.exchange(vec![own.to_vec(); self.size()]);
        (0..own.len()).map(|i| all.iter().map(|theirs| theirs[i]).sum()).collect()
    }
}

/// This process among others, or by default alone.
///
/// Every rank must make the same calls in the same order. Reductions give them all the same bits,
/// so that they all take the same branches.
#[derive(Clone, Debug, Default)]
pub struct Ranks(Option<Arc<dyn Transport>>);

impl Ranks {
    /// The processes that a transport joins.
    pub fn new(transport: impl Transport + 'static) -> Self {
        Self((transport.size() > 1).then(|| Arc::new(transport) as _))
    }

    /// This process's number, from 0.
    pub fn rank(&self) -> usize {
        self.0.as_ref().map_or(0, |transport| transport.rank())
    }

    /// How many processes there are.
    pub fn size(&self) -> usize {
        self.0.as_ref().map_or(1, |transport| transport.size())
    }

    /// How many of them share this machine's memory.
    pub fn on_this_machine(&self) -> usize {
        self.0.as_ref().map_or(1, |transport| transport.on_this_machine())
    }

    /// See [`Transport::exchange`].
    pub fn exchange(&self, outgoing: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
        match &self.0 {
            Some(transport) => transport.exchange(outgoing),
            None => outgoing,
        }
    }

    /// What each rank has.
    pub fn gather(&self, own: &[f64]) -> Vec<Vec<f64>> {
        self.exchange(vec![own.to_vec(); self.size()])
    }

    /// The sums over the ranks, entry by entry.
    pub fn sums(&self, own: &[f64]) -> Vec<f64> {
        self.0.as_ref().map_or_else(|| own.to_vec(), |transport| transport.sums(own))
    }

    /// The sum over the ranks.
    pub fn sum(&self, own: f64) -> f64 {
        self.sums(&[own])[0]
    }

    /// The greatest magnitude over the ranks, or NaN if any is NaN.
    pub fn max(&self, own: f64) -> f64 {
        self.gather(&[own.abs()]).concat().into_iter().max_by(f64::total_cmp).unwrap_or(own)
    }
}
