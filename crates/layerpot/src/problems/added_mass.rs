//! The added mass of a rigid body in an ideal fluid.

use std::sync::Arc;

use layerpot_geometry::{Body, Feature, FeatureKind, Foot, Side, Vec3};

use crate::error::Error;
use crate::grid::Grid;
use crate::operator::{Bordered, Equations, Law, LayerOperator};
use crate::refine::{Outcome, Problem, Resolution, row_scales};
use crate::settings::Settings;
use crate::solution::Solution;
use crate::surface::{Surface, Survey};
use crate::warnings::Detail;

/// A turning surface whose speed along its normal is below this share of its size moves no fluid.
/// What is left is rounding error, which is not worth a solve.
const STILL: f64 = 1e-12;
/// The harm of a rounded edge of size s, on a body of radius R, is this times (s/R)^(1/3) times its
/// share of the area. It matches what chamfers of 0.005 and 0.02 do to the added moment of a unit cube.
const HARM_OF_ROUNDING: f64 = 4.0;
/// A fin of height H that moves across itself at the speed g has the energy ∫ g² H dS times this. It is
/// π/2 for a thin fin on a wall, where H is the distance from the root.
const ENERGY_OF_FIN: f64 = 1.5;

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

/// The speed along the normal, in one of the six motions about a `centre`.
fn speed(motion: usize, Foot { point, normal }: Foot, centre: Vec3) -> f64 {
    if motion < 3 { normal[motion] } else { (point - centre).cross(&normal)[motion - 3] }
}

/// A centre, and about the diagonal of the added mass there: ½ R ∫ g² dS, which is right for a sphere.
fn guess(survey: &Survey) -> (Vec3, [f64; 6]) {
    let (feet, count) = (survey.feet(), survey.feet().len() as f64);
    let volume = |body: &Body| body.sizes.map_or(body.radius.powi(3), |s| s[1]);
    let moment: Vec3 = survey.bodies().map(|body| volume(body) * body.centroid).sum();
    let centre = moment / survey.bodies().map(volume).sum::<f64>();
    let mean = |k| feet.iter().map(|foot| speed(k, *foot, centre).powi(2)).sum::<f64>() / count;
    (centre, std::array::from_fn(|k| survey.radius() / 2.0 * survey.area() * mean(k)))
}

struct AddedMass<'a>(&'a Surface);

impl AddedMass<'_> {
    /// The [`row_scales`], where masses and moments are compared through the body's radius.
    fn row_scales(&self, diagonal: [f64; 6]) -> Result<[f64; 6], Error> {
        let length = self.0.survey()?.radius();
        let unit = |k: usize| if k < 3 { 1.0 } else { length };
        let scales = row_scales(&std::array::from_fn::<_, 6, _>(|k| diagonal[k] / unit(k).powi(2)));
        Ok(std::array::from_fn(|k| unit(k) * scales[k]))
    }
}

impl Problem for AddedMass<'_> {
    type Value = [[f64; 6]; 6];

    fn surface(&self) -> &Surface {
        self.0
    }

    /// The fluid is fastest around an edge. Grids that all take a rounded one for sharp would be
    /// extrapolated to the added mass of the sharp one. And a fin or a rib of little area may be all
    /// that moves any fluid when a round body turns.
    fn details(&self, found: Option<&Outcome<Self::Value>>) -> Result<Vec<Detail>, Error> {
        let survey = self.0.survey()?;
        let of_edge = |edge: &Feature| {
            let harm =
                HARM_OF_ROUNDING * (edge.size / survey.radius()).cbrt() * edge.area / survey.area();
            Detail::of_feature(edge, survey.area()).with_harm(harm)
        };
        let known = |outcome: &Outcome<Self::Value>| {
            (outcome.solutions[0].measures().centroid, std::array::from_fn(|k| outcome.value[k][k]))
        };
        let (centre, diagonal) = found.map_or_else(|| guess(survey), known);
        let scales = self.row_scales(diagonal)?;
        let of_fin = |fin: &Feature| {
            let shares = (0..6).map(|k| (speed(k, fin.foot, centre) / scales[k]).powi(2));
            let harm = ENERGY_OF_FIN * fin.area * fin.height * shares.fold(0.0, f64::max);
            Detail::of_feature(fin, survey.area()).with_harm(harm)
        };
        let edges =
            survey.small_features().filter(|feature| feature.kind == FeatureKind::RoundedEdge);
        Ok(edges.map(of_edge).chain(survey.walls().iter().map(of_fin)).collect())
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
            let speed = |i: usize| match grid.regions().at(i, Side::Exterior) {
                Some(_cavity) => 0.0,
                None => speed(mode, quadrature.foot(i), centroid),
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

    fn scale(&self, matrix: &Self::Value) -> Result<Self::Value, Error> {
        let scales = self.row_scales(std::array::from_fn(|k| matrix[k][k]))?;
        Ok(scales.map(|row| scales.map(|column| row * column)))
    }
}
