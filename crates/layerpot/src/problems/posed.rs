//! Solving the general problem: what is checked first, and what refinement needs to know of it.

use std::cell::Cell;
use std::sync::Arc;

use layerpot_geometry::Vec3;

use super::laplace::Laplace;
use super::resonance::{WrongSign, gain};
use super::solvability::NetFluxTest;
use super::statement::Statement;
use crate::error::Error;
use crate::grid::{Grid, Norms};
use crate::operator::{Border, Bordered, Law, LayerOperator};
use crate::refine::{Outcome, Problem, Resolution, relative};
use crate::settings::Settings;
use crate::solution::Solution;
use crate::surface::Surface;
use crate::warnings::{Detail, Details, Warning, result_size};

/// A net flux is too small to matter if ∫g/∫|g| is below this many times the solver's tolerance.
/// Under a tolerance, that is the tolerance itself.
const NEGLIGIBLE_NET_FLUX: f64 = 100.0;
/// A net flux is measured on up to this many points, or on twice those of the grid.
const NET_FLUX_POINTS: f64 = 6e5;

/// An error of this many times its estimate suggests that the exact solution is not one.
const SUSPECT_ERROR: f64 = 100.0;
/// About the relative error that rounding leaves in a solution.
const ROUNDING: f64 = 1e-12;
/// The relative error of adding the ambient field to u, and of taking it off again.
const LAST_BITS: f64 = 4.0 * f64::EPSILON;
/// The solver's usual tolerance allows for a problem that magnifies its data this much.
const USUAL_GAIN: f64 = 3.0;
/// Where only values are given, the residual is the error of u itself, and nothing magnifies it.
const SENSITIVITY_OF_VALUES: f64 = 0.125;
/// On a given grid, a conductor brings a warning if u varies by this share over it.
const UNEVEN: f64 = 0.1;

impl Laplace {
    /// Solves the problem. If it does not converge, the best estimate is still returned, so
    /// check [`Solution::verdict`].
    pub fn solve(&self, resolution: Resolution, settings: &Settings) -> Result<Solution, Error> {
        let posed = Posed::new(self, resolution.wanted().is_some(), settings)?;
        let Outcome { mut verdict, mut solutions, .. } = resolution.solve(&posed, settings)?;
        let mut solution = solutions.swap_remove(0);
        let size = solution.grid().norms(&solution.disturbance()?);
        let is_suspect =
            (solution.error().zip(verdict.estimate)).is_some_and(|(error, estimate)| {
                beyond_rounding(error, size, &solution) > SUSPECT_ERROR * estimate.max(ROUNDING)
            });
        verdict.warn(is_suspect.then_some(Warning::ErrorAboveEstimate));

        let variation =
            self.unevenness(&solution).map_or(0.0, |v| beyond_rounding(v, size, &solution));
        if verdict.converged && variation > resolution.wanted().unwrap_or(UNEVEN) {
            let details = Details::from_iter(self.decisive_details()?);
            let unresolved = details.unresolved(solution.measures().h).next();
            verdict.warn([Warning::UnevenConductor { share: variation, unresolved }]);
            verdict.converged = resolution.wanted().is_none();
            verdict.estimate = verdict.estimate.map(|estimate| estimate.max(variation));
        }
        *solution.verdict_mut() = verdict;
        Ok(solution)
    }

    /// How far u is from a constant on each conductor. Their rows make it one only if the grid resolves
    /// their links, and any ambient field is harmonic within them.
    fn unevenness(&self, solution: &Solution) -> Option<Norms> {
        self.has(|law| law == Law::Conductor).then_some(())?;
        let (grid, u) = (solution.grid(), solution.potential());
        let (owners, means) = (self.owners(grid), grid.mean_by(&grid.bodies(), |i| u[i]));
        let even = |i: usize| match self.conditions[owners[grid.body(i)]].law() {
            Law::Conductor => means[grid.body(i)],
            _ => u[i],
        };
        Some(grid.errors(u, (0..grid.len()).map(even)))
    }

    /// The statement and the right-hand sides on one grid, if the problem has one solution.
    pub(crate) fn stated_on(&self, grid: &Grid) -> Result<(Statement<'_>, Vec<f64>), Error> {
        Posed::new(self, false, grid.settings())?.stated_on(grid)
    }
}

/// A `difference` over the `size` of u − U, or zero if it is lost in the rounding of the whole u.
fn beyond_rounding(difference: Norms, size: Norms, solution: &Solution) -> f64 {
    let whole = solution.grid().norms(solution.potential());
    let is_lost = size.rms < whole.rms && difference.rms < LAST_BITS * whole.max;
    if is_lost { 0.0 } else { relative(difference, size) }
}

/// The problem during one solve.
struct Posed<'a> {
    problem: &'a Laplace,
    /// Whether the data is always searched for details. If not, it is sampled off the grid only
    /// when the grid shows a net flux.
    is_scanned: bool,
    /// Whether the data has been shown to have no net flux.
    is_solvable: Cell<bool>,
    /// How much the problem magnifies data, once a wrong sign of Robin's A has been looked into.
    gain: Cell<Option<f64>>,
}

impl<'a> Posed<'a> {
    fn new(problem: &'a Laplace, has_tolerance: bool, settings: &Settings) -> Result<Self, Error> {
        problem.check()?;
        let mut data =
            problem.conditions.iter().flat_map(|own| [own.given(), own.alpha()]).flatten();
        let is_scanned = has_tolerance || data.all(|data| data.is_pointwise);
        let posed = Self { problem, is_scanned, is_solvable: false.into(), gain: None.into() };
        if problem.has(|law| law == Law::Robin) {
            let feet = problem.surface.survey()?.feet().iter();
            let (points, normals): (Vec<Vec3>, Vec<Vec3>) =
                feet.map(|f| (f.point, f.normal)).unzip();
            let alpha =
                problem.sample(&points, &normals, |i| problem.condition_at(points[i]))?.alpha;
            posed.look_into(WrongSign::find(&points, &alpha, problem.side, settings), settings)?;
        }
        Ok(posed)
    }

    /// Refuses a problem that a wrong sign makes singular.
    fn look_into(&self, sign: Option<WrongSign>, settings: &Settings) -> Result<(), Error> {
        if let Some(sign) = sign.filter(|_| self.gain.get().is_none()) {
            self.gain.set(Some(gain(self.problem, sign, settings)?));
        }
        Ok(())
    }

    fn stated_on(&self, grid: &Grid) -> Result<(Statement<'a>, Vec<f64>), Error> {
        let (statement, values) = Statement::new(self.problem, grid)?;
        statement.check_exact(grid)?;
        self.look_into(statement.wrong_sign(grid), grid.settings())?;
        let has_condition = statement.equations.borders.kinds.iter().any(|k| *k != Border::Robin);
        if has_condition && !self.is_solvable.get() {
            self.check_net_flux(grid, statement.imbalance(grid, &values).map_or(0.0, |i| i.ratio))?;
        }
        Ok((statement, values))
    }

    /// Refuses data that has no solution, if this grid has `shown` a net flux or may have missed one.
    fn check_net_flux(&self, grid: &Grid, shown: f64) -> Result<(), Error> {
        let negligible = NEGLIGIBLE_NET_FLUX * grid.solver_tolerance().max(10.0 * ROUNDING);
        let shares =
            || Ok::<_, Error>(Details::from_iter(self.problem.scans()?[0].shares_of_total()));
        let unseen =
            if self.is_scanned { shares()?.unresolved_harm(grid.quadrature().h()) } else { 0.0 };
        // A grid may miss an unresolved detail, or count it as much too high.
        if shown.abs() + 2.0 * unseen > negligible {
            let imbalance = |grid: &Grid| {
                Statement::new(self.problem, grid)
                    .map(|(stated, values)| stated.imbalance(grid, &values))
            };
            let test = NetFluxTest {
                imbalance: &imbalance,
                details: &shares()?,
                negligible,
                max_points: NET_FLUX_POINTS.max(2.0 * grid.measures().points as f64),
            };
            test.run(grid)?;
            self.is_solvable.set(true);
        }
        Ok(())
    }
}

impl Problem for Posed<'_> {
    type Value = ();
    const IS_FIELD: bool = true;

    fn surface(&self) -> &Surface {
        &self.problem.surface
    }

    fn sensitivity(&self) -> f64 {
        match self.problem.has(|law| law != Law::Value) {
            true => self.gain.get().map_or(1.0, |gain| (gain / USUAL_GAIN).max(1.0)),
            false => SENSITIVITY_OF_VALUES,
        }
    }

    /// Flux that is spread over a body of radius R makes a potential of about R times its mean size, or
    /// of half that if it changes sign. A narrow feature of a flux harms by its share of that. One of a
    /// given value is itself an error in u.
    fn details(&self, found: Option<&Outcome<()>>) -> Result<Vec<Detail>, Error> {
        let (surface, mut details) = (&self.problem.surface, self.problem.decisive_details()?);
        if !self.is_scanned {
            return Ok(details);
        }
        let ([of_values, of_alpha], radius) = (self.problem.scans()?, surface.survey()?.radius());
        let size = |u: &Solution| u.disturbance().map(|rest| u.grid().norms(&rest).rms);
        let size = found.map(|outcome| size(&outcome.solutions[0])).transpose()?;
        let size = result_size(of_values.mean_size * radius / 2.0, size);
        let (shares, factor) = match self.problem.has(|law| matches!(law, Law::Value | Law::Robin))
        {
            true => (of_values.shares_of_rms(), radius / size),
            false => (of_values.shares_of_total(), of_values.mean_size * radius / size),
        };
        details.extend(shares.into_iter().map(|detail| detail.with_harm(factor * detail.harm())));
        details.extend(of_alpha.shares_of_rms());
        details.extend(self.problem.details_of_walls(size)?);
        Ok(details)
    }

    fn solve_on(&self, grid: &Arc<Grid>, coarse: &[Solution]) -> Result<Outcome<()>, Error> {
        let (statement, values) = self.stated_on(grid)?;
        let operator = LayerOperator::new(grid)?;
        let system = Bordered::new(&operator, statement.equations.clone());
        let solution = Solution::of_system(&system, values, &statement.charges, coarse.first())?;
        let mut solution = statement.finish(solution, &operator)?;
        solution.verdict_mut().warn(statement.sign_warning(grid));
        Ok(Outcome::new((), vec![solution]))
    }

    fn numbers((): &mut ()) -> Vec<&mut f64> {
        Vec::new()
    }

    fn change(&self, coarse: &Outcome<()>, fine: &Outcome<()>) -> Result<f64, Error> {
        let (coarse, fine) = (&coarse.solutions[0], &fine.solutions[0]);
        let size = fine.grid().norms(&fine.disturbance()?);
        Ok(beyond_rounding(fine.distance_from(coarse)?, size, fine))
    }
}
