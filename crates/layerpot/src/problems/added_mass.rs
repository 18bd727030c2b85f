//! The added mass of a rigid body in an ideal fluid.

use std::sync::Arc;

use layerpot_geometry::Side;
use nalgebra::DMatrix;

use crate::error::Error;
use crate::grid::Grid;
use crate::operator::{Bordered, LayerOperator};
use crate::refine::{Outcome, Problem, Resolution, matrix_change};
use crate::settings::Settings;
use crate::solution::Solution;
use crate::surface::Surface;

/// A turning surface whose speed along its normal is below this share of its size moves no fluid.
/// What is left is rounding error, which is not worth a solve.
const STILL: f64 = 1e-12;

/// The 6×6 added mass for a fluid of density 1: translation along x, y and z, and then rotation
/// about those axes through the centroid. Several bodies move as one, and a sealed cavity is empty.
///
/// The solutions are the velocity potentials of those six motions, at unit speed.
pub fn added_mass(
    surface: &Surface,
    resolution: Resolution,
    settings: &Settings,
) -> Result<Outcome<[[f64; 6]; 6]>, Error> {
    resolution.solve(&AddedMass(surface), settings)
}

struct AddedMass<'a>(&'a Surface);

impl Problem for AddedMass<'_> {
    type Value = [[f64; 6]; 6];

    fn surface(&self) -> &Surface {
        self.0
    }

    fn solve_on(
        &self,
        grid: &Arc<Grid>,
        coarse: &[Solution],
    ) -> Result<Outcome<Self::Value>, Error> {
        let (quadrature, operator) = (grid.quadrature(), LayerOperator::new(grid)?);
        let (system, centroid) =
            (Bordered::neumann(&operator, Side::Exterior), grid.measures().centroid);
        let flux = |mode: usize| {
            let speed =
                |i: usize| match (grid.regions().at(i, Side::Exterior), quadrature.normals()[i]) {
                    (Some(_cavity), _) => 0.0,
                    (None, normal) if mode < 3 => normal[mode],
                    (None, normal) => (quadrature.points()[i] - centroid).cross(&normal)[mode - 3],
                };
            let speeds: Vec<f64> = (0..grid.len()).map(speed).collect();
            let is_still =
                mode >= 3 && grid.norms(&speeds).max < STILL * grid.measures().area.sqrt();
            if is_still { vec![0.0; grid.len()] } else { speeds }
        };
        let fluxes: [Vec<f64>; 6] = std::array::from_fn(flux);
        let solve = |k: usize| Solution::of_system(&system, fluxes[k].clone(), &[], coarse.get(k));
        let solutions = Solution::several(grid, 6, solve)?;
        let entry = |j: usize, k: usize| {
            grid.settings().ranks.sum(
                quadrature
                    .integrate(fluxes[j].iter().zip(solutions[k].potential()).map(|(g, u)| -g * u)),
            )
        };
        let matrix = std::array::from_fn(|j| {
            std::array::from_fn(|k| entry(j, k).midpoint(entry(k, j)) + 0.0)
        });
        Ok(Outcome::new(matrix, solutions))
    }

    fn change(coarse: &Outcome<Self::Value>, fine: &Outcome<Self::Value>) -> Result<f64, Error> {
        // Each rotational index is divided by the radius, so that masses and moments compare.
        let length = fine.solutions[0].surface().survey()?.radius();
        let scaled = |m: &Self::Value| {
            DMatrix::from_fn(6, 6, |j, k| m[j][k] / length.powi((j / 3 + k / 3) as i32))
        };
        Ok(matrix_change(&scaled(&coarse.value), &scaled(&fine.value)))
    }
}
