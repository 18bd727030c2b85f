//! An exact solution, and the errors of a computed one against it.

use std::sync::Arc;

use layerpot_geometry::{Sample, Side, Vec3};
use rayon::prelude::*;

use crate::diagnostics::Error;
use crate::operator::{Border, Equations, jump};
use crate::potential::PlannedLayer;
use crate::solution::{Errors, Solution};

/// A harmonic function, with its gradient.
#[derive(Clone)]
pub(crate) struct Exact {
    pub u: Arc<dyn Fn(Vec3) -> Sample + Send + Sync>,
    /// A point deep within the body, at which a free constant makes u exact. Without one, the constant
    /// gives u the exact mean.
    pub anchor: Option<Vec3>,
    /// The exact f of the interior problem, if it is known.
    pub density: Option<fn(Vec3) -> f64>,
}

impl Exact {
    /// Gives a solution of these `equations` the exact constants, and measures its errors.
    pub fn compare(
        &self,
        solution: &mut Solution,
        equations: &Equations,
        layer: &PlannedLayer,
    ) -> Result<(), Error> {
        let (points, borders) = (&layer.points, &equations.borders);
        let is_interior = equations.side == Side::Interior;
        let exact: Vec<f64> = points.positions().par_iter().map(|x| (self.u)(*x).value).collect();
        match self.anchor.filter(|_| is_interior && borders.kinds == [Border::Free]) {
            Some(anchor) => solution.match_value(borders, anchor, (self.u)(anchor).value),
            None => solution.match_means(borders, |i| exact[i]),
        }
        let density = self.density.filter(|_| is_interior);
        let of_density =
            |f| points.errors(solution.density(), points.positions().iter().copied().map(f));
        solution.errors = Errors {
            potential: Some(points.errors(solution.potential(), exact)),
            density: density.map(of_density),
            flux: Some(points.norms(&self.flux_errors(solution, equations, layer)?)),
        };
        Ok(())
    }

    /// The error of ∂u/∂n at each point. It has none where it is given.
    fn flux_errors(
        &self,
        solution: &Solution,
        Equations { kinds, side, .. }: &Equations,
        layer: &PlannedLayer,
    ) -> Result<Vec<f64>, Error> {
        let (points, density) = (&layer.points, solution.density());
        let mut errors = vec![0.0; points.len()];
        if kinds.iter().any(|kind| !kind.gives_flux()) {
            let field = solution.ambient_at_points()?;
            let error = |i: usize, from_inside: f64| {
                let ambient = field.get(i).copied().unwrap_or_default();
                let wanted = (self.u)(points.positions()[i]).gradient - ambient.gradient;
                let error =
                    from_inside + jump(*side) * density[i] - wanted.dot(&points.normals()[i]);
                if kinds[points.body(i)].gives_flux() { 0.0 } else { error }
            };
            layer.fluxes(0.0, density, error, &mut errors);
        }
        Ok(errors)
    }
}
