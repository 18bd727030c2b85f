//! The Neumann problem: (A + shift) f = g, with a border for each bounded region, and u = S f.

use std::fmt;
use std::sync::Arc;

use layerpot_geometry::Formula;
use rayon::prelude::*;

use crate::bordered::Bordered;
use crate::discretisation::Discretisation;
use crate::paper::Case;
use crate::refine::{self, Problem, relative};
use crate::{
    AdjointDoubleLayer, Error, Norms, Outcome, Resolution, Sample, Settings, Side, Solution,
    Surface, Vec3,
};

type Flux = dyn Fn(&[Vec3], &[Vec3]) -> Result<Vec<f64>, Error> + Send + Sync;
pub(crate) type Exact = dyn Fn(Vec3) -> Sample + Send + Sync;

/// Laplace's equation on one side of a surface, with ∂u/∂n given on it.
///
/// Outside, u decays. In each bounded region, its mean on the boundary is zero, or that of the
/// exact solution if there is one.
#[derive(Clone)]
pub struct Neumann {
    pub(crate) surface: Surface,
    pub(crate) side: Side,
    flux: Arc<Flux>,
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
        Self::from_arrays(surface, move |points, normals| {
            Ok(points.par_iter().zip(normals).map(|(x, n)| flux(*x, *n)).collect())
        })
    }

    /// The same, with a function of all the points and normals of a grid at once.
    pub fn from_arrays(
        surface: &Surface,
        flux: impl Fn(&[Vec3], &[Vec3]) -> Result<Vec<f64>, Error> + Send + Sync + 'static,
    ) -> Self {
        Self {
            surface: surface.clone(),
            side: Side::Interior,
            flux: Arc::new(flux),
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
        let Outcome { verdict, mut solutions, .. } = refine::solve(self, resolution, settings)?;
        let mut solution = Solution { verdict, ..solutions.swap_remove(0) };
        if let (Some(error), Some(estimate)) = (solution.error, solution.verdict.estimate)
            && relative(error, Norms::of(&solution.potential)) > 100.0 * estimate.max(1e-12)
        {
            let doubt = "the error is far above its estimate: the exact solution may be singular on the side solved for";
            solution.verdict.warnings.push(doubt.into());
        }
        Ok(solution)
    }

    pub(crate) fn flux_on(&self, grid: &Discretisation) -> Result<Vec<f64>, Error> {
        let flux = (self.flux)(grid.rule.points(), grid.rule.normals())?;
        grid.check_values(&flux)?;
        Ok(flux)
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

impl Problem for Neumann {
    type Value = ();
    const IS_FIELD: bool = true;

    fn surface(&self) -> &Surface {
        &self.surface
    }

    fn solve_on(
        &self,
        grid: &Arc<Discretisation>,
        coarse: &[Solution],
    ) -> Result<Outcome<()>, Error> {
        let flux = self.checked_flux(grid)?;
        let operator = AdjointDoubleLayer::on(grid)?;
        let solution = Bordered::neumann(&operator, self.side).solve(&flux, &[], coarse.first())?;
        Ok(Outcome::new((), vec![self.finish(solution)]))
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
        let doubt = crate::solvability::judge_on_one_grid(&self.grid, side, flux)?;
        let mut solution = Bordered::neumann(self, side).solve(flux, &[], None)?;
        solution.match_means(None);
        solution.verdict.warnings.extend(doubt);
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
