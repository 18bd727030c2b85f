//! The electrostatic energy of charges in a dielectric body, within a solvent.

use std::sync::Arc;

use layerpot_formats::Molecule;
use layerpot_geometry::{PointIndex, Side, Vec3, show};
use layerpot_treecode::{Field, Order, Plan};
use rayon::prelude::*;

use crate::error::Error;
use crate::grid::Grid;
use crate::operator::{Bordered, Equations, Law, LayerOperator};
use crate::refine::{Outcome, Problem, Resolution};
use crate::settings::Settings;
use crate::solution::Solution;
use crate::surface::Surface;
use crate::warnings::{Detail, DetailKind, result_size};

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
            return Err(Error::Invalid(format!(
                "permittivities must be positive and finite, not {eps_in} and {eps_out}"
            )));
        }
        let mut problem = Self {
            surface: surface.clone(),
            positions: Vec::new(),
            charges: Vec::new(),
            eps_in,
            eps_out,
        };
        for (number, (position, charge)) in
            (1..).zip(charges).filter(|(_, (_, charge))| *charge != 0.0)
        {
            let fault = if !(charge + position.sum()).is_finite() {
                "is not finite"
            } else if surface.is_bare_centre(position) {
                "is on an atom of radius 0 that lies outside every other atom, so its energy has \
                 no bound: give that atom a radius, or remove it"
            } else if surface.level_set().bounds().contains(position)
                && surface.level_set().sample(position).value < 0.0
            {
                problem.positions.push(position);
                problem.charges.push(charge);
                continue;
            } else {
                "is outside the surface: move it, or enlarge the surface"
            };
            return Err(Error::Invalid(format!(
                "charge {number}, at {}, {fault}",
                show(&position)
            )));
        }
        if problem.charges.is_empty() {
            return Err(Error::Invalid(
                "there are no charges: solvation needs a PQR file that has some, as PDB2PQR makes"
                    .into(),
            ));
        }
        Ok(problem)
    }

    /// Like [`Solvation::new`], with the charges of a molecule.
    pub fn of_molecule(
        surface: &Surface,
        molecule: &Molecule,
        eps_in: f64,
        eps_out: f64,
    ) -> Result<Self, Error> {
        Self::new(
            surface,
            molecule.atoms.iter().map(|atom| (atom.centre.into(), atom.charge.unwrap_or(0.0))),
            eps_in,
            eps_out,
        )
    }

    /// The energy in kJ/mol. The one solution is the reaction potential in e/Å, on both sides.
    pub fn solve(
        &self,
        resolution: Resolution,
        settings: &Settings,
    ) -> Result<Outcome<f64>, Error> {
        resolution.solve(&Posed { problem: self, depths: self.depths()? }, settings)
    }

    pub(crate) fn surface(&self) -> &Surface {
        &self.surface
    }

    /// The distance from each charge to the surface.
    fn depths(&self) -> Result<Vec<f64>, Error> {
        let survey = self.surface.survey()?;
        let points: Vec<Vec3> = survey.feet().iter().map(|foot| foot.point).collect();
        let step = survey.spacing_for(points.len() as f64);
        let index = PointIndex::new(&points);
        let depth = |position: &Vec3| {
            let start = survey.feet()[index.nearest(*position).unwrap_or(0)];
            let foot = self.surface.parts().foot_under(*position, start, step);
            (foot.point - position).norm().min((start.point - position).norm())
        };
        Ok(self.positions.par_iter().map(depth).collect())
    }
}

/// The problem, with the distance from each of its charges to the surface.
struct Posed<'a> {
    problem: &'a Solvation,
    depths: Vec<f64>,
}

impl Problem for Posed<'_> {
    type Value = f64;

    fn surface(&self) -> &Surface {
        &self.problem.surface
    }

    /// A grid that misses the field of a charge loses its energy with its own image, and with what
    /// the other charges induce.
    fn details(&self, found: Option<&Outcome<f64>>) -> Result<Vec<Detail>, Error> {
        let Solvation { surface, positions, charges, eps_in, eps_out } = self.problem;
        if eps_in == eps_out {
            return Ok(Vec::new());
        }
        let unit = 0.5 * COULOMB * (eps_in.recip() - eps_out.recip()).abs();
        let others = charges.iter().map(|q| q * q).sum::<f64>().sqrt() / surface.survey()?.radius();
        let with_image = |k: usize| unit * charges[k].powi(2) / (2.0 * self.depths[k]);
        let guess = (0..charges.len()).map(with_image).sum();
        let energy = result_size(guess, found.map(|outcome| outcome.value.abs()));
        let detail = |k: usize| {
            let harm = (with_image(k) + unit * charges[k].abs() * others) / energy;
            Detail::new(DetailKind::Charge, positions[k], self.depths[k], harm)
        };
        Ok((0..charges.len()).map(detail).collect())
    }

    /// The molecule is a dielectric in the field u_c of its own charges, so the data is −∂u_c/∂n.
    fn solve_on(&self, grid: &Arc<Grid>, coarse: &[Solution]) -> Result<Outcome<f64>, Error> {
        let &Solvation { ref positions, ref charges, eps_in, eps_out, .. } = self.problem;
        let (points, normals) = (grid.quadrature().points(), grid.quadrature().normals());
        let mut field = vec![0.0; grid.len()];
        if eps_in != eps_out {
            let tolerance = Plan::tolerance_for_clouds(grid.sum_tolerance());
            let plan = Plan::between(
                positions,
                Some(points),
                Order::Zero,
                0.0,
                tolerance,
                &grid.settings().sum,
            )?;
            plan.apply(
                Field,
                |k| [charges[k] / eps_in],
                |i, sum| normals[i].dot(&Vec3::from(sum)),
                &mut field,
            );
        }
        let operator = LayerOperator::new(grid)?;
        let law = Law::Dielectric { ratio: (eps_in / eps_out).min(f64::MAX), has_sources: true };
        let system = Bordered::new(&operator, Equations::alike(grid, Side::Exterior, law));
        let solution = Solution::of_system(&system, field, &[], coarse.first())?.on_both_sides();
        // Finding the values at the charges needs the memory more.
        drop(system);
        drop(operator);
        let [first, last] =
            [0, 1].map(|k| (grid.ranks().rank() + k) * charges.len() / grid.ranks().size());
        let reaction = solution.evaluate(&positions[first..last])?.potential;
        let own: f64 = charges[first..last].iter().zip(reaction).map(|(q, u)| q * u).sum();
        let energy = 0.5 * COULOMB * grid.ranks().sum(own);
        Ok(Outcome::new(energy + 0.0, vec![solution]))
    }

    fn numbers(energy: &mut f64) -> Vec<&mut f64> {
        vec![energy]
    }
}
