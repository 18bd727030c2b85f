//! Steps that all ranks take together, on values of any type.

use std::ops::Range;

use crate::message::{Message, decode, encode};
use crate::ranks::Ranks;

/// The typed operations of [`Ranks`]. They are in a trait to keep them out of the public API.
///
/// Each gives all ranks the same answer. In one process, nothing is encoded.
pub trait Collective {
    /// Whether this is the rank that prints and writes.
    fn is_first(&self) -> bool;

    /// This rank's part of so many items that all ranks have.
    fn share(&self, len: usize) -> Range<usize>;

    /// Whether something holds on any rank.
    fn any(&self, holds: bool) -> bool;

    /// The sum of a count over the ranks.
    fn total(&self, own: usize) -> usize;

    /// The value of each rank.
    fn each<T: Message>(&self, own: T) -> Vec<T>;

    /// Sends `outgoing[r]` to each rank r, and returns what each sent here.
    fn deliver<T: Message>(&self, outgoing: Vec<T>) -> Vec<T>;

    /// The greatest count of any rank.
    fn most(&self, own: usize) -> usize {
        self.each(own).into_iter().fold(0, usize::max)
    }

    /// The items of all ranks, one rank after another.
    fn joined<T: Message>(&self, own: impl IntoIterator<Item = T>) -> Vec<T> {
        self.each(Vec::from_iter(own)).into_iter().flatten().collect()
    }

    /// The item of any rank that has the greatest `key`.
    fn best<T: Message>(
        &self,
        own: impl IntoIterator<Item = T>,
        key: impl Fn(&T) -> f64,
    ) -> Option<T> {
        let order = |a: &T, b: &T| key(a).total_cmp(&key(b));
        self.joined(own.into_iter().max_by(order)).into_iter().max_by(order)
    }

    /// This rank's `outcome`, unless any rank has failed. All then have the error of the lowest such
    /// rank, so they take the same branch and none is left waiting.
    fn agreed<T, E: Message>(&self, outcome: Result<T, E>) -> Result<T, E> {
        if self.any(outcome.is_err()) { Err(self.joined(outcome.err()).remove(0)) } else { outcome }
    }
}

impl Collective for Ranks {
    fn is_first(&self) -> bool {
        self.rank() == 0
    }

    fn share(&self, len: usize) -> Range<usize> {
        self.rank() * len / self.size()..(self.rank() + 1) * len / self.size()
    }

    fn any(&self, holds: bool) -> bool {
        self.total(holds.into()) > 0
    }

    fn total(&self, own: usize) -> usize {
        self.sum(own as f64) as usize
    }

    fn each<T: Message>(&self, own: T) -> Vec<T> {
        if self.size() == 1 {
            return vec![own];
        }
        self.gather(&encode(&own)).into_iter().map(decode).collect()
    }

    fn deliver<T: Message>(&self, outgoing: Vec<T>) -> Vec<T> {
        if self.size() == 1 {
            return outgoing;
        }
        let encoded = outgoing.into_iter().map(|message| encode(&message)).collect();
        self.exchange(encoded).into_iter().map(decode).collect()
    }
}
