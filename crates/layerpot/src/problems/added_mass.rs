//! The added mass of a rigid body in an ideal fluid.

use std::array::from_fn;

use layerpot_geometry::{Body, Feature, FeatureKind, Side, SurfacePoint, Vec3};

use crate::diagnostics::{Detail, Error, NeedsClosed};
use crate::grid::Grid;
use crate::operator::{ConditionKind, Equations};
use crate::points::PointSet;
use crate::refine::{Matrix, Outcome, Problem, Resolution};
use crate::settings::Settings;
use crate::solution::{Load, Solved, Statement};
use crate::surface::{Surface, Survey};

/// A turning surface whose speed along its normal is below this share of its size moves no fluid.
/// What is left is rounding error, which is not worth a solve.
const STILL: f64 = 1e-12;
/// A rounded edge of size s, on a body of radius R, may cause an error of this times (s/R)^(1/3) times
/// its share of the area. That matches what chamfers of 0.005 and 0.02 do to a unit cube's moments.
const ERROR_OF_ROUNDING: f64 = 4.0;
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
    let outcome = resolution.solve(&AddedMass::new(surface)?, settings)?;
    Ok(outcome.map(|matrix| from_fn(|j| from_fn(|k| matrix[(j, k)]))))
}

/// The speed along the normal, in one of the six motions about a `centre`.
fn speed(motion: usize, SurfacePoint { point, normal }: SurfacePoint, centre: Vec3) -> f64 {
    if motion < 3 { normal[motion] } else { (point - centre).cross(&normal)[motion - 3] }
}

/// That speed at point `i`, where it faces the fluid.
fn flux(motion: usize, points: &PointSet, i: usize, centre: Vec3) -> f64 {
    let is_wet = points.regions.component(i).cavity.is_none();
    if is_wet { speed(motion, points.place(i), centre) } else { 0.0 }
}

/// A centre, and about the diagonal of the added mass there: ½ R ∫ g² dS, which is right for a sphere.
fn guess(survey: &Survey) -> (Vec3, Matrix) {
    let (places, count) = (&survey.places, survey.places.len() as f64);
    let volume = |body: &Body| body.sizes.map_or(body.radius.powi(3), |s| s[1]);
    let moment: Vec3 = survey.bodies().map(|body| volume(body) * body.centroid).sum();
    let centre = moment / survey.bodies().map(volume).sum::<f64>();
    let mean = |k| places.iter().map(|place| speed(k, *place, centre).powi(2)).sum::<f64>() / count;
    let entry = |j, k| if j == k { survey.radius() / 2.0 * survey.area * mean(k) } else { 0.0 };
    (centre, Matrix::from_fn(6, 6, entry))
}

pub(crate) struct AddedMass<'a> {
    surface: &'a Surface,
    survey: &'a Survey,
}

impl<'a> AddedMass<'a> {
    pub fn new(surface: &'a Surface) -> Result<Self, Error> {
        surface.check_closed(|_| Some(NeedsClosed::Flux))?;
        Ok(Self { surface, survey: surface.survey()? })
    }
}

impl Problem for AddedMass<'_> {
    fn surface(&self) -> &Surface {
        self.surface
    }

    fn statement(&self, grid: &Grid) -> Result<Statement, Error> {
        let (points, centre) = (grid.points(), grid.measures.centroid);
        let load = |motion: usize| {
            let speeds = Vec::from_iter((0..points.len()).map(|i| flux(motion, points, i, centre)));
            let is_still =
                motion >= 3 && points.norms(&speeds).max < STILL * grid.measures.area.sqrt();
            if is_still { Load::default() } else { Load::of_values(speeds) }
        };
        let equations = Equations::alike(points, Side::Exterior, ConditionKind::Neumann);
        Ok(Statement { equations, loads: (0..6).map(load).collect() })
    }

    /// −∫ g_j u_k, where g_j is the flux of motion j.
    fn functional(&self, Solved { solutions, .. }: Solved) -> Result<Outcome<Matrix>, Error> {
        let (points, centre) = (solutions[0].points(), solutions[0].measures().centroid);
        // A motion that moves no fluid has u = 0, and only rounding error for a flux.
        let moves = Vec::from_iter(solutions.iter().map(|u| points.norms(u.potential()).max > 0.0));
        let matrix = Matrix::from_fn(6, 6, |j, k| match moves[j] {
            true => points.integral(|i| -flux(j, points, i, centre) * solutions[k].potential()[i]),
            false => 0.0,
        });
        Ok(Outcome::new(matrix.symmetric_part().add_scalar(0.0), solutions))
    }

    /// Masses and moments are compared through the body's radius.
    fn unit(&self, motion: usize) -> f64 {
        if motion < 3 { 1.0 } else { self.survey.radius() }
    }

    /// The fluid is fastest around an edge. Grids that all take a rounded one for sharp would be
    /// extrapolated to the added mass of the sharp one. And a fin or a rib of little area may be all
    /// that moves any fluid when a round body turns.
    fn details(&self, found: Option<&Outcome<Matrix>>) -> Result<Vec<Detail>, Error> {
        let survey = self.survey;
        let of_edge = |edge: &Feature| {
            let share = (edge.size / survey.radius()).cbrt() * edge.area / survey.area;
            Detail::of_feature(edge, survey.area).with_error(ERROR_OF_ROUNDING * share)
        };
        let known =
            |own: &Outcome<Matrix>| (own.solutions[0].measures().centroid, own.value.clone());
        let (centre, matrix) = found.map_or_else(|| guess(survey), known);
        let scales = <dyn Problem>::row_scales(self, &matrix);
        let of_fin = |fin: &Feature| {
            let shares = (0..6).map(|k| (speed(k, fin.place, centre) / scales[k]).powi(2));
            let error = ENERGY_OF_FIN * fin.area * fin.height * shares.fold(0.0, f64::max);
            Detail::of_feature(fin, survey.area).with_error(error)
        };
        let edges =
            survey.small_features().filter(|feature| feature.kind == FeatureKind::RoundedEdge);
        Ok(edges.map(of_edge).chain(survey.walls().iter().map(of_fin)).collect())
    }
}
