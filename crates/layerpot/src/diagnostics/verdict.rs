//! How far a result can be trusted.

use super::warning::Warning;

/// How far a result can be trusted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether the linear solver met its stopping rule, and the estimate is within any tolerance
    /// that was given.
    pub converged: bool,
    /// The estimated relative error, if a tolerance was given and two grids were solved.
    pub estimate: Option<f64>,
    /// The warnings about the result.
    pub warnings: Vec<String>,
    /// The grids that a tolerance led to, in order. There are none if only h was given.
    pub grids: Vec<Attempt>,
    /// The warnings, as the library knows them.
    reasons: Vec<Warning>,
}

/// One grid that was solved on the way to a tolerance.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Attempt {
    /// The grid spacing.
    pub h: f64,
    /// The number of points.
    pub points: usize,
    /// The time spent on it.
    pub seconds: f64,
    /// The relative change of the result from the grid before, if there was one.
    pub change: Option<f64>,
}

impl Verdict {
    pub(crate) fn new(converged: bool) -> Self {
        Self {
            converged,
            estimate: None,
            warnings: Vec::new(),
            grids: Vec::new(),
            reasons: Vec::new(),
        }
    }

    /// The verdict on a result that needs both this one and `other`.
    pub(crate) fn and(mut self, other: &Self) -> Self {
        self.converged &= other.converged;
        self.warn(other.reasons.iter().cloned());
        self
    }

    /// Adds the warnings that it does not have yet.
    pub(crate) fn warn(&mut self, warnings: impl IntoIterator<Item = Warning>) {
        for warning in warnings {
            if !self.reasons.contains(&warning) {
                self.warnings.push(warning.to_string());
                self.reasons.push(warning);
            }
        }
    }
}

/// One verdict for the solves of a study. Each warning is given once. If several grids fail to resolve
/// a detail, only the finest of them is named.
pub fn merge_verdicts<'a>(verdicts: impl IntoIterator<Item = &'a Verdict>) -> Verdict {
    let Verdict { converged, reasons, .. } =
        verdicts.into_iter().fold(Verdict::new(true), Verdict::and);
    let spacing = |warning: &Warning| match warning {
        Warning::Unresolved { h, .. } => Some(*h),
        _ => None,
    };
    let finest = reasons.iter().filter_map(spacing).reduce(f64::min);
    let mut all = Verdict::new(converged);
    all.warn(reasons.into_iter().filter(|w| spacing(w).is_none() || spacing(w) == finest));
    all
}
