//! The Neumann problem, as a short way to state the general one.

use layerpot_geometry::{Rule, Sample, Side, Vec3};

use super::conditions::{Condition, Data};
use super::problem::Laplace;
use crate::diagnostics::Error;
use crate::refine::Resolution;
use crate::settings::Settings;
use crate::solution::Solution;
use crate::surface::Surface;

/// Laplace's equation on one side of a surface, with ∂u/∂n given on it. [`Laplace`] has every
/// condition.
///
/// Outside, u decays. In each bounded region, its mean on the boundary is zero, or that of the
/// exact solution if there is one.
#[derive(Clone, Debug)]
pub struct Neumann(pub(crate) Laplace);

impl Neumann {
    /// The tolerance of a solve that is given neither a grid nor a tolerance, on a smooth surface.
    /// [`Surface::usual_tolerance`] has that of any surface.
    pub const USUAL_TOLERANCE: f64 = Rule::SMOOTH.usual_tolerance;

    fn of(surface: &Surface, flux: Data) -> Self {
        Self(Laplace::new(surface, [Condition::Neumann(flux)]))
    }

    /// The interior problem with ∂u/∂n = `flux(point, normal)`.
    pub fn new(
        surface: &Surface,
        flux: impl Fn(Vec3, Vec3) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self::of(surface, Data::new(flux))
    }

    /// Like [`Neumann::new`], with a function of many points and normals at once. It is called for
    /// several grids, and for other samples of the surface.
    pub fn from_arrays(
        surface: &Surface,
        flux: impl Fn(&[Vec3], &[Vec3]) -> Result<Vec<f64>, Error> + Send + Sync + 'static,
    ) -> Self {
        Self::of(surface, Data::from_arrays(flux))
    }

    /// The interior problem whose solution is this harmonic function, given with its gradient.
    pub fn from_exact(
        surface: &Surface,
        exact: impl Fn(Vec3) -> Sample + Send + Sync + 'static,
    ) -> Self {
        Self(Self::of(surface, Data::from_exact()).0.with_exact(exact))
    }

    /// The interior problem whose flux is a formula in x, y, z, nx, ny and nz.
    pub fn from_flux_formula(surface: &Surface, flux: &str) -> Result<Self, Error> {
        Ok(Self::of(surface, Data::from_formula(flux)?))
    }

    /// The interior problem whose solution is a harmonic formula in x, y and z.
    pub fn from_exact_formula(surface: &Surface, exact: &str) -> Result<Self, Error> {
        Self::of(surface, Data::from_exact()).0.with_exact_formula(exact).map(Self)
    }

    /// The same data, on this side. The normal always points out of the body.
    pub fn on(self, side: Side) -> Self {
        Self(self.0.on(side))
    }

    /// The surface.
    pub fn surface(&self) -> &Surface {
        self.0.surface()
    }

    /// Solves the problem. If it does not converge, the best estimate is still returned, so
    /// check [`Solution::verdict`].
    pub fn solve(&self, resolution: Resolution, settings: &Settings) -> Result<Solution, Error> {
        self.0.solve(resolution, settings)
    }
}
