//! Blocks of eight points, which are the unit of every sum.

use std::ops::AddAssign;

use bytemuck::{Pod, Zeroable};

/// Points in a block.
pub const BLOCK: usize = 8;

/// One number for each point of a block, on one cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Lanes(pub [f64; BLOCK]);

impl AddAssign<&Self> for Lanes {
    #[inline]
    fn add_assign(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, term)| *sum += term);
    }
}

/// The x, y and z coordinates of a block's points.
pub type Block = [Lanes; 3];
