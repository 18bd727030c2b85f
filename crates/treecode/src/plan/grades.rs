//! The tolerances that one plan can sum to: its own, and a series of looser ones.
//!
//! A looser sum keeps the plan's tree and lists. It has shorter polynomials and expansions, and
//! single precision where that is enough.

use std::sync::OnceLock;

use layerpot_kernels::simd::Precision;

use crate::far::FarField;
use crate::near::{Kernels, Smoothed};
use crate::settings::{Accuracy, SumOptions};

/// Looser sums have the tolerances 0.1, 0.03, 0.01, 0.003 and so on, up to this many.
const LOOSER: usize = 22;

/// The fits and the degrees for one tolerance.
#[derive(Debug)]
pub(super) struct Grade {
    pub tolerance: f64,
    pub smoothed: Smoothed,
    pub far: FarField,
}

#[derive(Debug)]
pub(super) struct Grades {
    kernels: Kernels,
    accuracy: Accuracy,
    options: SumOptions,
    /// The tightest tolerance that single precision meets.
    single_rounding: f64,
    own: Grade,
    /// Each is made when it is first asked for.
    looser: [OnceLock<Grade>; LOOSER],
}

impl Grades {
    /// For the `kernels` and the `accuracy` that suit this `tolerance`.
    pub fn new(
        tolerance: f64,
        (kernels, accuracy): (Kernels, Accuracy),
        options: &SumOptions,
        single_rounding: f64,
    ) -> Self {
        let smoothed = kernels.fitted(tolerance, precision(tolerance, single_rounding));
        let own =
            Grade { tolerance, smoothed, far: FarField::new(&accuracy, &accuracy, options.simd) };
        Self {
            kernels,
            accuracy,
            options: *options,
            single_rounding,
            own,
            looser: Default::default(),
        }
    }

    /// Keeps the rounding error of the plan's own sums below `rounding`.
    pub fn limit_rounding(&mut self, rounding: f64) {
        let precision = precision(rounding.min(self.own.tolerance), self.single_rounding);
        self.own.smoothed = self.kernels.fitted(self.own.tolerance, precision);
    }

    pub fn own(&self) -> &Grade {
        &self.own
    }

    /// The kernels to rounding error.
    pub fn exact(&self) -> Smoothed {
        self.kernels.exact()
    }

    /// The loosest grade that meets a tolerance, or else the plan's own. Settings that override the
    /// tolerance leave no other.
    pub fn meeting(&self, wanted: f64) -> &Grade {
        let tolerance = |k: usize| [1.0, 0.3][k % 2] / 10f64.powi(1 + k as i32 / 2);
        let is_looser =
            |&k: &usize| tolerance(k) > self.own.tolerance && !self.options.overrides_accuracy();
        let index = (0..LOOSER).find(|&k| tolerance(k) <= wanted).filter(is_looser);
        index.map_or(&self.own, |k| self.looser[k].get_or_init(|| self.loosened(tolerance(k))))
    }

    fn loosened(&self, tolerance: f64) -> Grade {
        let smoothed = self.kernels.loosened(tolerance, precision(tolerance, self.single_rounding));
        let accuracy = Accuracy::new(tolerance, &self.options);
        Grade {
            tolerance,
            smoothed,
            far: FarField::new(&accuracy, &self.accuracy, self.options.simd),
        }
    }
}

pub(super) fn precision(tolerance: f64, single_rounding: f64) -> Precision {
    if tolerance >= single_rounding { Precision::Single } else { Precision::Double }
}
