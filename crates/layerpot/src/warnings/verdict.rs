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
    /// Reasons to doubt the result.
    pub warnings: Vec<String>,
    /// The same reasons, as the library knows them.
    reasons: Vec<Warning>,
}

impl Verdict {
    pub(crate) fn new(converged: bool) -> Self {
        Self { converged, estimate: None, warnings: Vec::new(), reasons: Vec::new() }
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
