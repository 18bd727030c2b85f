//! The added mass of a rigid body in an ideal fluid.

use std::sync::Arc;

use layerpot_geometry::{Feature, FeatureKind, Side};
use nalgebra::DMatrix;

use crate::error::Error;
use crate::grid::Grid;
use crate::operator::{Bordered, Equations, Law, LayerOperator};
use crate::refine::{Outcome, Problem, Resolution, matrix_change};
use crate::settings::Settings;
use crate::solution::Solution;
use crate::surface::Surface;
use crate::warnings::Detail;

/// A turning surface whose speed along its normal is below this share of its size moves no fluid.
/// What is left is rounding error, which is not worth a solve.
const STILL: f64 = 1e-12;
/// The harm of a rounded edge of size s, on a body of radius R, is this times (s/R)^(1/3) times its
/// share of the area. It matches what chamfers of 0.005 and 0.02 do to the added moment of a unit cube.
const HARM_OF_ROUNDING: f64 = 4.0;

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

    /// The fluid is fastest around an edge. Grids that all take a rounded one for sharp would be
    /// extrapolated to the added mass of the sharp one.
    fn details(&self, _: Option<&Outcome<Self::Value>>) -> Result<Vec<Detail>, Error> {
        let survey = self.0.survey()?;
        let detail = |edge: &Feature| {
            let harm =
                HARM_OF_ROUNDING * (edge.size / survey.radius()).cbrt() * edge.area / survey.area();
            Detail::of_feature(edge, survey.area()).with_harm(harm)
        };
        let edges =
            survey.small_features().filter(|feature| feature.kind == FeatureKind::RoundedEdge);
        Ok(edges.map(detail).collect())
    }

    fn solve_on(
        &self,
        grid: &Arc<Grid>,
        coarse: &[Solution],
    ) -> Result<Outcome<Self::Value>, Error> {
        let (quadrature, operator) = (grid.quadrature(), LayerOperator::new(grid)?);
        let system = Bordered::new(&operator, Equations::alike(grid, Side::Exterior, Law::Flux));
        let centroid = grid.measures().centroid;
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
            grid.ranks().sum(
                quadrature
                    .integrate(fluxes[j].iter().zip(solutions[k].potential()).map(|(g, u)| -g * u)),
            )
        };
        let matrix = std::array::from_fn(|j| {
            std::array::from_fn(|k| entry(j, k).midpoint(entry(k, j)) + 0.0)
        });
        Ok(Outcome::new(matrix, solutions))
    }

    fn numbers(matrix: &mut Self::Value) -> Vec<&mut f64> {
        matrix.iter_mut().flatten().collect()
    }

    fn change(
        &self,
        coarse: &Outcome<Self::Value>,
        fine: &Outcome<Self::Value>,
    ) -> Result<f64, Error> {
        // Each rotational index is divided by the radius, so that masses and moments compare.
        let length = self.0.survey()?.radius();
        let scaled = |m: &Self::Value| {
            DMatrix::from_fn(6, 6, |j, k| m[j][k] / length.powi((j / 3 + k / 3) as i32))
        };
        Ok(matrix_change(&scaled(&coarse.value), &scaled(&fine.value)))
    }
}
