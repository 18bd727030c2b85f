//! Errors and warnings.
//!
//! Inside the library each is a value, with its place and its size, so that code can act on it. It
//! becomes text only in the [`Error`] or the [`Verdict`] that the user gets. No text names a flag of
//! the command: it names an [`Argument`](layerpot_base::Argument), which each front end rewords.

mod detail;
mod error;
mod refusal;
mod verdict;
mod warning;

pub(crate) use detail::{
    Detail, DetailKind, Details, NOTABLE_ERROR, Spot, result_size, shares_of_rms,
};
pub use error::Error;
pub(crate) use error::check_overflow;
pub(crate) use refusal::{ChargeFault, Harmonic, NeedsClosed, Refusal};
pub use verdict::{Attempt, Verdict, merge_verdicts};
pub(crate) use warning::{NO_DIGITS, Obstacle, Warning, WrongSign};
