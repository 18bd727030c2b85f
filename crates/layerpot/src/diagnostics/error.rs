//! Everything that can go wrong.

use layerpot_base::{Argument, Literal, Vec3, literal, show};
use layerpot_formats::FileError;
use layerpot_geometry::GeometryError;
use layerpot_memory::gigabytes;
use layerpot_treecode::SumError;
use serde::{Deserialize, Serialize};

/// Why there is no result.
#[derive(Clone, Debug, Deserialize, Serialize, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The surface or its grid is at fault.
    #[error(transparent)]
    Geometry(#[from] GeometryError),
    /// A setting of the sum is out of range.
    #[error(transparent)]
    Sum(#[from] SumError),
    /// A file cannot be read or written.
    #[error(transparent)]
    File(#[from] FileError),
    /// Some text is not in the form it should have.
    #[error("cannot read '{text}': expected {expected}")]
    Syntax {
        /// The text.
        text: String,
        /// The forms that would do.
        #[serde(deserialize_with = "literal")]
        expected: Literal,
    },
    /// δ is too small for the grid, or too large for the body.
    #[error(
        "the smoothing length δ = {delta:.3e} is out of range: for this grid and body it must be \
         from {min:.3e} to {max:.3e}; try 3h"
    )]
    Delta {
        /// The length asked for.
        delta: f64,
        /// The least allowed.
        min: f64,
        /// The greatest allowed.
        max: f64,
    },
    /// The solver's tolerance is out of range.
    #[error("the solver's tolerance must be above 0 and below 1, not {0:?}")]
    SolverTolerance(f64),
    /// A potential was asked of the unsmoothed scheme.
    #[error("order 0 has no smoothing, so it can only apply the operator: use order 3, 5, 7 or 9")]
    Unsmoothed,
    /// The job would not fit in memory.
    #[error(
        "this grid has about {points:.1e} points and needs about {} of memory, but {} is \
         available: use a larger h, or state the memory with {}",
        gigabytes(*.needed), gigabytes(*.available), Argument::Memory
    )]
    Memory {
        /// The estimated number of points.
        points: f64,
        /// The estimated need, in bytes.
        needed: f64,
        /// What the system has left, in bytes.
        available: f64,
    },
    /// An array does not have one value for each point.
    #[error("expected {expected} values, one for each point, but got {found}")]
    Length {
        /// The number of points.
        expected: usize,
        /// The number of values.
        found: usize,
    },
    /// A value that was passed in is infinite or NaN.
    #[error("the data is {value} at {}: it must be finite all over the surface", show(.point))]
    NotFinite {
        /// The first such point.
        point: Vec3,
        /// Its value.
        value: f64,
    },
    /// The flux has a net total on a bounded region, which no harmonic function has.
    #[error(
        "the flux must integrate to zero around each bounded region, or there is no solution, but \
         ∫g/∫|g| = {ratio:.1e} around the one at {}: subtract its mean", show(.point)
    )]
    NetFlux {
        /// ∫g/∫|g|.
        ratio: f64,
        /// A point of the region's boundary.
        point: Vec3,
    },
    /// The solver cannot take Dirichlet data.
    #[error(
        "successive approximation does not converge on Dirichlet data or on sheets, whose equation is \
         of the first kind: use another solver"
    )]
    FirstKind,
    /// A result is too large for floating point.
    #[error("the result overflowed: scale the data down")]
    Overflow,
    /// The paper has no grid as coarse as this spacing.
    #[error("the paper has no row with h ≥ {0:?}: its grids run from 1/16 to 1/128")]
    NoPublishedRows(f64),
    /// A value is outside the range that makes sense. Holds the whole message.
    #[error("{0}")]
    Invalid(String),
    /// Something needs the whole surface in one process. Holds what.
    #[error("{0} cannot run distributed: use one process for it")]
    NotDistributed(#[serde(deserialize_with = "literal")] Literal),
    /// The observer asked to stop.
    #[error("cancelled")]
    Cancelled,
}

/// Refuses a result that has left the range of `f64`.
pub(crate) fn check_overflow(result: &[f64]) -> Result<(), Error> {
    if result.iter().all(|value| value.is_finite()) { Ok(()) } else { Err(Error::Overflow) }
}
