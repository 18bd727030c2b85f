//! Disjoint sets, for finding connected pieces.

/// Sets of the numbers from 0, each with its least member as the root.
#[derive(Debug)]
pub struct Forest(Vec<u32>);

impl Forest {
    /// `len` sets of one member each.
    pub fn new(len: usize) -> Self {
        Self((0..len as u32).collect())
    }

    /// The least member of the set that holds i.
    pub(crate) fn root(&mut self, mut i: u32) -> u32 {
        while self.0[i as usize] != i {
            self.0[i as usize] = self.0[self.0[i as usize] as usize];
            i = self.0[i as usize];
        }
        i
    }

    /// Makes one set of the two that hold i and j.
    pub fn join(&mut self, i: u32, j: u32) {
        let (a, b) = (self.root(i), self.root(j));
        self.0[a.max(b) as usize] = a.min(b);
    }

    /// The set of each member, numbered from 0 with no gaps.
    pub fn labels(&self) -> Vec<u32> {
        let (mut labels, mut count) = (Vec::with_capacity(self.0.len()), 0);
        for &parent in &self.0 {
            let known = labels.get(parent as usize).copied();
            labels.push(known.unwrap_or(count));
            count += u32::from(known.is_none());
        }
        labels
    }
}
