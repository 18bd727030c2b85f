//! A result, with the solutions behind it.

use crate::diagnostics::{Verdict, Warning};
use crate::solution::Solution;

/// A result that is computed from one or more solves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome<T> {
    /// The result.
    pub value: T,
    /// Whether it converged, with the estimate of its relative error, and any warnings.
    pub verdict: Verdict,
    /// The solutions on the finest grid, one for each right-hand side.
    pub solutions: Vec<Solution>,
    pub(super) row_scales: Vec<f64>,
    /// The share of its energy that is smoothed over narrow faces, and that in gaps alone.
    pub(super) narrow_shares: [f64; 2],
}

/// The estimate for entry (j, k) of a result is relative to the product of these for j and for k.
pub fn row_scales<T>(outcome: &Outcome<T>) -> &[f64] {
    &outcome.row_scales
}

impl<T> Outcome<T> {
    pub(crate) fn new(value: T, solutions: Vec<Solution>) -> Self {
        let verdict =
            solutions.iter().map(Solution::verdict).fold(Verdict::new(true), Verdict::and);
        Self { value, verdict, solutions, row_scales: Vec::new(), narrow_shares: [0.0; 2] }
    }

    /// The same result in another form.
    pub(crate) fn map<U>(self, convert: impl FnOnce(&T) -> U) -> Outcome<U> {
        let Self { value, verdict, solutions, row_scales, narrow_shares } = self;
        Outcome { value: convert(&value), verdict, solutions, row_scales, narrow_shares }
    }

    /// Marks the result as not converged. So is each solution, since it may be saved by itself.
    pub(crate) fn fail(&mut self, reason: Warning) {
        self.warn([reason]);
        self.verdict.converged = false;
        self.solutions.iter_mut().for_each(|solution| solution.verdict.converged = false);
    }

    /// Adds warnings that hold for every solution.
    pub(crate) fn warn(&mut self, warnings: impl IntoIterator<Item = Warning>) {
        let warnings = Vec::from_iter(warnings);
        let verdicts = self.solutions.iter_mut().map(|solution| &mut solution.verdict);
        verdicts.chain([&mut self.verdict]).for_each(|verdict| verdict.warn(warnings.clone()));
    }
}
