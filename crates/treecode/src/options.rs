//! The choices that a caller can make.

use std::fmt;

use crate::accuracy::Accuracy;
use crate::far::{MAX_DEGREE, expansion_len};
use crate::{SimdLevel, SumError};

/// How to sum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Every pair: O(N²).
    Direct,
    /// Targets evaluate the expansions of distant cells: O(N log N).
    BarnesHut,
    /// Distant cells translate their expansions to each other: O(N).
    #[default]
    DualTree,
}

impl Method {
    /// Every method, slowest first.
    pub const ALL: [Self; 3] = [Self::Direct, Self::BarnesHut, Self::DualTree];
}

impl fmt::Display for Method {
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
pub struct Options {
    /// How to sum.
    pub method: Method,
    /// The instruction set.
    pub simd: SimdLevel,
    /// One degree for all expansions, in place of a degree for each pair of cells.
    pub degree: Option<usize>,
    /// The greatest ratio of a cell's radius to its distance from the other cell's points.
    pub opening_angle: Option<f64>,
    /// The most points in a leaf, rounded up to a multiple of eight.
    pub leaf_size: Option<usize>,
    /// The distance past which kernels are not smoothed, in units of δ.
    pub cutoff: Option<f64>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            simd: SimdLevel::best(),
            degree: None,
            opening_angle: None,
            leaf_size: None,
            cutoff: None,
        }
    }
}

impl Options {
    /// Checks these options and a tolerance, without planning anything.
    pub fn validate(&self, tolerance: f64) -> Result<(), SumError> {
        let ranges = [
            ("tolerance", Some(tolerance), 1e-13, 0.1),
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

    /// Whether a setting takes the accuracy out of the tolerance's hands.
    #[doc(hidden)]
    pub fn overrides_accuracy(&self) -> bool {
        self.degree.is_some() || self.opening_angle.is_some() || self.cutoff.is_some()
    }

    /// About how much memory a plan takes, with its workspace, on a surface's grid quadrature.
    #[doc(hidden)]
    pub fn bytes_per_point(&self, tolerance: f64, delta_over_h: f64) -> f64 {
        const POINTS_AND_SUMS: f64 = 100.0;
        const LISTS_PER_LEAF: f64 = 1500.0;
        if self.method == Method::Direct {
            return POINTS_AND_SUMS;
        }
        let accuracy = Accuracy::new(tolerance, self);
        let leaf = accuracy.leaf_size as f64;
        let moments = 2.0 * (expansion_len(accuracy.degree) * 64) as f64;
        // There are about 1.35 points per h², and one byte serves 128 ordered pairs.
        let reach = self.cutoff.unwrap_or(5.5) * delta_over_h + leaf.sqrt();
        let windows = 1.35 * std::f64::consts::PI * reach * reach / 128.0;
        POINTS_AND_SUMS + (moments + LISTS_PER_LEAF) / leaf + 1.5 * windows
    }
}
