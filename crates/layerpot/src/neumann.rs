//! The interior Neumann problem: A f + a = g with Σ w f = 0, and u = S f.

use std::ops::ControlFlow;

use layerpot_krylov::{Iteration, Limits, Operator, Report, Stop};

use crate::bordered::Bordered;
use crate::{AdjointDoubleLayer, Error, Norms, Progress, Settings, Solution, Surface, Vec3};

/// Finds the harmonic u inside a connected body with ∂u/∂n = `flux(point, normal)`, on the grid
/// of spacing `h`. See [`AdjointDoubleLayer::solve_interior`].
pub fn solve_interior(
    surface: &Surface,
    h: f64,
    mut flux: impl FnMut(Vec3, Vec3) -> f64,
    settings: &Settings,
) -> Result<Solution, Error> {
    let operator = AdjointDoubleLayer::new(surface, h, settings)?;
    let (points, normals) = (operator.quadrature.points(), operator.quadrature.normals());
    let values: Vec<f64> = points.iter().zip(normals).map(|(x, n)| flux(*x, *n)).collect();
    operator.solve_interior(&values)
}

impl AdjointDoubleLayer {
    /// Finds the harmonic u inside a connected body, given ∂u/∂n at the quadrature points.
    ///
    /// The free constant makes the mean of u on the surface zero. A solve that does not converge
    /// still returns its last estimate, with a warning: check [`Solution::report`].
    pub fn solve_interior(&self, flux: &[f64]) -> Result<Solution, Error> {
        self.check_smoothed()?;
        self.check_values(flux)?;
        let mut warnings = self.warnings();
        warnings.extend(self.check_net_flux(flux)?);

        let one_region = vec![Some(0); flux.len()];
        let (density, report) = self.solve_bordered(&Bordered::new(self, 0.0, one_region), flux)?;
        warnings.extend(self.doubt_about(&report));

        self.settings.observer.notify(Progress::Potential)?;
        let mut potential = vec![0.0; flux.len()];
        self.single_layer(&density, &mut potential)?;
        let mean = self.quadrature.integrate(potential.iter().copied()) / self.quadrature.area();
        let mut solution = Solution {
            quadrature: self.quadrature.clone(),
            delta: self.delta(),
            density,
            potential,
            constant: 0.0,
            report,
            warnings,
        };
        solution.add_constant(-mean);
        Ok(solution)
    }

    /// The density for this flux, with a total of zero on each region.
    fn solve_bordered(&self, system: &Bordered, flux: &[f64]) -> Result<(Vec<f64>, Report), Error> {
        let (mut rhs, mut x) = (vec![0.0; system.dimension()], vec![0.0; system.dimension()]);
        rhs[..flux.len()].copy_from_slice(flux);
        let (settings, tolerance) = (&self.settings, self.tolerances.solver);
        let notify = |residual| settings.observer.notify(Progress::Solving { residual, tolerance });
        let mut observer = |iteration: Iteration| match notify(iteration.residual) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        };
        notify(1.0)?;
        let limits = Limits { tolerance, max_iterations: settings.max_iterations };
        let solver = settings.chosen_solver();
        let report = layerpot_krylov::solve(&*solver, system, &rhs, &mut x, limits, &mut observer);
        x.truncate(flux.len());
        match report.stop {
            Stop::Cancelled => Err(Error::Cancelled),
            Stop::NotFinite => Err(Error::Overflow),
            _ => Ok((x, report)),
        }
    }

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

    fn doubt_about(&self, report: &Report) -> Option<String> {
        let (wanted, sum) = (self.tolerances.solver, self.tolerances.sum);
        if !report.converged() {
            let remedy = match report.stop {
                Stop::IterationLimit => "allow more iterations",
                _ => "loosen the solver's tolerance, or try another solver",
            };
            Some(format!(
                "the solver did not converge: {} at iteration {}, with a residual of {:.1e} \
                 where {wanted:.1e} was wanted; {remedy}",
                report.stop,
                report.iterations(),
                report.residual,
            ))
        } else if sum > wanted {
            Some(format!(
                "the sum's tolerance ({sum:.1e}) is looser than the solver's ({wanted:.1e}), \
                 so the solution is less accurate than its residual suggests"
            ))
        } else {
            None
        }
    }
}
