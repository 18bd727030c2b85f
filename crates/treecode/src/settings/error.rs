//! What can be wrong with a sum's input.

use layerpot_base::{Literal, literal};
use layerpot_kernels::simd::SimdLevel;

/// Why a sum could not be planned.
#[derive(Clone, Debug, PartialEq, serde::Deserialize, serde::Serialize, thiserror::Error)]
#[non_exhaustive]
pub enum SumError {
    /// A setting is out of range.
    #[error("the sum's {name} must be from {least:?} to {greatest:?}, not {value:?}")]
    Setting {
        /// What the setting is.
        #[serde(deserialize_with = "literal")]
        name: Literal,
        /// The value given.
        value: f64,
        /// The least value allowed.
        least: f64,
        /// The greatest value allowed.
        greatest: f64,
    },
    /// The processor lacks the instructions asked for.
    #[error("this processor has no {0} instructions: the best it has is {best}", best = SimdLevel::best())]
    Simd(SimdLevel),
    /// δ is not positive, or is lost in the rounding of the coordinates.
    #[error("δ must be finite, and larger than the rounding of the coordinates, not {0:e}")]
    Delta(f64),
    /// The point with this index has a coordinate that is NaN or infinite.
    #[error("point {0} (counting from 0) has a coordinate that is not finite")]
    NotFinite(usize),
    /// There are more points than a plan can index.
    #[error("{0} points are too many for one process, which takes up to 2³¹")]
    TooMany(usize),
}
