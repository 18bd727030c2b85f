//! The error of a result on a sequence of grids.

use std::time::Instant;

use layerpot_krylov::Report;

use super::grids::check_grids;
use super::subject::Subject;
use crate::diagnostics::{Error, Verdict};
use crate::points::Norms;
use crate::problems::{Laplace, Neumann};
use crate::refine::{Matrix, Outcome, Problem, Resolution, rows_of};
use crate::richardson::{error, order};
use crate::settings::Settings;
use crate::solution::Solution;

/// One grid of a convergence study.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refinement {
    /// The solution on it, or the first of several.
    pub solution: Solution,
    /// The rows of the matrix that was found. An energy has one entry, and u has none.
    pub value: Vec<Vec<f64>>,
    /// Whether all its solves converged, and any warnings.
    pub verdict: Verdict,
    /// The report of each linear solve.
    pub reports: Vec<Report>,
    /// The absolute error. With no exact solution it is measured against the finest grid, and that
    /// grid then has none.
    pub error: Option<Norms>,
    /// With no exact solution, `error` plus the finest grid's own, as the orders imply it. That takes
    /// three grids.
    pub estimated_error: Option<Norms>,
    /// The order of the largest and of the RMS error, from the grid before to this one. It allows for
    /// the finest grid's own error.
    pub orders: Option<[f64; 2]>,
    /// The time of the solve.
    pub seconds: f64,
}

/// Solves `problem` on each grid in turn. `spacings` go from coarse to fine.
pub fn convergence(
    problem: &Neumann,
    spacings: &[f64],
    settings: &Settings,
) -> Result<Vec<Refinement>, Error> {
    convergence_of(&problem.0, spacings, settings)
}

/// Like [`convergence`], with any conditions.
pub fn convergence_of(
    problem: &Laplace,
    spacings: &[f64],
    settings: &Settings,
) -> Result<Vec<Refinement>, Error> {
    Subject::Potential(problem).convergence(spacings, settings)
}

/// [`Subject::refine`], for the u of `problem`.
pub fn refine(
    problem: &Laplace,
    h: f64,
    settings: &Settings,
    steps: &mut Vec<Refinement>,
) -> Result<(), Error> {
    Subject::Potential(problem).refine(h, settings, steps)
}

impl Subject<'_> {
    /// Solves on each grid in turn. `spacings` go from coarse to fine.
    pub fn convergence(
        &self,
        spacings: &[f64],
        settings: &Settings,
    ) -> Result<Vec<Refinement>, Error> {
        check_grids(self.surface(), spacings, settings)?;
        let mut steps = Vec::new();
        spacings.iter().try_for_each(|&h| self.refine(h, settings, &mut steps))?;
        Ok(steps)
    }

    /// One step of [`Subject::convergence`]: solves on the grid of spacing `h`, and adds it to the
    /// coarser `steps`. With no exact solution, their errors are then measured against this grid.
    pub fn refine(
        &self,
        h: f64,
        settings: &Settings,
        steps: &mut Vec<Refinement>,
    ) -> Result<(), Error> {
        let start = Instant::now();
        let problem = self.posed(settings)?;
        let outcome = Resolution::spacing(h).solve(&*problem, settings)?;
        let last = Refinement::new(outcome, start.elapsed().as_secs_f64());
        let has_exact = last.error.is_some();
        if !has_exact {
            let distances = steps.iter().map(|step| last.distance_from(step, &*problem));
            let distances = distances.collect::<Result<Vec<_>, _>>()?;
            steps.iter_mut().zip(distances).for_each(|(step, error)| step.error = error);
        }
        steps.push(last);
        let finest = if has_exact { 0.0 } else { h };
        for k in 1..steps.len() {
            steps[k].orders = steps[k].orders_from(&steps[k - 1], finest);
        }
        for k in (0..steps.len()).filter(|_| !has_exact) {
            // The coarsest grid has only the order of the step that leaves it.
            let orders = steps[k].orders.or_else(|| steps.get(k + 1)?.orders);
            steps[k].estimated_error = orders.and_then(|orders| steps[k].estimate(finest, orders));
        }
        Ok(())
    }
}

impl Refinement {
    fn new(outcome: Outcome<Matrix>, seconds: f64) -> Self {
        let Outcome { value, verdict, mut solutions, .. } = outcome.map(rows_of);
        let reports = solutions.iter().map(|solution| solution.report().clone()).collect();
        let solution = solutions.swap_remove(0);
        let (error, estimated_error, orders) = (solution.error(), None, None);
        Self { solution, value, verdict, reports, error, estimated_error, orders, seconds }
    }

    fn h(&self) -> f64 {
        self.solution.quadrature().h()
    }

    /// How far the result of `other` is from this one. It has no distance if either grid has lost or
    /// split a conductor.
    fn distance_from(&self, other: &Self, problem: &dyn Problem) -> Result<Option<Norms>, Error> {
        if problem.is_field() {
            return self.solution.distance_from(&other.solution).map(Some);
        }
        let (a, b, len) = (&self.value, &other.value, self.value.len());
        let gap = |j: usize, k: usize| (a[j][k] - b[j][k]) / (problem.unit(j) * problem.unit(k));
        Ok((len == b.len()).then(|| Norms::of(Matrix::from_fn(len, len, gap).as_slice())))
    }

    fn orders_from(&self, coarse: &Self, finest: f64) -> Option<[f64; 2]> {
        let (before, after) = coarse.error.zip(self.error)?;
        let orders = [(before.max, after.max), (before.rms, after.rms)]
            .map(|(before, after)| order((coarse.h(), before), (self.h(), after), finest));
        (orders[0] + orders[1]).is_finite().then_some(orders)
    }

    fn estimate(&self, finest: f64, [of_max, of_rms]: [f64; 2]) -> Option<Norms> {
        let Norms { max, rms } = self.error?;
        let rms = error(self.h(), rms, finest, of_rms);
        Some(Norms { max: error(self.h(), max, finest, of_max).max(rms), rms })
    }
}
