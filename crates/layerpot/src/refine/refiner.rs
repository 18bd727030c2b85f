//! Solving on finer and finer grids: which one is next, and when to stop.
//!
//! Refinement aims at the tolerance. Once that is seen to be out of reach, it says so and heads for
//! the finest grid that the budget allows.

use std::sync::Arc;
use std::time::Instant;

use super::budget::Budget;
use super::measure::Measurer;
use super::outcome::Outcome;
use super::problem::{Matrix, Problem};
use super::stage::{LOOSEST_SOLVER, SOLVER_SHARE, Sequence, Stage, floor_of};
use crate::diagnostics::{Detail, Details, Error, NO_DIGITS, Obstacle, Refusal, Warning};
use crate::grid::Grid;
use crate::settings::Settings;
use crate::solution::{Lineage, Solution};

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
/// extrapolated from a grid whose unresolved details may cause this much error.
const TOO_ROUGH_TO_EXTRAPOLATE: f64 = 0.1;

/// A problem, with all that is known of it before the first solve.
pub(super) struct Refiner<'a> {
    measurer: Measurer<'a>,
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

impl<'a> Refiner<'a> {
    pub fn new(
        problem: &'a dyn Problem,
        tolerance: f64,
        budget: usize,
        settings: &'a Settings,
    ) -> Result<Self, Error> {
        if !(tolerance > 0.0 && tolerance < 1.0) {
            return Err(Refusal::Tolerance(tolerance).into());
        } else if settings.scheme.delta.is_some_and(|delta| !delta.shrinks()) {
            return Err(Refusal::FixedDelta.into());
        }
        let mut chosen = settings.clone();
        let tightest = settings.sum_tolerance.unwrap_or(0.0).max(LEAST_TOLERANCE);
        let wanted = (SOLVER_SHARE * tolerance).min(LOOSEST_SOLVER) / problem.sensitivity();
        chosen.solver_tolerance.get_or_insert(wanted.max(tightest));
        Ok(Self {
            measurer: Measurer {
                problem,
                survey: problem.surface().survey()?,
                tolerance,
                in_s: problem.is_in_s(settings)?,
            },
            tolerance,
            budget: Budget::new(problem.surface(), chosen, budget)?,
            settings,
            is_below_floor: false,
            has_warned: false,
            is_hopeless: false,
        })
    }

    /// Refines until the tolerance is met, or the budget is spent. `first` is the user's first spacing.
    pub fn run(mut self, first: Option<f64>) -> Result<Outcome<Matrix>, Error> {
        let (details, history) = (self.measurer.details(None, None)?, self.measurer.history());
        let resolving = self.resolving(&details);
        let wanted = history.first_spacing(self.measurer.survey, self.tolerance, resolving);
        let start = Instant::now();
        let grid = match first {
            Some(h) => self.budget.given_grid(h)?,
            None => self.budget.first_grid(wanted, resolving)?,
        };
        self.is_below_floor = floor_of(&grid) > self.tolerance;
        if let Some(obstacle) = self.too_small(&details, &grid) {
            self.give_up(obstacle);
        } else if self.is_below_floor {
            self.warn_early(Obstacle::Floor);
        }
        let first = self.measurer.solve_on(grid, None)?;
        let mut sequence = Sequence::new(first, start, history);
        let obstacle = self.refine(&mut sequence, resolving)?;
        self.conclude(sequence, obstacle)
    }

    /// Adds finer grids to the `sequence`. Returns what stopped that, if the tolerance is not met.
    fn refine(
        &mut self,
        sequence: &mut Sequence,
        mut resolving: f64,
    ) -> Result<Option<Obstacle>, Error> {
        loop {
            let (floor, estimate) = (sequence.best.floor(), sequence.history.credible_estimate());
            if estimate.is_some_and(|estimate| estimate <= floor.max(self.tolerance)) {
                return Ok((floor > self.tolerance).then_some(Obstacle::Floor));
            } else if self.solver_is_beaten(sequence, resolving) {
                return Ok(Some(Obstacle::Solver(self.unresolved(&sequence.best))));
            } else if estimate.is_some() {
                // Errors of details are now measured against a result that can be believed.
                resolving = self.resolving(&sequence.best.details);
            }
            let Some(next) = self.next_spacing(sequence, resolving)? else {
                return self.obstacle(sequence).map(Some);
            };
            if self.is_hopeless && sequence.best.is_sound() {
                self.ease_solver(&sequence.best, &sequence.last);
            }
            let start = Instant::now();
            let grid = self.budget.grid(next);
            match grid.and_then(|grid| self.measurer.solve_on(grid, sequence.sound())) {
                Err(Error::Memory { needed, available, .. }) => {
                    self.budget.fit_memory(next, needed, available);
                }
                finer => {
                    let finer = finer?;
                    let coarse = sequence.sound().filter(|_| finer.is_sound());
                    let step = coarse.map(|coarse| self.measurer.step(coarse, &finer));
                    sequence.push(finer, start, step.transpose()?);
                }
            }
        }
    }

    /// The spacing of the next grid, if the budget has room for one.
    fn next_spacing(&mut self, sequence: &Sequence, resolving: f64) -> Result<Option<f64>, Error> {
        let Sequence { best, history, last, failures, .. } = sequence;
        let (aim, room) = (self.tolerance.max(best.floor()), self.budget.room(last));
        if *failures > 0 {
            return Ok(self.budget.after_failure(last, resolving));
        }
        let is_too_small = || self.too_small(&best.details, last).is_some();
        if !self.is_hopeless
            && self.budget.towards_finest(last).is_some()
            && history.credible_estimate().is_some()
            && (is_too_small() || history.has_stalled() || history.cannot_reach(aim, room))
        {
            self.give_up(self.obstacle(sequence)?);
        }
        Ok(match self.is_hopeless {
            true => self.budget.towards_finest(last),
            false => self.budget.next_spacing(last, history.next_ratio(aim, room), resolving),
        })
    }

    /// Whether the solver has failed, and finer grids are not worth trying.
    fn solver_is_beaten(&self, sequence: &Sequence, resolving: f64) -> bool {
        // On a grid that does not resolve the problem, the solver may fail through no fault.
        let will_resolve = !self.is_hopeless && resolving < sequence.last.h();
        let most = if self.is_hopeless && sequence.best.is_sound() { 1 } else { MOST_FAILURES };
        sequence.failures >= most && !will_resolve
    }

    /// The largest spacing that resolves all these details that matter.
    fn resolving(&self, details: &Details) -> f64 {
        self.measurer.least_that_matters(details).map_or(f64::INFINITY, |detail| detail.spacing())
    }

    /// The smallest detail that matters to a result, if its grid does not resolve that.
    fn unresolved(&self, stage: &Stage) -> Option<Detail> {
        let least = self.measurer.least_that_matters(&stage.details);
        least.filter(|least| least.spacing() < stage.grid.h())
    }

    /// The obstacle that a detail is, if it matters and no grid within the budget resolves it.
    fn too_small(&self, details: &Details, grid: &Grid) -> Option<Obstacle> {
        self.budget.obstacle_in(self.measurer.least_that_matters(details)?, grid)
    }

    /// What keeps these grids from the tolerance.
    fn obstacle(&self, sequence: &Sequence) -> Result<Obstacle, Error> {
        let Sequence { best, history, last, failures, .. } = sequence;
        Ok(if let Some(too_small) = self.too_small(&best.details, last) {
            too_small
        } else if *failures > 0 {
            Obstacle::Solver(self.unresolved(best))
        } else if self.is_below_floor {
            Obstacle::Floor
        } else if history.has_stalled() {
            Obstacle::Stall(best.grid.unresolved_feature(best.least, self.measurer.in_s)?)
        } else {
            let to_resolve = best.grid.h() / self.resolving(&best.details);
            let ratio = history.ratio_needed(self.tolerance).map(|ratio| ratio.max(to_resolve));
            self.budget.obstacle(last, ratio)
        })
    }

    fn warn_early(&mut self, obstacle: Obstacle) {
        if !std::mem::replace(&mut self.has_warned, true) {
            let warning = Warning::OutOfReach { tolerance: self.tolerance, obstacle };
            self.settings.observer.warn(warning);
        }
    }

    fn give_up(&mut self, obstacle: Obstacle) {
        self.warn_early(obstacle);
        self.is_hopeless = true;
    }

    /// Spares the solver the work that the details which no grid resolves would waste.
    fn ease_solver(&mut self, best: &Stage, last: &Grid) {
        let error = best.details.unresolved_error(last.h() / self.budget.room(last));
        let chosen = &mut self.budget.settings;
        if self.settings.solver_tolerance.is_none() {
            let eased = (SOLVER_SHARE * error).min(LOOSEST_IF_HOPELESS);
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
        Sequence { best, coarser, history, attempts, .. }: Sequence,
        obstacle: Option<Obstacle>,
    ) -> Result<Outcome<Matrix>, Error> {
        let unresolved: Arc<[Detail]> = best.details.unresolved(best.grid.h()).collect();
        let Stage { grid, mut outcome, limit, least, details } = best;
        outcome.verdict.grids = attempts;
        let error_before =
            |before: &Vec<Solution>| details.unresolved_error(before[0].measures().h);
        let is_rough = coarser.first().map_or(0.0, error_before) > TOO_ROUGH_TO_EXTRAPOLATE;
        match limit {
            Some(_) if is_rough && obstacle.is_some() => {
                outcome.verdict.estimate.iter_mut().for_each(|e| *e += history.correction());
            }
            Some(limit) => outcome.value = limit,
            None => {}
        }
        // Solutions are numbered alike only on grids that show the same conductors.
        let (count, tolerance) = (outcome.solutions.len(), self.tolerance);
        for (k, solution) in outcome.solutions.iter_mut().enumerate() {
            let alike = coarser.iter().take_while(|solutions| solutions.len() == count);
            let coarser = alike.map(|solutions| solutions[k].clone()).collect();
            let lineage = Lineage { tolerance, coarser, unresolved: unresolved.clone() };
            solution.lineage = Some(Arc::new(lineage));
        }

        let mut warnings = grid.surface_warnings(least, self.measurer.in_s)?;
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
