//! A result, with the solutions behind it.

use crate::solution::Solution;
use crate::warnings::{Verdict, Warning};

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
    /// For each number of the result, the size that the estimate is relative to.
    #[doc(hidden)]
    pub scale: T,
}

impl<T: Clone> Outcome<T> {
    pub(crate) fn new(value: T, solutions: Vec<Solution>) -> Self {
        let verdict =
            solutions.iter().map(Solution::verdict).fold(Verdict::new(true), Verdict::and);
        Self { scale: value.clone(), value, verdict, solutions }
    }

    /// Marks the result as not converged. So is each solution, since it may be saved by itself.
    pub(crate) fn fail(&mut self, reason: Warning) {
        self.warn([reason]);
        self.verdict.converged = false;
        self.solutions.iter_mut().for_each(|solution| solution.verdict_mut().converged = false);
    }

    /// Adds warnings that hold for every solution.
    pub(super) fn warn(&mut self, warnings: impl IntoIterator<Item = Warning>) {
        let warnings = Vec::from_iter(warnings);
        let verdicts = self.solutions.iter_mut().map(Solution::verdict_mut);
        verdicts.chain([&mut self.verdict]).for_each(|verdict| verdict.warn(warnings.clone()));
    }
}
