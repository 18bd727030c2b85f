//! Solving on one grid, or on finer and finer ones until the estimated error is small enough.

use std::sync::Arc;

use nalgebra::DMatrix;

use crate::discretisation::Discretisation;
use crate::estimate::{History, LEAST_RATIO};
use crate::{Error, Norms, Scheme, Settings, Solution, Surface, Verdict};

/// Rounding in the sums keeps any tolerance below this out of reach.
const LEAST_TOLERANCE: f64 = 1e-13;
/// The solver's tolerance, over the one wanted. Slender bodies magnify a residual.
const SOLVER_SHARE: f64 = 1e-2;
/// The most points on a first grid that is chosen for the user.
const FIRST_POINTS: f64 = 20e3;

/// How finely to solve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resolution {
    h: Option<f64>,
    tolerance: Option<f64>,
    max_points: usize,
}

impl Resolution {
    /// The most points that refinement goes to, unless [`Resolution::max_points`] says otherwise.
    pub const DEFAULT_MAX_POINTS: usize = 4_000_000;

    /// One grid of spacing `h`, and no estimate.
    pub fn spacing(h: f64) -> Self {
        Self { h: Some(h), tolerance: None, max_points: Self::DEFAULT_MAX_POINTS }
    }

    /// Finer grids, until the estimated relative error is within `tolerance`.
    pub fn tolerance(tolerance: f64) -> Self {
        Self { h: None, tolerance: Some(tolerance), max_points: Self::DEFAULT_MAX_POINTS }
    }

    /// Whichever of the two are given, or else the `usual` tolerance. With both, `h` is the first grid.
    pub fn either(h: Option<f64>, tolerance: Option<f64>, usual: f64) -> Self {
        Self { h, tolerance: tolerance.or(h.is_none().then_some(usual)), ..Self::tolerance(usual) }
    }

    /// The same, with another budget for refinement.
    pub fn max_points(self, max_points: usize) -> Self {
        Self { max_points, ..self }
    }
}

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
}

impl<T> Outcome<T> {
    pub(crate) fn new(value: T, solutions: Vec<Solution>) -> Self {
        let mut verdict = Verdict { converged: true, estimate: None, warnings: Vec::new() };
        for Verdict { converged, warnings, .. } in solutions.iter().map(Solution::verdict) {
            verdict.converged &= converged;
            let new: Vec<String> =
                warnings.iter().filter(|w| !verdict.warnings.contains(w)).cloned().collect();
            verdict.warnings.extend(new);
        }
        Self { value, verdict, solutions }
    }

    fn fail(mut self, warning: String) -> Self {
        self.verdict.converged = false;
        self.verdict.warnings.push(warning);
        self
    }
}

/// Something that can be solved on any grid.
pub(crate) trait Problem {
    type Value;
    /// Whether `change` compares whole fields.
    const IS_FIELD: bool = false;

    fn surface(&self) -> &Surface;

    /// `coarse` has the solutions of the grid before, if there was one, to start from.
    fn solve_on(
        &self,
        grid: &Arc<Discretisation>,
        coarse: &[Solution],
    ) -> Result<Outcome<Self::Value>, Error>;

    /// The relative change of the result from one grid to the next.
    fn change(coarse: &Outcome<Self::Value>, fine: &Outcome<Self::Value>) -> Result<f64, Error>;
}

/// |`change`|/|`size`|, where no change of nothing is none.
pub(crate) fn relative(change: Norms, size: Norms) -> f64 {
    if change.rms == 0.0 { 0.0 } else { change.rms / size.rms.max(change.rms) }
}

/// The largest change of an entry, relative to the diagonal entries of its row and its column. None
/// of those counts as less than a tenth of the largest. A change of shape is a total one.
pub(crate) fn matrix_change(coarse: &DMatrix<f64>, fine: &DMatrix<f64>) -> f64 {
    if coarse.shape() != fine.shape() {
        return 1.0;
    }
    let scales = fine.diagonal().map(|entry| entry.max(fine.amax() / 10.0).sqrt());
    (fine - coarse).component_div(&(&scales * scales.transpose())).amax()
}

pub(crate) fn solve<P: Problem>(
    problem: &P,
    resolution: Resolution,
    settings: &Settings,
) -> Result<Outcome<P::Value>, Error> {
    settings.scheme.check_smoothed()?;
    let (surface, mut settings) = (problem.surface(), settings.clone());
    let tolerance = match resolution {
        Resolution { h: Some(h), tolerance: None, .. } => {
            return problem.solve_on(&Discretisation::new(surface, h, &settings)?, &[]);
        }
        Resolution { tolerance: Some(tolerance), .. } if tolerance > 0.0 && tolerance < 1.0 => {
            tolerance
        }
        Resolution { tolerance, .. } => {
            let given = tolerance.unwrap_or(f64::NAN);
            return Err(Error::Invalid(format!(
                "the tolerance must be above 0 and below 1, not {given:?}"
            )));
        }
    };
    settings.check_alone("refining to a tolerance, rather than a given h,")?;
    if settings.scheme.delta.is_some_and(|rule| !rule.shrinks()) {
        let cause = "a tolerance needs a δ that shrinks with h, such as 3h: refining would not show its error";
        return Err(Error::Invalid(cause.into()));
    }
    if settings.solver_tolerance.is_none() {
        let loosest = settings.sum_tolerance.unwrap_or(0.0).max(LEAST_TOLERANCE);
        settings.solver_tolerance = Some((SOLVER_SHARE * tolerance).min(1e-5).max(loosest));
    }
    let survey = surface.survey()?;
    let finest = survey.spacing_for(resolution.max_points.max(1) as f64);
    // Coarse enough to cost little, and fine enough to say something of the last grid.
    let suited = (survey.feature / 2.5 * (tolerance / 1e-3).min(1.0).powf(1.0 / 12.0))
        .max(survey.spacing_for(FIRST_POINTS));
    let mut h = resolution.h.unwrap_or(suited.max(2.0 * finest).min(survey.coarsest_spacing));

    let grid = Discretisation::new(surface, h, &settings)?;
    // What the solver and the sum leave may be the same on every grid, and so never show.
    let floor = grid.tolerances.solver.max(grid.tolerances.sum / 4.0);
    let (mut best, mut history) = (
        problem.solve_on(&grid, &[])?,
        History::new(P::IS_FIELD, settings.scheme == Scheme::default()),
    );
    drop(grid);
    let obstacle = loop {
        let (is_within, is_credible) =
            (|limit| history.estimate().is_some_and(|e| e <= limit), history.is_credible());
        if !best.verdict.converged || (is_credible && floor <= tolerance && is_within(tolerance)) {
            return Ok(best);
        } else if is_credible && is_within(floor) {
            break "the solver's tolerance, the sum's, or rounding allows no better".into();
        } else if history.has_stalled() {
            break "finer grids do not lower the error; look for a corner, or data that is not smooth".into();
        }
        let next = (h / history.next_ratio(tolerance.max(floor))).max(finest);
        if h / next < 0.999 * LEAST_RATIO {
            break format!(
                "a finer grid would pass the budget of {} points; raise it, or loosen the tolerance",
                resolution.max_points
            );
        }
        let attempt = Discretisation::new(surface, next, &settings).and_then(|grid| {
            Ok((problem.solve_on(&grid, &best.solutions)?, grid.least_feature().size / next))
        });
        let (fine, cells) = match attempt {
            Err(cause @ Error::Memory { .. }) => {
                break format!("the next grid does not fit in memory ({cause})");
            }
            other => other?,
        };
        history.push(h / next, P::change(&best, &fine)?, cells);
        (best, h) = (fine, next);
        best.verdict.estimate = history.estimate().map(|estimate| estimate.max(floor / 30.0));
    };
    Ok(best.fail(format!("the tolerance {tolerance:.1e} was not reached: {obstacle}")))
}
