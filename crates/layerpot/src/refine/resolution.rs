//! How finely to solve.

use super::outcome::Outcome;
use super::problem::{Matrix, Problem};
use super::refiner::Refiner;
use crate::diagnostics::{Detail, Details, Error, NOTABLE_ERROR, Warning};
use crate::grid::Grid;
use crate::settings::Settings;

/// How finely to solve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resolution {
    h: Option<f64>,
    pub(crate) tolerance: Option<f64>,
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

    /// The spacing `h` or the `tolerance`, whichever is given. With both, `h` is the first grid.
    /// With neither, the tolerance is the `usual` one.
    pub fn either(h: Option<f64>, tolerance: Option<f64>, usual: f64) -> Self {
        Self { h, tolerance: tolerance.or(h.is_none().then_some(usual)), ..Self::tolerance(usual) }
    }

    /// The same, with another limit on the points of every grid that a tolerance leads to.
    pub fn max_points(self, max_points: usize) -> Self {
        Self { max_points, ..self }
    }

    pub(crate) fn solve(
        self,
        problem: &dyn Problem,
        settings: &Settings,
    ) -> Result<Outcome<Matrix>, Error> {
        settings.scheme.check_smoothed()?;
        let mut outcome = match (self.h, self.tolerance) {
            (Some(h), None) => solve_once(problem, h, settings)?,
            (first, tolerance) => {
                let tolerance = tolerance.unwrap_or(f64::NAN);
                Refiner::new(problem, tolerance, self.max_points, settings)?.run(first)?
            }
        };
        outcome.row_scales = problem.row_scales(&outcome.value);
        problem.review(&mut outcome, self.tolerance).map(|()| outcome)
    }
}

fn solve_once(
    problem: &dyn Problem,
    h: f64,
    settings: &Settings,
) -> Result<Outcome<Matrix>, Error> {
    let grid = Grid::new(problem.surface(), h, settings)?;
    let mut outcome = problem.solve_on(&grid, &[])?;
    let in_s = problem.is_in_s(settings)?;
    let mut warnings = grid.warnings(in_s)?;
    // One feature of the surface is enough to name.
    let is_named = warnings.iter().any(|warning| matches!(warning, Warning::Unresolved { .. }));
    let is_news = |detail: &Detail| !(is_named && detail.is_feature());
    let details: Details = problem
        .details(None)?
        .into_iter()
        .filter_map(|own| own.for_rows(in_s))
        .filter(is_news)
        .collect();
    let unresolved =
        details.least_that_matters(NOTABLE_ERROR).filter(|detail| detail.spacing() < h);
    warnings.extend(unresolved.map(|detail| Warning::Unresolved { h, detail }));
    outcome.warn(warnings);
    Ok(outcome)
}
