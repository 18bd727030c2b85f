//! The electrostatic energy of charges in a dielectric body, within a solvent.

use std::sync::Arc;

use layerpot_geometry::show;
use layerpot_treecode::{Field, Plan};

use crate::bordered::Bordered;
use crate::discretisation::Discretisation;
use crate::refine::{self, Problem, relative};
use crate::{
    AdjointDoubleLayer, Error, Molecule, Norms, Order, Outcome, Resolution, Settings, Solution,
    Surface, Vec3,
};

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
    /// has details that make more digits dear.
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

    /// The same with the charges of a molecule.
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
        settings.check_alone("solvation")?;
        refine::solve(self, resolution, settings)
    }
}

impl Problem for Solvation {
    type Value = f64;

    fn surface(&self) -> &Surface {
        &self.surface
    }

    /// (A + ½ + λ/2) f = −∂u_c/∂n, with λ = (ε_out + ε_in)/(ε_out − ε_in).
    fn solve_on(
        &self,
        grid: &Arc<Discretisation>,
        coarse: &[Solution],
    ) -> Result<Outcome<f64>, Error> {
        let (points, normals) = (grid.rule.points(), grid.rule.normals());
        let (mut field, mut shift) = (vec![0.0; grid.len()], 1.0);
        if self.eps_in != self.eps_out {
            shift = self.eps_out / (self.eps_out - self.eps_in);
            let tolerance = Plan::tolerance_for_clouds(grid.tolerances.sum);
            let plan = Plan::between(
                &self.positions,
                Some(points),
                Order::Zero,
                0.0,
                tolerance,
                &grid.settings.sum,
            )?;
            plan.apply(
                Field,
                |k| [self.charges[k] / self.eps_in],
                |i, sum| normals[i].dot(&Vec3::from(sum)),
                &mut field,
            );
        }
        let solution = Bordered::shifted(&AdjointDoubleLayer::on(grid)?, shift).solve(
            &field,
            &[],
            coarse.first(),
        )?;
        let reaction = solution.evaluate(&self.positions)?.potential;
        let energy =
            0.5 * COULOMB * self.charges.iter().zip(reaction).map(|(q, u)| q * u).sum::<f64>();

        let mut outcome = Outcome::new(energy + 0.0, vec![solution]);
        let neighbours = grid.neighbours();
        if let Some(position) =
            self.positions.iter().find(|x| neighbours.nearest(**x, 1.5 * grid.rule.h()).is_some())
        {
            let doubt = format!(
                "the charge at {} is within 1.5h of the surface, so its field is not resolved: use a smaller h",
                show(position)
            );
            outcome.verdict.warnings.push(doubt);
        }
        Ok(outcome)
    }

    fn change(coarse: &Outcome<f64>, fine: &Outcome<f64>) -> Result<f64, Error> {
        Ok(relative(Norms::of(&[fine.value - coarse.value]), Norms::of(&[fine.value])))
    }
}
