//! Reasons to doubt a result.
//!
//! Inside the library a warning is a value, with its place and its size, so that code can act on
//! it. It becomes text only in the [`Verdict`] that the user gets.

mod detail;
mod verdict;
mod warning;

pub(crate) use detail::{
    Detail, DetailKind, Details, NOTABLE_HARM, RESOLVING_CELLS, result_size, shares_of_rms,
};
pub use verdict::{Attempt, Verdict};
pub(crate) use warning::{NO_DIGITS, Obstacle, Warning};
