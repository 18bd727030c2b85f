//! The general problem as refinement knows it: its result is the field u itself.

use std::cell::Cell;

use layerpot_geometry::Vec3;

use super::harmonic::check_exact;
use super::problem::Laplace;
use super::resonance::{gain, sign_warning, wrong_sign};
use super::solvability::{Imbalance, NetFluxTest};
use crate::diagnostics::{Detail, Details, Error, Warning, WrongSign};
use crate::grid::Grid;
use crate::operator::{Border, ConditionKind};
use crate::points::Norms;
use crate::refine::{Matrix, Outcome, Problem, Resolution};
use crate::settings::Settings;
use crate::solution::{Solution, Solved, Statement};
use crate::surface::Surface;

/// A net flux is too small to matter if ∫g/∫|g| is below this many times the solver's tolerance.
/// Under a tolerance, that is the tolerance itself.
const NEGLIGIBLE_NET_FLUX: f64 = 100.0;
/// A net flux is measured on up to this many points, or on twice those of the grid.
const NET_FLUX_POINTS: f64 = 6e5;

/// An error of this many times its estimate suggests that the exact solution is not one.
const SUSPECT_ERROR: f64 = 100.0;
/// About the relative error that rounding leaves in a solution.
const ROUNDING: f64 = 1e-12;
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
        let posed = self.posed(resolution.tolerance.is_some(), settings)?;
        Ok(resolution.solve(&posed, settings)?.solutions.swap_remove(0))
    }

    /// The problem for one solve, if its conditions can be seen to have one solution without a grid.
    pub(crate) fn posed(
        &self,
        has_tolerance: bool,
        settings: &Settings,
    ) -> Result<impl Problem + use<'_>, Error> {
        self.check()?;
        let mut data = self.conditions.iter().flat_map(|own| [own.given(), own.alpha()]).flatten();
        let is_scanned = has_tolerance || data.all(|data| data.is_pointwise);
        let posed =
            Posed { problem: self, is_scanned, is_solvable: false.into(), gain: None.into() };
        if self.has_alpha() {
            let (points, normals): (Vec<Vec3>, Vec<Vec3>) =
                self.surface.survey()?.places.iter().map(|at| (at.point, at.normal)).unzip();
            let alpha = self.sample(&points, &normals, |i| self.condition_at(points[i]))?.alpha;
            posed.look_into(wrong_sign(&points, &alpha, self.side, &settings.ranks), settings)?;
        }
        Ok(posed)
    }

    /// How far u is from a constant on each conductor. Their rows make it one only if the grid resolves
    /// their links, and any ambient field is harmonic within them.
    fn unevenness(&self, solution: &Solution) -> Option<Norms> {
        self.has(ConditionKind::is_floating).then_some(())?;
        let (points, u) = (solution.points(), solution.potential());
        let (owners, means) = (self.owners(points), points.mean_by(&points.bodies(), |i| u[i]));
        let even = |i: usize| match self.conditions[owners[points.body(i)]].kind().is_floating() {
            true => means[points.body(i)],
            false => u[i],
        };
        Some(points.errors(u, (0..points.len()).map(even)))
    }
}

struct Posed<'a> {
    problem: &'a Laplace,
    /// Whether the data is always searched for details. If not, it is sampled off the grid only
    /// when the grid shows a net flux.
    is_scanned: bool,
    /// Whether the data has been shown to have no net flux.
    is_solvable: Cell<bool>,
    /// How much the problem magnifies data, once a wrong sign of Robin's α has been looked into.
    gain: Cell<Option<f64>>,
}

impl Posed<'_> {
    /// Refuses a problem that a wrong sign makes singular.
    fn look_into(&self, sign: Option<WrongSign>, settings: &Settings) -> Result<(), Error> {
        if let Some(sign) = sign.filter(|_| self.gain.get().is_none()) {
            self.gain.set(Some(gain(self.problem, sign, settings)?));
        }
        Ok(())
    }

    /// Refuses data that has no solution, if this grid has `shown` a net flux or may have missed one.
    fn check_net_flux(&self, grid: &Grid, shown: f64) -> Result<(), Error> {
        let negligible = NEGLIGIBLE_NET_FLUX * grid.solver_tolerance().max(10.0 * ROUNDING);
        let shares =
            || Ok::<_, Error>(Details::from_iter(self.problem.scans()?[0].shares_of_total()));
        let missed = if self.is_scanned { shares()?.unresolved_error(grid.h()) } else { 0.0 };
        // A grid may miss an unresolved detail, or count it as much too high.
        if shown.abs() + 2.0 * missed > negligible {
            let max_points = NET_FLUX_POINTS.max(2.0 * grid.measures.points as f64);
            NetFluxTest { problem: self.problem, details: &shares()?, negligible, max_points }
                .run(grid)?;
            self.is_solvable.set(true);
        }
        Ok(())
    }
}

impl Problem for Posed<'_> {
    fn surface(&self) -> &Surface {
        &self.problem.surface
    }

    fn statement(&self, grid: &Grid) -> Result<Statement, Error> {
        let (points, Laplace { exact, ambient, side, .. }) = (grid.points(), self.problem);
        let (equations, load) = self.problem.stated_on(points)?;
        exact.iter().try_for_each(|exact| check_exact(exact, ambient.as_ref(), grid, *side))?;
        let sign = wrong_sign(points.positions(), &equations.alpha, *side, &points.ranks);
        self.look_into(sign, &grid.settings)?;
        let needs_balance = equations.borders.kinds.iter().any(|kind| *kind != Border::Robin);
        if needs_balance && !self.is_solvable.get() {
            let shown = Imbalance::new(points, &equations.borders, &load);
            self.check_net_flux(grid, shown.map_or(0.0, |shown| shown.ratio))?;
        }
        Ok(Statement { equations, loads: vec![load] })
    }

    fn functional(&self, solved: Solved) -> Result<Outcome<Matrix>, Error> {
        let Solved { mut solutions, equations, operator } = solved;
        if let Some(exact) = &self.problem.exact {
            exact.compare(&mut solutions[0], &equations, &operator.layer)?;
        }
        let mut outcome = Outcome::new(Matrix::zeros(0, 0), solutions);
        outcome.warn(sign_warning(&operator.layer.points, &equations));
        Ok(outcome)
    }

    fn is_field(&self) -> bool {
        true
    }

    fn has_only_conductors(&self) -> bool {
        !self.problem.has(|kind| !kind.is_conductor())
    }

    fn sensitivity(&self) -> f64 {
        match self.problem.has(|kind| !kind.gives_value()) {
            true => self.gain.get().map_or(1.0, |gain| (gain / USUAL_GAIN).max(1.0)),
            false => SENSITIVITY_OF_VALUES,
        }
    }

    fn details(&self, found: Option<&Outcome<Matrix>>) -> Result<Vec<Detail>, Error> {
        let mut details = self.problem.decisive_details()?;
        if self.is_scanned {
            let size = found.map(|outcome| outcome.solutions[0].size()).transpose()?;
            details.extend(self.problem.details_of_data(size)?);
        }
        Ok(details)
    }

    fn review(&self, outcome: &mut Outcome<Matrix>, tolerance: Option<f64>) -> Result<(), Error> {
        let (verdict, solution) = (&mut outcome.verdict, &mut outcome.solutions[0]);
        if let Some((error, estimate)) = solution.error().zip(verdict.estimate)
            && solution.relative(error)? > SUSPECT_ERROR * estimate.max(ROUNDING)
        {
            verdict.warn([Warning::ErrorAboveEstimate]);
        }
        let share = self.problem.unevenness(solution).map_or(Ok(0.0), |v| solution.relative(v))?;
        if verdict.converged && share > tolerance.unwrap_or(UNEVEN) {
            let details = Details::from_iter(self.problem.decisive_details()?);
            let unresolved = details.unresolved(solution.measures().h).next();
            verdict.warn([Warning::UnevenConductor { share, unresolved }]);
            verdict.converged = tolerance.is_none();
            verdict.estimate = verdict.estimate.map(|estimate| estimate.max(share));
        }
        solution.verdict = verdict.clone();
        Ok(())
    }
}
