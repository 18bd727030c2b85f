//! Solving on finer and finer grids: which one is next, and when to stop.
//!
//! Refinement aims at the tolerance. Once that is seen to be out of reach, it says so and heads for
//! the finest grid that the budget allows.

use std::sync::Arc;
use std::time::Instant;

use super::budget::Budget;
use super::measure::Measurer;
use super::outcome::Outcome;
use super::problem::Problem;
use super::rung::{LOOSEST_SOLVER, Rung, SOLVER_SHARE, Trail, floor_of};
use crate::error::Error;
use crate::grid::Grid;
use crate::settings::Settings;
use crate::solution::{Lineage, Solution};
use crate::warnings::{Detail, Details, NO_DIGITS, Obstacle, Warning};

/// Rounding in the sums keeps any tolerance below this out of reach.
const LEAST_TOLERANCE: f64 = 1e-13;
/// Refinement ends when the solver has failed on so many grids in a row, where finer ones would
/// resolve nothing more.
const MOST_FAILURES: usize = 3;
/// A detail that no grid resolves leaves an error that the solver need not go far below. Its
/// tolerance is then its usual share of that error, up to this. On thin plates, gaps and hairs that
/// moves a result by under 1e-3, and saves from a quarter to four fifths of the time.
const LOOSEST_IF_HOPELESS: f64 = 1e-3;
/// Such a detail can also make the system nearly singular. A solve then gets this many times the
/// iterations of the last one, or else the second number.
const ITERATIONS_IF_HOPELESS: (usize, usize) = (3, 40);
/// Errors do not fall as a power of h across a detail that is being resolved. So a result is not
/// extrapolated from a grid whose unresolved details may do this much harm.
const TOO_ROUGH_TO_EXTRAPOLATE: f64 = 0.1;

/// A problem, with all that is known of it before the first solve.
pub(super) struct Ladder<'a, P> {
    measurer: Measurer<'a, P>,
    tolerance: f64,
    budget: Budget<'a>,
    /// The user's settings. Those of the budget have the choices for the next grid.
    settings: &'a Settings,
    /// Whether the solver, the sum or rounding leaves an error above the tolerance on any grid.
    is_below_floor: bool,
    /// Whether the user has been told that the tolerance is out of reach.
    has_warned: bool,
    /// Whether the rest of the grids only lead to the finest.
    is_hopeless: bool,
}

impl<'a, P: Problem> Ladder<'a, P> {
    pub fn new(
        problem: &'a P,
        tolerance: f64,
        budget: usize,
        settings: &'a Settings,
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
        let mut chosen = settings.clone();
        let tightest = settings.sum_tolerance.unwrap_or(0.0).max(LEAST_TOLERANCE);
        let wanted = (SOLVER_SHARE * tolerance).min(LOOSEST_SOLVER) / problem.sensitivity();
        chosen.solver_tolerance.get_or_insert(wanted.max(tightest));
        Ok(Self {
            measurer: Measurer::new(problem, tolerance)?,
            tolerance,
            budget: Budget::new(problem.surface(), chosen, budget)?,
            settings,
            is_below_floor: false,
            has_warned: false,
            is_hopeless: false,
        })
    }

    /// Refines until the tolerance is met, or the budget is spent. `first` is the user's first spacing.
    pub fn climb(mut self, first: Option<f64>) -> Result<Outcome<P::Value>, Error> {
        let details = self.measurer.expected_details()?;
        let seeing = self.seeing(&details);
        let start = Instant::now();
        let grid = match first {
            Some(h) => self.budget.given_grid(h)?,
            None => self.budget.first_grid(self.tolerance, seeing)?,
        };
        self.is_below_floor = floor_of(&grid) > self.tolerance;
        if let Some(obstacle) = self.too_small(&details, &grid) {
            self.give_up(obstacle);
        } else if self.is_below_floor {
            self.warn_early(Obstacle::Floor);
        }
        let first = self.measurer.solve_on(grid, None)?;
        let mut trail = Trail::new(first, start, self.measurer.history());
        let obstacle = self.refine(&mut trail, seeing)?;
        self.conclude(trail, obstacle)
    }

    /// Adds finer grids to the `trail`. Returns what stopped that, if the tolerance is not met.
    fn refine(
        &mut self,
        trail: &mut Trail<P::Value>,
        mut seeing: f64,
    ) -> Result<Option<Obstacle>, Error> {
        loop {
            let (floor, estimate) = (trail.best.floor(), trail.history.credible_estimate());
            if estimate.is_some_and(|estimate| estimate <= floor.max(self.tolerance)) {
                return Ok((floor > self.tolerance).then_some(Obstacle::Floor));
            } else if self.solver_is_beaten(trail, seeing) {
                return Ok(Some(Obstacle::Solver(self.unresolved(&trail.best))));
            } else if estimate.is_some() {
                // Harms are now measured against a result that can be believed.
                seeing = self.seeing(&trail.best.details);
            }
            let Some(next) = self.next_spacing(trail, seeing)? else {
                return self.obstacle(trail).map(Some);
            };
            if self.is_hopeless && trail.best.is_sound() {
                self.ease_solver(&trail.best, &trail.last);
            }
            let start = Instant::now();
            let grid = self.budget.grid(next);
            match grid.and_then(|grid| self.measurer.solve_on(grid, trail.sound())) {
                Err(Error::Memory { needed, available, .. }) => {
                    self.budget.fit_memory(next, needed, available);
                }
                finer => {
                    let finer = finer?;
                    let coarse = trail.sound().filter(|_| finer.is_sound());
                    let step = coarse.map(|coarse| self.measurer.step(coarse, &finer));
                    trail.push(finer, start, step.transpose()?);
                }
            }
        }
    }

    /// The spacing of the next grid, if the budget has room for one.
    fn next_spacing(&mut self, trail: &Trail<P::Value>, seeing: f64) -> Result<Option<f64>, Error> {
        let Trail { best, history, last, failures, .. } = trail;
        let (aim, room) = (self.tolerance.max(best.floor()), self.budget.room(last));
        if *failures > 0 {
            return Ok(self.budget.after_failure(last, seeing));
        }
        let is_too_small = || self.too_small(&best.details, last).is_some();
        if !self.is_hopeless
            && self.budget.towards_finest(last).is_some()
            && history.credible_estimate().is_some()
            && (is_too_small() || history.has_stalled() || history.cannot_reach(aim, room))
        {
            self.give_up(self.obstacle(trail)?);
        }
        Ok(match self.is_hopeless {
            true => self.budget.towards_finest(last),
            false => self.budget.next_spacing(last, history.next_ratio(aim, room), seeing),
        })
    }

    /// Whether the solver has failed, and finer grids are not worth trying.
    fn solver_is_beaten(&self, trail: &Trail<P::Value>, seeing: f64) -> bool {
        // On a grid that does not see the problem, the solver may fail through no fault.
        let will_see = !self.is_hopeless && seeing < trail.last.quadrature().h();
        let most = if self.is_hopeless && trail.best.is_sound() { 1 } else { MOST_FAILURES };
        trail.failures >= most && !will_see
    }

    /// The largest spacing that resolves all these details that matter.
    fn seeing(&self, details: &Details) -> f64 {
        self.measurer.least_that_matters(details).map_or(f64::INFINITY, |detail| detail.spacing())
    }

    /// The smallest detail that matters to a result, if its grid does not resolve that.
    fn unresolved(&self, rung: &Rung<P::Value>) -> Option<Detail> {
        self.measurer.least_that_matters(&rung.details).filter(|least| least.spacing() < rung.h())
    }

    /// The obstacle that a detail is, if it matters and no grid within the budget resolves it.
    fn too_small(&self, details: &Details, grid: &Grid) -> Option<Obstacle> {
        self.budget.obstacle_in(self.measurer.least_that_matters(details)?, grid)
    }

    /// What keeps these grids from the tolerance.
    fn obstacle(&self, trail: &Trail<P::Value>) -> Result<Obstacle, Error> {
        let Trail { best, history, last, failures, .. } = trail;
        Ok(if let Some(too_small) = self.too_small(&best.details, last) {
            too_small
        } else if *failures > 0 {
            Obstacle::Solver(self.unresolved(best))
        } else if self.is_below_floor {
            Obstacle::Floor
        } else if history.has_stalled() {
            Obstacle::Stall(best.grid.unresolved_feature(best.least)?)
        } else {
            let to_see = best.h() / self.seeing(&best.details);
            self.budget.obstacle(last, history.ratio_needed(self.tolerance).map(|r| r.max(to_see)))
        })
    }

    fn warn_early(&mut self, obstacle: Obstacle) {
        if !std::mem::replace(&mut self.has_warned, true) {
            self.settings
                .observer
                .warn(Warning::OutOfReach { tolerance: self.tolerance, obstacle });
        }
    }

    fn give_up(&mut self, obstacle: Obstacle) {
        self.warn_early(obstacle);
        self.is_hopeless = true;
    }

    /// Spares the solver the work that the details which no grid resolves would waste.
    fn ease_solver(&mut self, best: &Rung<P::Value>, last: &Grid) {
        let harm = best.details.unresolved_harm(last.quadrature().h() / self.budget.room(last));
        let chosen = &mut self.budget.settings;
        if self.settings.solver_tolerance.is_none() {
            let eased = (SOLVER_SHARE * harm).min(LOOSEST_IF_HOPELESS);
            chosen.solver_tolerance = chosen.solver_tolerance.map(|usual| usual.max(eased));
        }
        let taken = best.outcome.solutions.iter().map(|own| own.report().iterations()).max();
        let (times, least) = ITERATIONS_IF_HOPELESS;
        let most = (times * taken.unwrap_or(0)).max(least);
        chosen.max_iterations = self.settings.max_iterations.min(most);
    }

    /// The best result, with its warnings.
    fn conclude(
        &self,
        Trail { best, coarser, history, attempts, .. }: Trail<P::Value>,
        obstacle: Option<Obstacle>,
    ) -> Result<Outcome<P::Value>, Error> {
        let unresolved: Arc<[Detail]> = best.details.unresolved(best.h()).collect();
        let Rung { grid, mut outcome, limit, least, details } = best;
        outcome.verdict.grids = attempts;
        let harm_before = |before: &Vec<Solution>| details.unresolved_harm(before[0].measures().h);
        let is_rough = coarser.first().map_or(0.0, harm_before) > TOO_ROUGH_TO_EXTRAPOLATE;
        match limit {
            Some(_) if is_rough && obstacle.is_some() => {
                outcome.verdict.estimate.iter_mut().for_each(|e| *e += history.correction());
            }
            Some(limit) => outcome.value = limit.value,
            None => {}
        }
        // Solutions are numbered alike only on grids that show the same conductors.
        let (count, tolerance) = (outcome.solutions.len(), self.tolerance);
        for (k, solution) in outcome.solutions.iter_mut().enumerate() {
            let alike = coarser.iter().take_while(|solutions| solutions.len() == count);
            let coarser = alike.map(|solutions| solutions[k].clone()).collect();
            solution.set_lineage(Lineage { tolerance, coarser, unresolved: unresolved.clone() });
        }

        let mut warnings = grid.surface_warnings(least)?;
        if obstacle.is_none() && outcome.verdict.converged {
            // The estimate has allowed for all that is unresolved. A corner is still worth knowing.
            warnings
                .retain(|w| matches!(w, Warning::Unresolved { detail, .. } if detail.is_corner()));
        }
        outcome.warn(warnings.into_iter().chain(grid.setting_warnings()));
        if let Some(obstacle) = obstacle {
            outcome.fail(Warning::Missed { tolerance, obstacle });
            let has_digits = outcome.verdict.estimate.is_some_and(|estimate| estimate < NO_DIGITS);
            outcome.warn((!has_digits).then_some(Warning::NoDigits));
        }
        Ok(outcome)
    }
}
