//! The general problem on one grid: its equations, and the way from a density to the whole u.

use std::f64::consts::PI;

use layerpot_geometry::{Side, Vec3};
use rayon::prelude::*;

use super::conditions::Condition;
use super::harmonic::check_exact;
use super::laplace::Laplace;
use super::sampling::Sampled;
use super::solvability::Imbalance;
use crate::error::{Error, agreed};
use crate::grid::Grid;
use crate::operator::{Border, Equations, Law, LayerOperator};
use crate::solution::Solution;

/// All of a problem on one grid, but for its right-hand sides at the points.
#[derive(Debug)]
pub(crate) struct Statement<'a> {
    problem: &'a Laplace,
    pub equations: Equations,
    /// The charge of each body. It is zero for all but conductors.
    pub charges: Vec<f64>,
    pub(super) alpha: Vec<f64>,
    /// For each border, the integral of the right-hand sides, less any charges that it encloses.
    net_fluxes: Vec<f64>,
    /// The integral of the right-hand sides over each body.
    totals: Vec<f64>,
}

impl<'a> Statement<'a> {
    /// The statement, and the right-hand sides.
    pub(super) fn new(problem: &'a Laplace, grid: &Grid) -> Result<(Self, Vec<f64>), Error> {
        let owners = problem.owners(grid);
        let (points, normals) = (grid.quadrature().points(), grid.quadrature().normals());
        let sampled = problem.sample(points, normals, |i| owners[grid.body(i)]);
        let Sampled { values, alpha } = agreed(grid.ranks(), sampled)?;
        let conditions = || owners.iter().map(|&k| &problem.conditions[k]);
        let charge = |own: &Condition| if let Condition::Charge(q) = own { *q } else { 0.0 };
        let charges: Vec<f64> = conditions().map(charge).collect();
        let laws = conditions().map(Condition::law).collect();
        let equations = Equations::new(grid, problem.side, laws, &alpha);

        let borders = &equations.borders;
        let integrals = grid.integral_by(&borders.zones, |i| values[i]).into_iter();
        let net_fluxes =
            integrals.zip(borders.enclosed(charges.clone())).map(|(g, q)| g - q).collect();
        let totals = grid.integral_by(&grid.bodies(), |i| values[i]);
        Ok((Self { problem, equations, charges, alpha, net_fluxes, totals }, values))
    }

    /// Refuses an exact solution that cannot be one.
    pub(super) fn check_exact(&self, grid: &Grid) -> Result<(), Error> {
        let Laplace { exact, side, ambient, .. } = self.problem;
        exact.iter().try_for_each(|exact| check_exact(&**exact, ambient.as_ref(), grid, *side))
    }

    /// How far these right-hand sides are from having a solution.
    pub(super) fn imbalance(&self, grid: &Grid, values: &[f64]) -> Option<Imbalance> {
        Imbalance::new(grid, &self.equations.borders, values, &self.charges)
    }

    /// Turns u = S f into the whole u, and measures its errors where they can be known.
    pub fn finish(
        &self,
        mut solution: Solution,
        operator: &LayerOperator,
    ) -> Result<Solution, Error> {
        let (grid, problem, borders) = (operator.grid(), self.problem, &self.equations.borders);
        let of_robin = self.robin_constants(grid, solution.potential());
        problem.ambient.iter().try_for_each(|ambient| solution.add_ambient(ambient))?;
        let fluxes = self.given_fluxes(&solution)?;
        solution.set_given_fluxes(fluxes);

        let points = grid.quadrature().points();
        let exact: Option<Vec<f64>> =
            problem.exact.as_ref().map(|u| points.par_iter().map(|x| u(*x).value).collect());
        let pin = problem.pin.filter(|_| borders.kinds == [Border::Free]);
        let free = match problem.exact.as_ref().filter(|_| pin.is_some()) {
            Some(u) => {
                // The origin is far from the surface, so the kernel needs no smoothing there.
                let terms = points.iter().zip(solution.density()).map(|(x, f)| f / x.norm());
                let sum = grid.ranks().sum(grid.quadrature().integrate(terms));
                vec![u(Vec3::zeros()).value + sum / (4.0 * PI)]
            }
            None => solution.constants_for(borders, exact.as_deref()),
        };
        let constants: Vec<f64> = free.iter().zip(of_robin).map(|(free, own)| free + own).collect();
        solution.add_constants(borders, &constants);

        let density = problem.pin.and_then(|pin| pin.density);
        solution.set_errors([
            exact.map(|exact| grid.errors(solution.potential(), exact)),
            density.map(|exact| grid.errors(solution.density(), points.iter().copied().map(exact))),
            self.flux_errors(solution.density(), operator).map(|errors| grid.norms(&errors)),
        ]);
        Ok(solution)
    }

    /// The flux of each body whose condition gives it.
    fn given_fluxes(&self, solution: &Solution) -> Result<Vec<Option<f64>>, Error> {
        let of_ambient = solution.ambient_fluxes()?;
        let flux = |(k, law): (usize, &Law)| match law {
            Law::Flux => Some(self.totals[k] + of_ambient[k]),
            Law::Conductor | Law::Dielectric { .. } => Some(0.0 - self.charges[k]),
            Law::Robin | Law::Value => None,
        };
        Ok(self.equations.laws.iter().enumerate().map(flux).collect())
    }

    /// For each border of Robin's, the constant c that leaves its space no net flux:
    /// ∫ α (S f + c) is then the net flux of the data. That is more accurate than the border's unknown.
    fn robin_constants(&self, grid: &Grid, single_layer: &[f64]) -> Vec<f64> {
        let borders = &self.equations.borders;
        if !borders.kinds.contains(&Border::Robin) {
            return vec![0.0; borders.kinds.len()];
        }
        let so_far = grid.integral_by(&borders.zones, |i| self.alpha[i] * single_layer[i]);
        let weights = grid.integral_by(&borders.zones, |i| self.alpha[i]);
        let constant = |(k, kind): (usize, &Border)| match kind {
            Border::Robin => (self.net_fluxes[k] - so_far[k]) / weights[k],
            _ => 0.0,
        };
        borders.kinds.iter().enumerate().map(constant).collect()
    }

    /// The error of ∂u/∂n at each point, if the exact solution is known.
    fn flux_errors(&self, density: &[f64], operator: &LayerOperator) -> Option<Vec<f64>> {
        let (exact, grid) = (self.problem.exact.as_ref()?, operator.grid());
        let (laws, mut errors) = (&self.equations.laws, vec![0.0; grid.len()]);
        if laws.iter().all(|law| *law == Law::Flux) {
            return Some(errors);
        }
        let shift = f64::from(self.problem.side == Side::Exterior);
        operator.accurate().apply(shift, density, &mut errors);
        errors.par_iter_mut().enumerate().for_each(|(i, flux)| {
            let foot = grid.quadrature().foot(i);
            let ambient = self.problem.ambient.as_ref().map(|u| u.formula.sample(foot.point));
            let wanted = exact(foot.point).gradient - ambient.unwrap_or_default().gradient;
            let is_given = laws[grid.body(i)] == Law::Flux;
            *flux = if is_given { 0.0 } else { *flux - wanted.dot(&foot.normal) };
        });
        Some(errors)
    }
}
