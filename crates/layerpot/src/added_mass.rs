//! The added mass of a rigid body in an ideal fluid.

use std::sync::Arc;

use nalgebra::DMatrix;

use crate::bordered::Bordered;
use crate::discretisation::Discretisation;
use crate::refine::{self, Problem, matrix_change};
use crate::{AdjointDoubleLayer, Error, Outcome, Resolution, Settings, Side, Solution, Surface};

/// The 6×6 added mass for a fluid of density 1: translation along x, y and z, and then rotation
/// about those axes through the centroid. Several bodies move as one, and a sealed cavity is empty.
///
/// The solutions are the velocity potentials of those six motions, at unit speed.
pub fn added_mass(
    surface: &Surface,
    resolution: Resolution,
    settings: &Settings,
) -> Result<Outcome<[[f64; 6]; 6]>, Error> {
    refine::solve(&AddedMass(surface), resolution, settings)
}

struct AddedMass<'a>(&'a Surface);

impl Problem for AddedMass<'_> {
    type Value = [[f64; 6]; 6];

    fn surface(&self) -> &Surface {
        self.0
    }

    fn solve_on(
        &self,
        grid: &Arc<Discretisation>,
        coarse: &[Solution],
    ) -> Result<Outcome<Self::Value>, Error> {
        let (rule, operator) = (&grid.rule, AdjointDoubleLayer::on(grid)?);
        let (system, centroid) =
            (Bordered::neumann(&operator, Side::Exterior), grid.measures.centroid);
        let flux = |mode: usize| {
            let speed = |i: usize| match (grid.regions().at(i, Side::Exterior), rule.normals()[i]) {
                (Some(_cavity), _) => 0.0,
                (None, normal) if mode < 3 => normal[mode],
                (None, normal) => (rule.points()[i] - centroid).cross(&normal)[mode - 3],
            };
            let speeds: Vec<f64> = (0..grid.len()).map(speed).collect();
            // A body that turns about its axis moves no fluid, and rounding is not worth a solve.
            let is_still = mode >= 3 && grid.norms(&speeds).max < 1e-12 * grid.measures.area.sqrt();
            if is_still { vec![0.0; grid.len()] } else { speeds }
        };
        let fluxes: [Vec<f64>; 6] = std::array::from_fn(flux);
        let solutions = (0..6)
            .map(|k| system.solve(&fluxes[k], &[], coarse.get(k)))
            .collect::<Result<Vec<_>, _>>()?;
        let entry = |j: usize, k: usize| {
            grid.settings.ranks.sum(
                rule.integrate(fluxes[j].iter().zip(&solutions[k].potential).map(|(g, u)| -g * u)),
            )
        };
        let matrix = std::array::from_fn(|j| {
            std::array::from_fn(|k| entry(j, k).midpoint(entry(k, j)) + 0.0)
        });
        Ok(Outcome::new(matrix, solutions))
    }

    fn change(coarse: &Outcome<Self::Value>, fine: &Outcome<Self::Value>) -> Result<f64, Error> {
        // In the unit of the body's size, so that masses and moments of inertia compare.
        let length = fine.solutions[0].surface().survey()?.radius();
        let scaled = |m: &Self::Value| {
            DMatrix::from_fn(6, 6, |j, k| m[j][k] / length.powi((j / 3 + k / 3) as i32))
        };
        Ok(matrix_change(&scaled(&coarse.value), &scaled(&fine.value)))
    }
}
