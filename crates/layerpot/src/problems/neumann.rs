//! The Neumann problem: (A + shift) f = g, with a border for each bounded region, and u = S f.

use std::cell::Cell;
use std::f64::consts::PI;
use std::fmt;
use std::sync::Arc;

use layerpot_geometry::{Formula, Sample, Side, Vec3};
use rayon::prelude::*;

use super::scan::Scan;
use super::solvability::{Exact, Imbalance, NetFluxTest, check_harmonic};
use crate::error::Error;
use crate::grid::{Grid, Norms, check_values};
use crate::once::Once;
use crate::operator::{Bordered, LayerOperator};
use crate::refine::{Outcome, Problem, Resolution, relative};
use crate::settings::Settings;
use crate::solution::Solution;
use crate::surface::{SMOOTH_TOLERANCE, Surface};
use crate::warnings::{Detail, Details, Warning, result_size};

type Flux = dyn Fn(&[Vec3], &[Vec3]) -> Result<Vec<f64>, Error> + Send + Sync;

/// A net flux is too small to matter if ∫g/∫|g| is below this many times the solver's tolerance.
/// Under a tolerance, that is the tolerance itself.
const NEGLIGIBLE_NET_FLUX: f64 = 100.0;
/// A net flux is measured on up to this many points, or on twice those of the grid.
const NET_FLUX_POINTS: f64 = 6e5;

/// An error of this many times its estimate suggests that the exact solution is not one.
const SUSPECT_ERROR: f64 = 100.0;
/// About the relative error that rounding leaves in a solution.
const ROUNDING: f64 = 1e-12;

/// Laplace's equation on one side of a surface, with ∂u/∂n given on it.
///
/// Outside, u decays. In each bounded region, its mean on the boundary is zero, or that of the
/// exact solution if there is one.
#[derive(Clone)]
pub struct Neumann {
    surface: Surface,
    side: Side,
    flux: Arc<Flux>,
    /// Whether the flux is a function of one point. A function of whole arrays may be a table of
    /// values for one grid, which cannot be sampled elsewhere.
    is_pointwise: bool,
    scan: Arc<Once<Scan>>,
    exact: Option<Arc<Exact>>,
    pin: Option<Pin>,
}

impl Neumann {
    /// The tolerance of a solve that is given neither a grid nor a tolerance, on a smooth surface.
    /// [`Surface::usual_tolerance`] has that of any surface.
    pub const USUAL_TOLERANCE: f64 = SMOOTH_TOLERANCE;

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

    /// Like [`Neumann::new`], with a function of many points and normals at once. It is called for
    /// several grids, and for other samples of the surface.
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
            pin: None,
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
        let formula = formula.at_scale(surface.extent());
        Ok(Self::from_exact(surface, move |x| formula.sample(x)))
    }

    /// The same data, on this side. The normal always points out of the body.
    pub fn on(self, side: Side) -> Self {
        Self { side, pin: self.pin.filter(|_| side == Side::Interior), ..self }
    }

    /// The surface.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// Solves the problem. If it does not converge, the best estimate is still returned, so
    /// check [`Solution::verdict`].
    pub fn solve(&self, resolution: Resolution, settings: &Settings) -> Result<Solution, Error> {
        let posed = Posed::new(self, resolution.has_tolerance());
        let Outcome { verdict, mut solutions, .. } = resolution.solve(&posed, settings)?;
        let mut solution = solutions.swap_remove(0);
        let error = solution.error().map(|error| relative(error, Norms::of(solution.potential())));
        let is_suspect = (error.zip(verdict.estimate))
            .is_some_and(|(error, estimate)| error > SUSPECT_ERROR * estimate.max(ROUNDING));
        *solution.verdict_mut() = verdict;
        solution.verdict_mut().warn(is_suspect.then_some(Warning::ErrorAboveEstimate));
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

    /// Makes u exact at the origin, in place of giving it the exact mean. If the exact `density` is
    /// known, solutions also carry its error.
    pub(crate) fn pinned_at_origin(self, density: Option<fn(Vec3) -> f64>) -> Self {
        Self { pin: Some(Pin { density }), ..self }
    }

    pub(crate) fn side(&self) -> Side {
        self.side
    }

    pub(crate) fn has_exact(&self) -> bool {
        self.exact.is_some()
    }

    /// The flux at the points of one grid, if the problem has a solution.
    pub(crate) fn checked_flux(&self, grid: &Grid) -> Result<Vec<f64>, Error> {
        Posed::new(self, false).checked_flux(grid)
    }

    /// Fixes the free constants, and measures the errors where they can be known.
    pub(crate) fn finish(&self, mut solution: Solution) -> Solution {
        let (grid, points) = (solution.grid(), solution.quadrature().points());
        let exact: Option<Vec<f64>> =
            self.exact.as_ref().map(|u| points.par_iter().map(|x| u(*x).value).collect());
        let density =
            self.pin.and_then(|pin| Some(points.iter().copied().map(pin.density?).collect()));
        match self.exact.as_ref().filter(|_| self.pin.is_some()) {
            Some(u) => {
                // The origin is far from the surface, so the kernel needs no smoothing there.
                let terms = points.iter().zip(solution.density()).map(|(x, f)| f / x.norm());
                let sum = grid.settings().ranks.sum(grid.quadrature().integrate(terms));
                solution.set_constants(vec![u(Vec3::zeros()).value + sum / (4.0 * PI)]);
            }
            None => solution.match_means(exact.as_deref()),
        }
        solution.measure_errors(exact, density);
        solution
    }
}

/// Marks a problem whose constant is fixed at the origin, as in the paper.
#[derive(Clone, Copy)]
struct Pin {
    /// The exact f, if it is known.
    density: Option<fn(Vec3) -> f64>,
}

/// The problem during one solve.
struct Posed<'a> {
    problem: &'a Neumann,
    /// Whether the flux is always searched for details. If not, it is sampled off the grid only
    /// when the grid shows a net flux.
    is_scanned: bool,
    /// Whether the flux has been shown to integrate to zero.
    is_solvable: Cell<bool>,
}

impl<'a> Posed<'a> {
    fn new(problem: &'a Neumann, has_tolerance: bool) -> Self {
        let is_scanned = has_tolerance || problem.is_pointwise;
        Self { problem, is_scanned, is_solvable: Cell::new(false) }
    }

    /// The flux at the points, if the problem has a solution.
    fn checked_flux(&self, grid: &Grid) -> Result<Vec<f64>, Error> {
        let (problem, side) = (self.problem, self.problem.side);
        let flux = problem.flux_at(grid.quadrature().points(), grid.quadrature().normals())?;
        if let Some(exact) = problem.exact.as_deref() {
            check_harmonic(exact, grid, side)?;
        }
        if self.is_solvable.get() || grid.regions().count(side) == 0 {
            return Ok(flux);
        }
        let negligible = NEGLIGIBLE_NET_FLUX * grid.solver_tolerance().max(10.0 * ROUNDING);
        let shown = Imbalance::new(grid, side, &flux).map_or(0.0, |found| found.ratio.abs());
        let unseen = Details::from_iter(self.details(None)?).unresolved_harm(grid.quadrature().h());
        if shown + unseen > negligible {
            let test = NetFluxTest {
                flux: &|points, normals| problem.flux_at(points, normals),
                side,
                details: &problem.scan()?.details.iter().copied().collect(),
                negligible,
                max_points: NET_FLUX_POINTS.max(2.0 * grid.measures().points as f64),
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

    /// The scan gives each detail's share of the flux, and its harm is its share of the potential.
    /// Flux that is spread over a body of radius R makes a potential of about R times its mean
    /// size, or of half that if it changes sign.
    fn details(&self, found: Option<&Outcome<()>>) -> Result<Vec<Detail>, Error> {
        if !self.is_scanned {
            return Ok(Vec::new());
        }
        let scan = self.problem.scan()?;
        let whole = scan.mean_size * self.problem.surface.survey()?.radius();
        let size = found.map(|outcome| Norms::of(outcome.solutions[0].potential()).rms);
        let factor = whole / result_size(whole / 2.0, size);
        Ok(scan.details.iter().map(|d| d.with_harm(factor * d.harm())).collect())
    }

    fn solve_on(&self, grid: &Arc<Grid>, coarse: &[Solution]) -> Result<Outcome<()>, Error> {
        let flux = self.checked_flux(grid)?;
        let operator = LayerOperator::new(grid)?;
        let system = Bordered::neumann(&operator, self.problem.side);
        let solution = Solution::of_system(&system, flux, &[], coarse.first())?;
        Ok(Outcome::new((), vec![self.problem.finish(solution)]))
    }

    fn numbers((): &mut ()) -> Vec<&mut f64> {
        Vec::new()
    }

    fn change(&self, coarse: &Outcome<()>, fine: &Outcome<()>) -> Result<f64, Error> {
        let (coarse, fine) = (&coarse.solutions[0], &fine.solutions[0]);
        Ok(relative(fine.distance_from(coarse)?, Norms::of(fine.potential())))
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
