//! The Neumann problem: A f + c = g with Σ w f = 0, and u = S f.

use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;

use crate::bordered::Bordered;
use crate::paper::Case;
use crate::{AdjointDoubleLayer, Error, Norms, Settings, Solution, Surface, Vec3};

type Flux = dyn Fn(&[Vec3], &[Vec3]) -> Result<Vec<f64>, Error> + Send + Sync;

/// Laplace's equation in a connected body, with ∂u/∂n given on its surface.
#[derive(Clone)]
pub struct Neumann {
    surface: Surface,
    flux: Arc<Flux>,
    pub(crate) case: Option<Case>,
}

impl Neumann {
    /// The problem with ∂u/∂n = `flux(point, normal)`.
    pub fn new(
        surface: &Surface,
        flux: impl Fn(Vec3, Vec3) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let flux = move |points: &[Vec3], normals: &[Vec3]| {
            Ok(points.par_iter().zip(normals).map(|(x, n)| flux(*x, *n)).collect())
        };
        Self { surface: surface.clone(), flux: Arc::new(flux), case: None }
    }

    /// The surface.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// Solves on the grid of spacing `h`. The free constant makes the mean of u on the surface zero.
    ///
    /// A solve that does not converge still returns its last estimate, with a warning.
    pub fn solve(&self, h: f64, settings: &Settings) -> Result<Solution, Error> {
        let operator = AdjointDoubleLayer::new(&self.surface, h, settings)?;
        operator.check_smoothed()?;
        let flux = self.flux_on(&operator)?;
        let doubt = operator.check_net_flux(&flux)?;
        let mut solution = self.system(&operator)?.solve(&flux, &[], None)?;
        solution.warnings.extend(doubt);
        self.finish(solution)
    }

    pub(crate) fn flux_on(&self, operator: &AdjointDoubleLayer) -> Result<Vec<f64>, Error> {
        let flux = (self.flux)(operator.quadrature.points(), operator.quadrature.normals())?;
        operator.check_values(&flux)?;
        Ok(flux)
    }

    pub(crate) fn system<'a>(
        &self,
        operator: &'a AdjointDoubleLayer,
    ) -> Result<Bordered<'a>, Error> {
        Ok(Bordered::new(operator, 0.0, vec![Some(0); operator.quadrature.points().len()].into()))
    }

    /// Fixes the free constant, and measures the error where it can be known.
    pub(crate) fn finish(&self, mut solution: Solution) -> Result<Solution, Error> {
        let rule = &solution.quadrature;
        let mean = rule.integrate(solution.potential.iter().copied()) / rule.area();
        solution.add_constant(-mean);
        if let Some(case) = self.case {
            case.measure(&mut solution);
        }
        Ok(solution)
    }
}

impl fmt::Debug for Neumann {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Neumann").field("surface", &self.surface).finish_non_exhaustive()
    }
}

impl AdjointDoubleLayer {
    /// The border absorbs any ∫g, which is right only if that is quadrature error. Relative to
    /// the body, this error is below h² for data that the grid resolves, and below √h for any.
    fn check_net_flux(&self, flux: &[f64]) -> Result<Option<String>, Error> {
        let largest = Norms::of(flux).max;
        let scaled = || flux.iter().map(|g| g / largest);
        let total = self.quadrature.integrate(scaled());
        let imbalance = total.abs() / self.quadrature.integrate(scaled().map(f64::abs));
        let spacing = self.quadrature.h() / self.radius();
        if imbalance > spacing.sqrt().min(0.9) {
            return Err(Error::NetFlux(imbalance));
        }
        Ok((imbalance > spacing.powi(2)).then(|| {
            format!(
                "the flux does not integrate to zero (|∫g|/∫|g| = {imbalance:.1e}), so its mean \
                 was removed: if a smaller h does not lower this, the problem has no solution"
            )
        }))
    }
}
