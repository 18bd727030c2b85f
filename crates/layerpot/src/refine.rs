//! Solving on one grid, or on finer and finer ones until the estimated error is small enough.

mod estimate;
mod ladder;

use std::sync::Arc;

use nalgebra::DMatrix;

use self::ladder::Ladder;
use crate::details::{Detail, DetailKind, Details};
use crate::discretisation::Discretisation;
use crate::warning::Warning;
use crate::{Error, Norms, Settings, Solution, Surface, Verdict};

/// No diagonal entry of a matrix counts as less than this share of the largest. An entry that is
/// exactly zero, like the moment of a turning sphere, has no relative error.
const LEAST_ENTRY: f64 = 1e-3;
/// On a given grid, unresolved data or charges bring a warning if they may do this much harm.
const NOTABLE_HARM: f64 = 1e-2;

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

    pub(crate) fn has_tolerance(&self) -> bool {
        self.tolerance.is_some()
    }

    /// The same, with another limit on the points of every grid that a tolerance leads to.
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

    /// Adds warnings that hold for every solution.
    fn warn(&mut self, warnings: impl IntoIterator<Item = Warning>) {
        let warnings = Vec::from_iter(warnings);
        let verdicts = self.solutions.iter_mut().map(|solution| &mut solution.verdict);
        verdicts.chain([&mut self.verdict]).for_each(|verdict| verdict.warn(warnings.clone()));
    }
}

/// Something that can be solved on any grid.
pub(crate) trait Problem {
    type Value;
    /// Whether `change` compares whole fields.
    const IS_FIELD: bool = false;

    fn surface(&self) -> &Surface;

    /// What a grid must resolve in this problem, beyond what it must in any problem on the surface.
    /// Harm is relative to the result: to the one `found`, or else to a guess at its size.
    fn details(&self, _found: Option<&Outcome<Self::Value>>) -> Result<Vec<Detail>, Error> {
        Ok(Vec::new())
    }

    /// `coarse` has the solutions of the grid before, if there was one, to start from.
    fn solve_on(
        &self,
        grid: &Arc<Discretisation>,
        coarse: &[Solution],
    ) -> Result<Outcome<Self::Value>, Error>;

    /// The relative change of the result from one grid to the next.
    fn change(coarse: &Outcome<Self::Value>, fine: &Outcome<Self::Value>) -> Result<f64, Error>;
}

/// |`change`|/|`size`|, but at most 1. It is zero if both are zero.
pub(crate) fn relative(change: Norms, size: Norms) -> f64 {
    if change.rms == 0.0 { 0.0 } else { change.rms / size.rms.max(change.rms) }
}

/// The largest change of an entry, relative to the diagonal entries of its row and its column.
/// Matrices of different shapes have a change of 1.
pub(crate) fn matrix_change(coarse: &DMatrix<f64>, fine: &DMatrix<f64>) -> f64 {
    if coarse.shape() != fine.shape() {
        return 1.0;
    }
    let scales = fine.diagonal().map(|entry| entry.max(LEAST_ENTRY * fine.amax()).sqrt());
    (fine - coarse).component_div(&(&scales * scales.transpose())).amax()
}

pub(crate) fn solve<P: Problem>(
    problem: &P,
    resolution: Resolution,
    settings: &Settings,
) -> Result<Outcome<P::Value>, Error> {
    settings.scheme.check_smoothed()?;
    match resolution {
        Resolution { h: Some(h), tolerance: None, .. } => solve_once(problem, h, settings),
        Resolution { h, tolerance, max_points } => {
            Ladder::new(problem, tolerance.unwrap_or(f64::NAN), max_points, settings)?.climb(h)
        }
    }
}

fn solve_once<P: Problem>(
    problem: &P,
    h: f64,
    settings: &Settings,
) -> Result<Outcome<P::Value>, Error> {
    let grid = Discretisation::new(problem.surface(), h, settings)?;
    let mut outcome = problem.solve_on(&grid, &[])?;
    // The grid's own warnings cover the surface.
    let is_of_data = |detail: &Detail| !matches!(detail.kind, DetailKind::Feature(_));
    let details: Details = problem.details(None)?.into_iter().filter(is_of_data).collect();
    let unresolved = details.least_that_matters(NOTABLE_HARM).filter(|detail| detail.spacing() < h);
    outcome.warn(grid.warnings()?);
    outcome.warn(unresolved.map(|detail| Warning::Unresolved { h, detail }));
    Ok(outcome)
}
