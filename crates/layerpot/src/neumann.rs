//! The Neumann problem: (A + shift) f = g, with a border for each bounded region, and u = S f.

use std::cell::Cell;
use std::fmt;
use std::sync::Arc;

use layerpot_geometry::Formula;
use rayon::prelude::*;

use crate::bordered::Bordered;
use crate::details::{Detail, Details, result_size};
use crate::discretisation::{Discretisation, check_values};
use crate::once::Once;
use crate::paper::Case;
use crate::refine::{self, Problem, relative};
use crate::scan::Scan;
use crate::solvability::{Exact, Imbalance, NetFluxTest, check_harmonic, judge_on_one_grid};
use crate::warning::Warning;
use crate::{
    AdjointDoubleLayer, Error, Norms, Outcome, Resolution, Sample, Settings, Side, Solution,
    Surface, Vec3,
};

type Flux = dyn Fn(&[Vec3], &[Vec3]) -> Result<Vec<f64>, Error> + Send + Sync;

/// A net flux is too small to matter if ∫g/∫|g| is below this many times the solver's tolerance.
/// Under a tolerance, that is the tolerance itself.
const NEGLIGIBLE_NET_FLUX: f64 = 100.0;
/// A net flux is measured on up to this many points, or on twice those of the grid.
const NET_FLUX_POINTS: f64 = 6e5;

/// Laplace's equation on one side of a surface, with ∂u/∂n given on it.
///
/// Outside, u decays. In each bounded region, its mean on the boundary is zero, or that of the
/// exact solution if there is one.
#[derive(Clone)]
pub struct Neumann {
    pub(crate) surface: Surface,
    pub(crate) side: Side,
    flux: Arc<Flux>,
    /// Whether the flux is a function of one point. One of whole arrays may know only one grid.
    is_pointwise: bool,
    scan: Arc<Once<Scan>>,
    pub(crate) exact: Option<Arc<Exact>>,
    pub(crate) case: Option<Case>,
}

impl Neumann {
    /// The tolerance of a solve that is given neither a grid nor a tolerance.
    pub const USUAL_TOLERANCE: f64 = 1e-5;

    /// The interior problem with ∂u/∂n = `flux(point, normal)`.
    pub fn new(
        surface: &Surface,
        flux: impl Fn(Vec3, Vec3) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let on_grid = move |points: &[Vec3], normals: &[Vec3]| {
            Ok(points.par_iter().zip(normals).map(|(x, n)| flux(*x, *n)).collect())
        };
        Self { is_pointwise: true, ..Self::from_arrays(surface, on_grid) }
    }

    /// The same, with a function of many points and normals at once. It is called for several
    /// grids, and for other samples of the surface.
    pub fn from_arrays(
        surface: &Surface,
        flux: impl Fn(&[Vec3], &[Vec3]) -> Result<Vec<f64>, Error> + Send + Sync + 'static,
    ) -> Self {
        Self {
            surface: surface.clone(),
            side: Side::Interior,
            flux: Arc::new(flux),
            is_pointwise: false,
            scan: Arc::default(),
            exact: None,
            case: None,
        }
    }

    /// The interior problem whose solution is this harmonic function, given with its gradient.
    pub fn from_exact(
        surface: &Surface,
        exact: impl Fn(Vec3) -> Sample + Send + Sync + 'static,
    ) -> Self {
        let exact = Arc::new(exact);
        Self {
            exact: Some(exact.clone()),
            ..Self::new(surface, move |x, n| exact(x).gradient.dot(&n))
        }
    }

    /// The interior problem whose flux is a formula in x, y, z, nx, ny and nz.
    pub fn from_flux_formula(surface: &Surface, flux: &str) -> Result<Self, Error> {
        let formula = Formula::of_position_and_normal(flux)?;
        Ok(Self::new(surface, move |x, n| formula.value(x, n)))
    }

    /// The interior problem whose solution is a harmonic formula in x, y and z.
    pub fn from_exact_formula(surface: &Surface, exact: &str) -> Result<Self, Error> {
        let formula = Formula::of_position(exact)?;
        let formula = formula.at_scale(surface.level_set().bounds().size().max());
        Ok(Self::from_exact(surface, move |x| formula.sample(x)))
    }

    /// The same data, on this side. The normal always points out of the body.
    pub fn on(self, side: Side) -> Self {
        Self { side, case: self.case.filter(|_| side == Side::Interior), ..self }
    }

    /// The surface.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// Solves the problem. If it does not converge, the best estimate is still returned, so
    /// check [`Solution::verdict`].
    pub fn solve(&self, resolution: Resolution, settings: &Settings) -> Result<Solution, Error> {
        let posed = Posed::new(self, resolution.has_tolerance());
        let Outcome { verdict, mut solutions, .. } = refine::solve(&posed, resolution, settings)?;
        let mut solution = Solution { verdict, ..solutions.swap_remove(0) };
        if let (Some(error), Some(estimate)) = (solution.error, solution.verdict.estimate)
            && relative(error, Norms::of(&solution.potential)) > 100.0 * estimate.max(1e-12)
        {
            solution.verdict.warn([Warning::ErrorAboveEstimate]);
        }
        Ok(solution)
    }

    fn flux_at(&self, points: &[Vec3], normals: &[Vec3]) -> Result<Vec<f64>, Error> {
        let flux = (self.flux)(points, normals)?;
        check_values(points, &flux).map(|()| flux)
    }

    fn scan(&self) -> Result<&Scan, Error> {
        let flux = |points: &[Vec3], normals: &[Vec3]| self.flux_at(points, normals);
        self.scan.get_or_try(|| Scan::new(&self.surface, &flux))
    }

    /// Fixes the free constants, and measures the error where it can be known.
    pub(crate) fn finish(&self, mut solution: Solution) -> Solution {
        let points = solution.grid.rule.points();
        let exact: Option<Vec<f64>> =
            self.exact.as_ref().map(|u| points.par_iter().map(|x| u(*x).value).collect());
        match self.case {
            Some(case) => case.match_at_origin(&mut solution),
            None => solution.match_means(exact.as_deref()),
        }
        solution.error = exact.map(|exact| solution.grid.errors(&solution.potential, exact));
        solution
    }
}

/// The problem during one solve.
pub(crate) struct Posed<'a> {
    problem: &'a Neumann,
    /// Whether the flux may be sampled with no cause for doubt.
    is_scanned: bool,
    /// Whether the flux has been shown to integrate to zero.
    is_solvable: Cell<bool>,
}

impl<'a> Posed<'a> {
    pub fn new(problem: &'a Neumann, has_tolerance: bool) -> Self {
        let is_scanned = has_tolerance || problem.is_pointwise;
        Self { problem, is_scanned, is_solvable: Cell::new(false) }
    }

    /// The flux at the points, if the problem has a solution.
    pub fn checked_flux(&self, grid: &Discretisation) -> Result<Vec<f64>, Error> {
        let (problem, side) = (self.problem, self.problem.side);
        let flux = problem.flux_at(grid.rule.points(), grid.rule.normals())?;
        if let Some(exact) = problem.exact.as_deref() {
            check_harmonic(exact, grid, side)?;
        }
        if self.is_solvable.get() || grid.regions().count(side) == 0 {
            return Ok(flux);
        }
        let negligible = NEGLIGIBLE_NET_FLUX * grid.tolerances.solver.max(1e-11);
        let shown = Imbalance::new(grid, side, &flux).map_or(0.0, |found| found.ratio.abs());
        let unseen = Details::from_iter(self.details(None)?).unresolved_harm(grid.rule.h());
        if shown + unseen > negligible {
            let test = NetFluxTest {
                flux: &|points, normals| problem.flux_at(points, normals),
                side,
                details: &problem.scan()?.details.iter().copied().collect(),
                negligible,
                max_points: NET_FLUX_POINTS.max(2.0 * grid.measures.points as f64),
            };
            test.run(grid)?;
            self.is_solvable.set(true);
        }
        Ok(flux)
    }
}

impl Problem for Posed<'_> {
    type Value = ();
    const IS_FIELD: bool = true;

    fn surface(&self) -> &Surface {
        &self.problem.surface
    }

    /// Flux that is spread over a body of radius R makes a potential of about R times its mean
    /// size, or of half that if it changes sign.
    fn details(&self, found: Option<&Outcome<()>>) -> Result<Vec<Detail>, Error> {
        if !self.is_scanned {
            return Ok(Vec::new());
        }
        let scan = self.problem.scan()?;
        let whole = scan.mean_size * self.problem.surface.survey()?.radius();
        let size = found.map(|outcome| Norms::of(&outcome.solutions[0].potential).rms);
        let factor = whole / result_size(whole / 2.0, size);
        Ok(scan.details.iter().map(|d| Detail { harm: factor * d.harm, ..*d }).collect())
    }

    fn solve_on(
        &self,
        grid: &Arc<Discretisation>,
        coarse: &[Solution],
    ) -> Result<Outcome<()>, Error> {
        let flux = self.checked_flux(grid)?;
        let operator = AdjointDoubleLayer::on(grid)?;
        let solution =
            Bordered::neumann(&operator, self.problem.side).solve(&flux, &[], coarse.first())?;
        Ok(Outcome::new((), vec![self.problem.finish(solution)]))
    }

    fn change(coarse: &Outcome<()>, fine: &Outcome<()>) -> Result<f64, Error> {
        let (coarse, fine) = (&coarse.solutions[0], &fine.solutions[0]);
        Ok(relative(fine.distance_from(coarse)?, Norms::of(&fine.potential)))
    }
}

impl fmt::Debug for Neumann {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Neumann")
            .field("surface", &self.surface)
            .field("side", &self.side)
            .finish_non_exhaustive()
    }
}

impl AdjointDoubleLayer {
    /// Solves the Neumann problem on one side, given ∂u/∂n at the quadrature points.
    pub fn solve(&self, side: Side, flux: &[f64]) -> Result<Solution, Error> {
        self.grid.settings.scheme.check_smoothed()?;
        self.grid.check_values(flux)?;
        let doubt = judge_on_one_grid(&self.grid, side, flux)?;
        let mut solution = Bordered::neumann(self, side).solve(flux, &[], None)?;
        solution.match_means(None);
        solution.verdict.warn(self.grid.warnings()?.into_iter().chain(doubt));
        Ok(solution)
    }
}

impl Solution {
    /// Gives u the mean of `wanted`, or of zero, on the boundary of each bounded region.
    pub(crate) fn match_means(&mut self, wanted: Option<&[f64]>) {
        let shortfall = |i: usize| wanted.map_or(0.0, |values| values[i]) - self.potential[i];
        self.set_constants(self.grid.mean_by_region(self.side.unwrap_or_default(), shortfall));
    }
}
