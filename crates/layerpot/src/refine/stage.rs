//! The result on one grid, and the record of all the grids so far.

use std::sync::Arc;
use std::time::Instant;

use layerpot_geometry::Feature;

use super::estimate::History;
use super::outcome::Outcome;
use super::problem::Matrix;
use super::step::Step;
use crate::diagnostics::{Attempt, Details, Verdict};
use crate::grid::Grid;
use crate::solution::Solution;

/// The solver gets this share of the tolerance, since slender bodies magnify a residual.
pub(super) const SOLVER_SHARE: f64 = 1e-2;
/// The solver's tolerance is no looser than this, for a problem of the usual sensitivity.
pub(super) const LOOSEST_SOLVER: f64 = 1e-5;
/// The error of a sum is at most about this share of the sum's tolerance.
const SUM_ERROR: f64 = 0.25;
/// No estimate is below this share of the solver's tolerance, which is its usual error.
const SOLVER_ERROR: f64 = 1.0 / 30.0;

/// What the solver and the sum may leave on a grid. It can be the same on all, and so never show.
pub(super) fn floor_of(grid: &Grid) -> f64 {
    grid.solver_tolerance().max(SUM_ERROR * grid.sum_tolerance())
}

/// The relative error that the result of some solves may have, if it did not converge.
pub fn likely_error(solutions: &[Solution], verdict: &Verdict) -> Option<f64> {
    // Under a tolerance, a result with no estimate could be anything.
    let of_grid = verdict.estimate.or((!verdict.grids.is_empty()).then_some(1.0));
    let of_solver = shortfall(solutions).map(|residual| residual / SOLVER_SHARE);
    let error = of_grid.into_iter().chain(of_solver).reduce(f64::max);
    (!verdict.converged).then(|| error.unwrap_or(1.0))
}

/// The largest residual of the solves that stopped short, if any did.
fn shortfall(solutions: &[Solution]) -> Option<f64> {
    let reports = solutions.iter().map(Solution::report);
    reports.filter(|report| !report.converged()).map(|report| report.residual).reduce(f64::max)
}

/// A result on one grid.
pub(super) struct Stage {
    pub grid: Arc<Grid>,
    pub outcome: Outcome<Matrix>,
    /// Its value, extrapolated from the grid before.
    pub limit: Option<Matrix>,
    pub details: Details,
    /// The smallest feature that the grid shows.
    pub least: Option<Feature>,
}

impl Stage {
    /// Whether it is the result of its grid. A solver that stops just short of a tight tolerance
    /// still gives that.
    pub fn is_sound(&self) -> bool {
        self.outcome.verdict.converged
            || shortfall(&self.outcome.solutions).is_some_and(|r| r <= LOOSEST_SOLVER)
    }

    /// Like [`floor_of`], with any residual that is above the solver's tolerance.
    pub fn floor(&self) -> f64 {
        floor_of(&self.grid).max(shortfall(&self.outcome.solutions).unwrap_or(0.0))
    }
}

/// The grids so far.
pub(super) struct Sequence {
    /// The result to report, and the solutions on up to two grids before it. The finer is first.
    pub best: Stage,
    pub coarser: Vec<Vec<Solution>>,
    pub history: History,
    /// The last grid, and how many in a row have failed up to it.
    pub last: Arc<Grid>,
    pub failures: usize,
    pub attempts: Vec<Attempt>,
}

fn attempt(grid: &Grid, start: Instant, change: Option<f64>) -> Attempt {
    let (h, seconds) = (grid.h(), start.elapsed().as_secs_f64());
    Attempt { h, points: grid.measures.points, seconds, change }
}

impl Sequence {
    /// From the `first` result, on which work began at `start`, and an empty `history`.
    pub fn new(first: Stage, start: Instant, history: History) -> Self {
        Self {
            attempts: vec![attempt(&first.grid, start, None)],
            last: first.grid.clone(),
            failures: usize::from(!first.is_sound()),
            best: first,
            coarser: Vec::new(),
            history,
        }
    }

    /// The last result that a finer one can start from, and be compared with.
    pub fn sound(&self) -> Option<&Stage> {
        Some(&self.best).filter(|best| best.is_sound())
    }

    /// Adds a `finer` result. There is a `step` if both it and the best so far are sound.
    pub fn push(&mut self, mut finer: Stage, start: Instant, step: Option<Step>) {
        self.attempts.push(attempt(&finer.grid, start, step.map(|step| step.change)));
        self.last = finer.grid.clone();
        self.failures = if finer.is_sound() { 0 } else { self.failures + 1 };
        let error = self.best.outcome.verdict.estimate.unwrap_or(1.0).min(1.0);
        let is_better = shortfall(&finer.outcome.solutions)
            .is_some_and(|residual| residual < SOLVER_SHARE * error);
        if let Some(step) = step {
            self.history.steps.push(step);
            finer.outcome.verdict.estimate =
                self.history.estimate().map(|e| e.max(SOLVER_ERROR * finer.floor()));
            let before = std::mem::replace(&mut self.best, finer);
            self.coarser.insert(0, before.outcome.solutions);
            self.coarser.truncate(2);
        } else if !self.best.is_sound() || is_better {
            self.history.steps.clear();
            (self.best, self.coarser) = (finer, Vec::new());
        }
    }
}
