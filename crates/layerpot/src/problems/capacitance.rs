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

/// Rows in S are symmetric, so the error of their energy goes as the square of the residual.
const SENSITIVITY_IF_THIN: f64 = 0.1;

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

    /// Q P⁻¹ Qᵀ, where P_jk = −∫ f_j u_k and Q has the charge of each solution on each body. An error in f
    /// changes that only to second order, so at edges it follows one power of h closely.
    fn functional(&self, solved: Solved) -> Result<Outcome<Matrix>, Error> {
        let (elastance, solutions) = (solved.energies(), solved.solutions);
        let points = solutions[0].points();
        let totals = solutions
            .iter()
            .flat_map(|own| points.integral_by(&points.bodies(), |i| own.density()[i]));
        let totals = Matrix::from_iterator(solutions.len(), solutions.len(), totals);
        let Some(factors) = elastance.symmetric_part().cholesky() else {
            // A finer grid may yet give a matrix.
            let mut outcome = Outcome::new(Matrix::zeros(0, 0), solutions);
            outcome.fail(Warning::ConductorsNotApart);
            return Ok(outcome);
        };
        Ok(Outcome::new((&totals * factors.solve(&totals.transpose())).symmetric_part(), solutions))
    }

    fn sensitivity(&self) -> f64 {
        if self.0.survey().is_ok_and(|survey| survey.rule.is_thin) {
            SENSITIVITY_IF_THIN
        } else {
            1.0
        }
    }

    fn has_only_conductors(&self) -> bool {
        true
    }

    fn details(&self, _: Option<&Outcome<Matrix>>) -> Result<Vec<Detail>, Error> {
        decisive_details(self.0, Side::Exterior, true, |_| ConditionKind::Conductor)
    }

    fn review(&self, outcome: &mut Outcome<Matrix>, _: Option<f64>) -> Result<(), Error> {
        if outcome.value.is_empty() { Err(Refusal::ConductorsNotApart.into()) } else { Ok(()) }
    }
}
