//! The capacitance matrix of one or more conductors.

use layerpot_geometry::Side;

use super::decisive::decisive_details;
use crate::diagnostics::{Detail, Error, Refusal, Warning};
use crate::grid::Grid;
use crate::operator::{ConditionKind, Equations};
use crate::refine::{Matrix, Outcome, Problem, Resolution, rows_of};
use crate::settings::Settings;
use crate::solution::{Load, Solved, Statement};
use crate::surface::Surface;

/// Maxwell's matrix C/ε, which is \[\[4π\]\] for the unit sphere. Each connected region is a conductor.
/// They are in the order of the surface's parts, and then by the x, y and z of their centroids,
/// whatever the grid. Of two that share a centroid, the larger is first.
///
/// Solution k is the potential with a charge of ε on conductor k and none on the others. Its
/// density is minus the surface charge over ε.
pub fn capacitance(
    surface: &Surface,
    resolution: Resolution,
    settings: &Settings,
) -> Result<Outcome<Vec<Vec<f64>>>, Error> {
    Ok(resolution.solve(&Capacitance(surface), settings)?.map(rows_of))
}

pub(crate) struct Capacitance<'a>(pub &'a Surface);

impl Problem for Capacitance<'_> {
    fn surface(&self) -> &Surface {
        self.0
    }

    fn statement(&self, grid: &Grid) -> Result<Statement, Error> {
        let equations = Equations::alike(grid.points(), Side::Exterior, ConditionKind::Conductor);
        let bodies = 0..equations.kinds.len();
        let charges = |k: usize| bodies.clone().map(|j| f64::from(j == k)).collect();
        let loads = bodies.clone().map(|k| Load { charges: charges(k), ..Load::default() });
        Ok(Statement { loads: loads.collect(), equations })
    }

    /// The inverse of −∫ f_j u_k. That is the potential on conductor j, weighted by its charge. An error
    /// in f changes it only to second order, so at edges it follows one power of h closely.
    fn functional(&self, Solved { solutions, .. }: Solved) -> Result<Outcome<Matrix>, Error> {
        let (points, count) = (solutions[0].points(), solutions.len());
        let elastance = Matrix::from_fn(count, count, |j, k| {
            points.integral(|i| -solutions[j].density()[i] * solutions[k].potential()[i])
        });
        let Some(factors) = elastance.symmetric_part().cholesky() else {
            // A finer grid may yet give a matrix.
            let mut outcome = Outcome::new(Matrix::zeros(0, 0), solutions);
            outcome.fail(Warning::ConductorsNotApart);
            return Ok(outcome);
        };
        Ok(Outcome::new(factors.inverse(), solutions))
    }

    fn details(&self, _: Option<&Outcome<Matrix>>) -> Result<Vec<Detail>, Error> {
        decisive_details(self.0, Side::Exterior, true, |_| ConditionKind::Conductor)
    }

    fn review(&self, outcome: &mut Outcome<Matrix>, _: Option<f64>) -> Result<(), Error> {
        if outcome.value.is_empty() { Err(Refusal::ConductorsNotApart.into()) } else { Ok(()) }
    }
}
