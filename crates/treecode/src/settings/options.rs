//! The choices that a caller can make.

use std::fmt;

use layerpot_kernels::simd::SimdLevel;

use super::error::SumError;

/// The tightest and the loosest tolerance of a sum. Rounding sets the first.
pub const TOLERANCES: (f64, f64) = (1e-13, 0.1);
/// The highest degree of any expansion.
pub(crate) const MAX_DEGREE: usize = 31;

/// How to sum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SumMethod {
    /// Every pair: O(N²).
    Direct,
    /// Targets evaluate the expansions of distant clusters: O(N log N).
    BarnesHut,
    /// Distant clusters translate their expansions to each other: O(N).
    #[default]
    DualTree,
}

impl SumMethod {
    /// Every method, slowest first.
    pub const ALL: [Self; 3] = [Self::Direct, Self::BarnesHut, Self::DualTree];
}

impl fmt::Display for SumMethod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Direct => "direct",
            Self::BarnesHut => "barnes-hut",
            Self::DualTree => "dual-tree",
        })
    }
}

/// The method, and settings for experts. The tolerance decides those left as `None`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SumOptions {
    /// How to sum.
    pub method: SumMethod,
    /// The instruction set.
    pub simd: SimdLevel,
    /// One degree for all expansions, in place of a degree for each pair of clusters.
    pub degree: Option<usize>,
    /// The greatest ratio of a cluster's radius to its distance from the other cluster's points.
    pub opening_angle: Option<f64>,
    /// The most points in a leaf, rounded up to a multiple of eight.
    pub leaf_size: Option<usize>,
    /// The distance past which kernels are not smoothed, in units of δ.
    pub cutoff: Option<f64>,
}

impl Default for SumOptions {
    fn default() -> Self {
        Self {
            method: SumMethod::default(),
            simd: SimdLevel::best(),
            degree: None,
            opening_angle: None,
            leaf_size: None,
            cutoff: None,
        }
    }
}

impl SumOptions {
    /// Checks these options and a tolerance, without planning anything.
    pub fn validate(&self, tolerance: f64) -> Result<(), SumError> {
        let ranges = [
            ("tolerance", Some(tolerance), TOLERANCES.0, TOLERANCES.1),
            ("degree", self.degree.map(|p| p as f64), 1.0, MAX_DEGREE as f64),
            ("opening angle", self.opening_angle, 0.05, 0.9),
            ("leaf size", self.leaf_size.map(|n| n as f64), 1.0, 4096.0),
            ("cut-off", self.cutoff, 0.5, 7.0),
        ];
        for (name, value, least, greatest) in ranges {
            if let Some(value) = value.filter(|value| !(least..=greatest).contains(value)) {
                return Err(SumError::Setting { name, value, least, greatest });
            }
        }
        let is_available = SimdLevel::available().any(|level| level == self.simd);
        if is_available { Ok(()) } else { Err(SumError::Simd(self.simd)) }
    }

    /// Whether a setting is in force that the tolerance would otherwise decide, so it may not hold.
    pub fn overrides_accuracy(&self) -> bool {
        self.degree.is_some() || self.opening_angle.is_some() || self.cutoff.is_some()
    }
}
