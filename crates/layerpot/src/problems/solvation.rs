//! The electrostatic energy of charges in a dielectric body, within a solvent.

use layerpot_formats::Molecule;
use layerpot_geometry::{PointIndex, Side, Vec3};
use rayon::prelude::*;

use crate::diagnostics::{
    ChargeFault, Detail, DetailKind, Error, NeedsClosed, Refusal, result_size,
};
use crate::grid::Grid;
use crate::operator::{ConditionKind, Equations};
use crate::potential::PointCharges;
use crate::refine::{Matrix, Outcome, Problem, Resolution};
use crate::settings::Settings;
use crate::solution::{Load, Solution, Solved, Statement};
use crate::surface::{Recipe, Surface};

/// e²/(4πε₀), in kJ Å/mol.
const COULOMB: f64 = 1389.35457644;

/// Point charges within a surface, in Å and electron charges. Cavities hold solvent.
#[derive(Clone, Debug)]
pub struct Solvation {
    surface: Surface,
    positions: Vec<Vec3>,
    charges: Vec<f64>,
    eps_in: f64,
    eps_out: f64,
}

impl Solvation {
    /// The tolerance of a solve that is given neither a grid nor a tolerance. A protein's surface
    /// has small details, so each further digit costs a lot.
    pub const USUAL_TOLERANCE: f64 = 1e-3;

    /// The charges at these positions, with the relative permittivities inside and outside.
    pub fn new(
        surface: &Surface,
        charges: impl IntoIterator<Item = (Vec3, f64)>,
        eps_in: f64,
        eps_out: f64,
    ) -> Result<Self, Error> {
        if ![eps_in, eps_out].iter().all(|eps| *eps > 0.0 && eps.is_finite()) {
            return Err(Refusal::Permittivities(eps_in, eps_out).into());
        }
        surface.check_closed(|_| Some(NeedsClosed::Dielectric))?;
        let bare = Vec::from_iter(surface.recipes.iter().flatten().flat_map(Recipe::bare_centres));
        let is_inside = |point: Vec3| {
            surface.level_set().bounds().contains(point)
                && surface.level_set().sample(point).value < 0.0
        };
        let checked = |(number, (point, charge)): (usize, (Vec3, f64))| {
            let fault = match is_inside(point) {
                _ if !(charge + point.sum()).is_finite() => ChargeFault::NotFinite,
                _ if bare.contains(&point) => ChargeFault::Bare,
                false => ChargeFault::Outside,
                true => return Ok((point, charge)),
            };
            Err(Refusal::Charge { number, point, fault })
        };
        let numbered = (1..).zip(charges).filter(|(_, (_, charge))| *charge != 0.0);
        let (positions, charges): (Vec<_>, Vec<_>) =
            numbered.map(checked).collect::<Result<_, _>>()?;
        if charges.is_empty() {
            return Err(Refusal::NoCharges.into());
        }
        Ok(Self { surface: surface.clone(), positions, charges, eps_in, eps_out })
    }

    /// Like [`Solvation::new`], with the charges of a molecule.
    pub fn of_molecule(
        surface: &Surface,
        molecule: &Molecule,
        eps_in: f64,
        eps_out: f64,
    ) -> Result<Self, Error> {
        let charges = molecule.atoms.iter().map(|a| (a.centre.into(), a.charge.unwrap_or(0.0)));
        Self::new(surface, charges, eps_in, eps_out)
    }

    /// The energy in kJ/mol. The one solution is the reaction potential in e/Å, on both sides.
    pub fn solve(
        &self,
        resolution: Resolution,
        settings: &Settings,
    ) -> Result<Outcome<f64>, Error> {
        Ok(resolution.solve(&self.posed()?, settings)?.map(|energy| energy[0]))
    }

    pub(crate) fn surface(&self) -> &Surface {
        &self.surface
    }

    pub(crate) fn posed(&self) -> Result<impl Problem + use<'_>, Error> {
        let survey = self.surface.survey()?;
        let points: Vec<Vec3> = survey.places.iter().map(|place| place.point).collect();
        let step = survey.spacing_for(points.len() as f64);
        let index = PointIndex::new(&points);
        let depth = |position: &Vec3| {
            let start = survey.places[index.nearest(*position).unwrap_or(0)];
            let place = self.surface.parts().closest_point(*position, start, step);
            (place.point - position).norm().min((start.point - position).norm())
        };
        Ok(Posed { problem: self, depths: self.positions.par_iter().map(depth).collect() })
    }
}

/// The problem, with the distance from each of its charges to the surface.
struct Posed<'a> {
    problem: &'a Solvation,
    depths: Vec<f64>,
}

impl Problem for Posed<'_> {
    fn surface(&self) -> &Surface {
        &self.problem.surface
    }

    /// The molecule is a dielectric in the field U of its own charges, so the data is −∂U/∂n. That field
    /// is left out of the solution, which is then the reaction potential.
    fn statement(&self, grid: &Grid) -> Result<Statement, Error> {
        let Solvation { positions, charges, eps_in, eps_out, .. } = self.problem;
        let (points, mut load) = (grid.points(), Load::default());
        if eps_in != eps_out {
            let (targets, sum) = (Some(points.positions()), grid.layer.summation);
            let field = PointCharges::new(positions, charges, targets, sum)?;
            load.values = field.gradients(|i, slope| -points.normals()[i].dot(&slope) / eps_in);
        }
        let ratio = (eps_in / eps_out).min(f64::MAX);
        let kind = ConditionKind::Dielectric { ratio, has_sources: true };
        let equations = Equations::alike(points, Side::Exterior, kind);
        Ok(Statement { equations, loads: vec![load] })
    }

    /// ½ Σ q_k u(x_k).
    fn functional(&self, solved: Solved) -> Result<Outcome<Matrix>, Error> {
        // Finding the values at the charges needs the memory more.
        drop(solved.operator);
        let solutions = Vec::from_iter(solved.solutions.into_iter().map(Solution::on_both_sides));
        let sum = solutions[0].weighted_sum(&self.problem.positions, &self.problem.charges)?;
        Ok(Outcome::new(Matrix::from_element(1, 1, 0.5 * COULOMB * sum + 0.0), solutions))
    }

    /// A grid that misses the field of a charge loses its energy with its own image, and with what
    /// the other charges induce.
    fn details(&self, found: Option<&Outcome<Matrix>>) -> Result<Vec<Detail>, Error> {
        let Solvation { surface, positions, charges, eps_in, eps_out } = self.problem;
        if eps_in == eps_out {
            return Ok(Vec::new());
        }
        let unit = 0.5 * COULOMB * (eps_in.recip() - eps_out.recip()).abs();
        let others = charges.iter().map(|q| q * q).sum::<f64>().sqrt() / surface.survey()?.radius();
        let with_image = |k: usize| unit * charges[k].powi(2) / (2.0 * self.depths[k]);
        let guess = (0..charges.len()).map(with_image).sum();
        let energy = result_size(guess, found.map(|outcome| outcome.value[0].abs()));
        let detail = |k: usize| {
            let error = (with_image(k) + unit * charges[k].abs() * others) / energy;
            Detail::new(DetailKind::Charge, positions[k], self.depths[k], error)
        };
        Ok((0..charges.len()).map(detail).collect())
    }
}
