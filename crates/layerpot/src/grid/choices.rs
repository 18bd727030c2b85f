//! What the settings come to on one grid, before any point is looked for.

use layerpot_geometry::{Partition, Quadrature};
use layerpot_treecode::{Order, TOLERANCES};

use super::memory;
use crate::diagnostics::Error;
use crate::potential::{SECOND_PLAN_POINTS, Summation};
use crate::settings::Settings;
use crate::surface::Surface;

/// By default, the solver may add this share of the least error that the rule expects.
const SHARE_OF_ERROR: f64 = 0.01;
/// Rounding keeps that default above this.
const TIGHTEST_DEFAULT: f64 = 1e-12;

/// Numbers held for each point in a solve, besides the plan's and the solver's: seven of the
/// quadrature, then the diagonal, the region, the right-hand side and the density.
const NUMBERS_PER_POINT: f64 = 11.0;
/// The bytes for each point that cheap products add to that: for the coarse layer, and for a second
/// plan where there is one.
const COARSE_BYTES_PER_POINT: f64 = 35.0;
const SECOND_PLAN_BYTES_PER_POINT: f64 = 100.0;

pub(crate) struct Choices {
    pub(super) partition: Partition,
    /// The order of the smoothing, and its length.
    pub(super) smoothing: (Order, f64),
    pub(super) summation: Summation,
}

impl Choices {
    /// Those on the grid of spacing `h`, if they are in range and a solve would fit in memory.
    pub fn new(surface: &Surface, h: f64, settings: &Settings) -> Result<Self, Error> {
        Quadrature::check_spacing(surface.level_set(), h)?;
        let survey = surface.survey()?;
        let rule = survey.rule;
        let (scheme, cells) = (settings.scheme.suited_to(&rule), survey.feature / h);
        let partition = scheme.partition(&rule, cells)?;
        let delta = scheme.delta_at(h, &rule, cells, surface.extent())?;

        let error =
            rule.least_error(scheme.order as u32, [h, delta].map(|x| x / survey.radius()), cells);
        let negligible = (SHARE_OF_ERROR * error).clamp(TIGHTEST_DEFAULT, rule.loosest_solver);
        let residual = match settings.solver_tolerance {
            Some(tolerance) if tolerance > 0.0 && tolerance < 1.0 => tolerance,
            Some(tolerance) => return Err(Error::SolverTolerance(tolerance)),
            // Iterating below the error of the sum gains nothing.
            None => negligible.max(settings.sum_tolerance.unwrap_or(0.0)),
        };
        let tolerance =
            settings.sum_tolerance.unwrap_or(residual.clamp(TOLERANCES.0, TOLERANCES.1));
        settings.sum.validate(tolerance)?;

        check_fits(survey.points(h), settings.sum.bytes_per_point(tolerance, delta / h), settings)?;
        let corrects_near = rule.corrects_near && scheme.order != Order::Zero;
        let summation = Summation { options: settings.sum, tolerance, residual, corrects_near };
        Ok(Self { partition, smoothing: (scheme.order, delta), summation })
    }
}

/// Refuses a solve on so many `points`, if it would not fit beside the plan.
fn check_fits(points: f64, plan_bytes: f64, settings: &Settings) -> Result<(), Error> {
    let solver = settings.chosen_solver();
    let numbers = NUMBERS_PER_POINT + solver.vectors(points as usize, None) as f64;
    let second_plan = f64::from(points <= SECOND_PLAN_POINTS as f64) * SECOND_PLAN_BYTES_PER_POINT;
    let cheap = f64::from(solver.uses_approximation()) * (COARSE_BYTES_PER_POINT + second_plan);
    memory::check_fits(points, 8.0 * numbers + cheap + plan_bytes, settings)
}
