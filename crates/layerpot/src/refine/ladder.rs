//! Solving on finer and finer grids: what each one shows, and when to stop.

use std::sync::Arc;
use std::time::Instant;

use layerpot_geometry::{Body, Feature};

use super::budget::Budget;
use super::estimate::History;
use super::extrapolation::Extrapolation;
use super::outcome::Outcome;
use super::problem::Problem;
use super::step::Step;
use crate::error::Error;
use crate::grid::Grid;
use crate::settings::Settings;
use crate::surface::Survey;
use crate::warnings::{Attempt, Detail, Details, Obstacle, Warning};

/// Rounding in the sums keeps any tolerance below this out of reach.
const LEAST_TOLERANCE: f64 = 1e-13;
/// The solver gets this share of the tolerance, since slender bodies magnify a residual.
const SOLVER_SHARE: f64 = 1e-2;
/// The solver's tolerance is no looser than this, for a problem of the usual sensitivity.
const LOOSEST_SOLVER: f64 = 1e-5;
/// The share of the tolerance that unresolved details may use up. A grid that leaves no more than
/// this *sees* the problem.
const UNRESOLVED_SHARE: f64 = 0.5;
/// Details that together do less than this share of the tolerance do not lower the trusted order.
const NEGLIGIBLE_SHARE: f64 = 0.02;
/// The error of a sum is at most about this share of the sum's tolerance.
const SUM_ERROR: f64 = 0.25;
/// No estimate is below this share of the solver's tolerance, which is its usual error.
const SOLVER_ERROR: f64 = 1.0 / 30.0;

/// A problem, with all that is known of it before the first solve.
pub(super) struct Ladder<'a, P> {
    problem: &'a P,
    survey: &'a Survey,
    tolerance: f64,
    budget: Budget<'a>,
    at_edges: Option<Extrapolation>,
}

/// A result on one grid.
struct Rung<T> {
    grid: Arc<Grid>,
    outcome: Outcome<T>,
    /// Its value, extrapolated from the grid before. It has no solutions.
    limit: Option<Outcome<T>>,
    details: Details,
    /// The smallest feature that the grid shows.
    least: Option<Feature>,
}

impl<T> Rung<T> {
    /// Its grid, on which work began at `start`.
    fn attempt(&self, start: Instant, change: Option<f64>) -> Attempt {
        let (h, seconds) = (self.grid.quadrature().h(), start.elapsed().as_secs_f64());
        Attempt { h, points: self.grid.measures().points, seconds, change }
    }
}

impl<'a, P: Problem> Ladder<'a, P> {
    pub fn new(
        problem: &'a P,
        tolerance: f64,
        budget: usize,
        settings: &Settings,
    ) -> Result<Self, Error> {
        if !(tolerance > 0.0 && tolerance < 1.0) {
            return Err(Error::Invalid(format!(
                "the tolerance must be above 0 and below 1, not {tolerance:?}"
            )));
        }
        if settings.scheme.delta.is_some_and(|delta| !delta.shrinks()) {
            let cause = "a tolerance needs a δ that shrinks with h, such as 3h: refining would not \
                         show its error";
            return Err(Error::Invalid(cause.into()));
        }
        let mut settings = settings.clone();
        let tightest = settings.sum_tolerance.unwrap_or(0.0).max(LEAST_TOLERANCE);
        let wanted = (SOLVER_SHARE * tolerance).min(LOOSEST_SOLVER) / problem.sensitivity();
        settings.solver_tolerance.get_or_insert(wanted.max(tightest));
        let surface = problem.surface();
        let (survey, at_edges) = (surface.survey()?, Extrapolation::on(surface));
        let budget = Budget { surface, survey, settings, points: budget };
        Ok(Self { problem, survey, tolerance, budget, at_edges })
    }

    /// Refines until the tolerance is met or cannot be. `first` is the user's first spacing.
    pub fn climb(&self, first: Option<f64>) -> Result<Outcome<P::Value>, Error> {
        let details = self.details(self.survey.pilot_features(), None)?;
        let limit = details.least_that_matters(self.allowed_harm());
        let seeing = limit.map_or(f64::INFINITY, |detail| detail.spacing());
        let too_small = limit.and_then(|detail| self.budget.obstacle_in(detail));
        let start = Instant::now();
        let grid = match first {
            Some(h) => self.budget.given_grid(h)?,
            None if too_small.is_some() => self.budget.rough_grid()?,
            None => self.budget.first_grid(self.tolerance, seeing)?,
        };
        let mut rung = self.solve_on(grid, None)?;
        let mut grids = vec![rung.attempt(start, None)];
        let obstacle = match too_small {
            None => self.refine(&mut rung, seeing, &mut grids)?,
            hopeless => hopeless,
        };
        rung.outcome.verdict.grids = grids;
        self.conclude(rung, obstacle)
    }

    /// Replaces `rung` with finer ones, and adds each to `grids`. Returns what stopped that, if the
    /// tolerance is not met.
    fn refine(
        &self,
        rung: &mut Rung<P::Value>,
        seeing: f64,
        grids: &mut Vec<Attempt>,
    ) -> Result<Option<Obstacle>, Error> {
        // What the solver and the sum leave may be the same on every grid, and so never show.
        let floor = rung.grid.solver_tolerance().max(SUM_ERROR * rung.grid.sum_tolerance());
        let mut history = History::new(P::IS_FIELD, self.at_edges);
        loop {
            let h = rung.grid.quadrature().h();
            let is_within = |limit: f64| history.credible_estimate().is_some_and(|e| e <= limit);
            let is_seeing = rung.details.unresolved_harm(h) <= self.allowed_harm();
            if !rung.outcome.verdict.converged {
                // On a grid that does not see the problem, the solver may fail through no fault.
                if is_seeing {
                    return Ok(None);
                }
            } else if floor <= self.tolerance && is_within(self.tolerance) {
                return Ok(None);
            } else if is_within(floor) {
                return Ok(Some(Obstacle::Floor));
            } else if history.has_stalled() {
                return Ok(Some(Obstacle::Stall(rung.grid.unresolved_feature(rung.least)?)));
            }

            let ratio = history.next_ratio(self.tolerance.max(floor), self.budget.room(&rung.grid));
            let Some(next) = self.budget.next_spacing(&rung.grid, ratio, seeing) else {
                let more = history.ratio_needed(self.tolerance).map(|ratio| ratio * ratio);
                let needed = more.map(|more| more * rung.grid.measures().points as f64);
                return Ok(Some(Obstacle::Budget { budget: self.budget.points, needed }));
            };
            let start = Instant::now();
            let grid = self.budget.grid(next);
            let mut finer = match grid.and_then(|grid| self.solve_on(grid, Some(rung))) {
                Err(Error::Memory { needed, available, .. }) => {
                    return Ok(Some(Obstacle::Memory { needed, available }));
                }
                other => other?,
            };
            let step = self.step(rung, &finer)?;
            grids.push(finer.attempt(start, Some(step.change)));
            history.push(step);
            finer.outcome.verdict.estimate =
                history.estimate().map(|e| e.max(SOLVER_ERROR * floor));
            *rung = finer;
        }
    }

    fn solve_on(
        &self,
        grid: Arc<Grid>,
        coarse: Option<&Rung<P::Value>>,
    ) -> Result<Rung<P::Value>, Error> {
        let guesses = coarse.map_or(&[][..], |rung| &rung.outcome.solutions);
        let outcome = self.problem.solve_on(&grid, guesses)?;
        let features = grid.features()?;
        let details = self.details(&features.small, Some(&outcome))?;
        let limit = coarse.and_then(|coarse| self.extrapolated(coarse, &outcome.value, &grid));
        Ok(Rung { grid, outcome, limit, details, least: features.least })
    }

    /// Richardson's limit of some numbers, from the `coarse` grid and the `value` on a `fine` one.
    fn extrapolated(
        &self,
        coarse: &Rung<P::Value>,
        value: &P::Value,
        fine: &Grid,
    ) -> Option<Outcome<P::Value>> {
        let factor = self.at_edges?.factor(coarse.grid.quadrature().h() / fine.quadrature().h());
        let (mut before, mut limit) = (coarse.outcome.value.clone(), value.clone());
        let (before, numbers) = (P::numbers(&mut before), P::numbers(&mut limit));
        if P::IS_FIELD || before.len() != numbers.len() {
            return None;
        }
        numbers.into_iter().zip(before).for_each(|(x, before)| *x += factor * (*x - *before));
        Some(Outcome::new(limit, Vec::new()))
    }

    fn step(&self, coarse: &Rung<P::Value>, fine: &Rung<P::Value>) -> Result<Step, Error> {
        let h = fine.grid.quadrature().h();
        let detail = fine.details.least_that_matters(NEGLIGIBLE_SHARE * self.tolerance);
        let sizes = detail.map(|d| d.size()).into_iter().chain(fine.least.map(|f| f.size));
        let miscount = f64::from(fine.grid.miscount()?.is_some());
        let unresolved = fine.details.unresolved_harm(h).max(miscount);
        let limits = coarse.limit.as_ref().zip(fine.limit.as_ref());
        Ok(Step {
            ratio: coarse.grid.quadrature().h() / h,
            change: self.problem.change(&coarse.outcome, &fine.outcome)?,
            drift: limits.map(|(coarse, fine)| self.problem.change(coarse, fine)).transpose()?,
            cells: sizes.fold(f64::INFINITY, f64::min) / h,
            unresolved,
            is_seeing: unresolved <= self.allowed_harm(),
        })
    }

    /// All details: the features `seen` on a grid, those that a grid may pass over, the bodies, and
    /// the problem's own.
    fn details(
        &self,
        seen: &[Feature],
        found: Option<&Outcome<P::Value>>,
    ) -> Result<Details, Error> {
        // The column rule loses no body, so a speck does no more harm than its share of the area.
        let of_body = |body: &Body| match self.at_edges {
            Some(_) => {
                Detail::of_body(body).with_harm((body.radius / self.survey.radius()).powi(2))
            }
            None => Detail::of_body(body),
        };
        let features = seen.iter().chain(self.survey.hidden_features());
        Ok((features.map(|feature| Detail::of_feature(feature, self.survey.area())))
            .chain(self.survey.bodies().map(of_body))
            .chain(self.problem.details(found)?)
            .collect())
    }

    fn allowed_harm(&self) -> f64 {
        UNRESOLVED_SHARE * self.tolerance
    }

    /// The last result, with its warnings.
    fn conclude(
        &self,
        Rung { grid, mut outcome, limit, least, .. }: Rung<P::Value>,
        obstacle: Option<Obstacle>,
    ) -> Result<Outcome<P::Value>, Error> {
        outcome.value = limit.map_or(outcome.value, |limit| limit.value);
        let mut warnings = grid.surface_warnings(least)?;
        if obstacle.is_none() && outcome.verdict.converged {
            // The estimate has allowed for all that is unresolved. A corner is still worth knowing.
            warnings
                .retain(|w| matches!(w, Warning::Unresolved { detail, .. } if detail.is_corner()));
        }
        outcome.warn(warnings.into_iter().chain(grid.setting_warnings()));
        if let Some(obstacle) = obstacle {
            outcome.fail(Warning::Missed { tolerance: self.tolerance, obstacle });
        }
        Ok(outcome)
    }
}
