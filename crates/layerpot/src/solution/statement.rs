//! A problem on one grid, and its solutions there.

use std::mem::take;
use std::sync::Arc;

use layerpot_geometry::Part;
use nalgebra::DMatrix;

use super::load::Load;
use super::solve::System;
use super::state::Solution;
use crate::diagnostics::Error;
use crate::grid::{Grid, memory};
use crate::operator::{ConditionKind, Equations, LayerOperator};
use crate::settings::Settings;
use crate::surface::Surface;

/// A problem on one grid: its equations, and a load for each solution.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub equations: Equations,
    pub loads: Vec<Load>,
}

/// The solutions of a [`Statement`], with what they were solved with.
pub(crate) struct Solved {
    pub solutions: Vec<Solution>,
    pub equations: Equations,
    pub operator: LayerOperator,
}

impl Statement {
    /// Solves for every load. `coarse` has the solutions to start from, if there was a grid before.
    pub fn solve(self, grid: &Arc<Grid>, coarse: &[Solution]) -> Result<Solved, Error> {
        let Self { equations, loads } = self.suited_to(grid)?;
        // Each solution keeps f and u.
        let kept = 2 * size_of::<f64>() * loads.len();
        memory::check_fits(grid.measures.points as f64, kept as f64, &grid.settings)?;
        let operator = grid.operator()?;
        let solutions = System::new(grid, &operator, &equations).solve_all(loads, coarse)?;
        Ok(Solved { solutions, equations, operator })
    }

    /// The same problem, with rows in S for its conductors if the grid has them.
    fn suited_to(mut self, grid: &Grid) -> Result<Self, Error> {
        let (points, Equations { side, kinds, alpha, .. }) = (grid.points(), &self.equations);
        if !(kinds.contains(&ConditionKind::Conductor)
            && has_thin_conductors(&grid.surface, &grid.settings)?)
        {
            return Ok(self);
        }
        // The ambient field is all the data that a conductor has.
        for load in &mut self.loads {
            let field = load.ambient.as_ref().map(|u| u.at(points.positions())).transpose()?;
            let on_points = field.iter().flatten().zip(&mut load.values).enumerate();
            on_points
                .filter(|(i, _)| kinds[points.body(*i)].is_floating())
                .for_each(|(_, (u, value))| *value = -u.value);
        }
        let thin = |kind: &ConditionKind| {
            if kind.is_floating() { ConditionKind::ThinConductor } else { *kind }
        };
        let equations =
            Equations::new(points, *side, kinds.iter().map(thin).collect(), alpha.to_vec());
        Ok(Self { equations, ..self })
    }
}

/// Whether conductors have rows in S. Those need no wall or gap resolved, but not every solver takes them.
/// A sheet has no other rows.
pub(crate) fn has_thin_conductors(surface: &Surface, settings: &Settings) -> Result<bool, Error> {
    let has_sheets = surface.parts().parts().any(Part::is_open);
    Ok(surface.survey()?.rule.is_thin
        && (has_sheets || !settings.chosen_solver().needs_second_kind()))
}

impl Solved {
    fn is_in_s(&self) -> bool {
        self.equations.kinds.iter().all(|kind| kind.is_first_kind())
    }

    /// The matrix of −∫ f_j `values`(solution k).
    fn paired(&self, values: impl Fn(&Solution) -> Vec<f64>) -> DMatrix<f64> {
        let column = |solution: &Solution| {
            let values = values(solution);
            Vec::from_iter(
                self.solutions
                    .iter()
                    .map(|own| own.points().integral(|i| -own.density()[i] * values[i])),
            )
        };
        let count = self.solutions.len();
        DMatrix::from_iterator(count, count, self.solutions.iter().flat_map(column))
    }

    /// −∫ f_j S f_k, where S is that of the rows if all are in S. The solutions then make it stationary.
    /// With other rows, they must have no ambient field.
    pub fn energies(&self) -> DMatrix<f64> {
        self.paired(|solution| {
            let mut values = solution.potential().to_vec();
            if self.is_in_s() {
                self.operator.layer.soft_values(
                    0.0,
                    solution.density(),
                    |_, value| value,
                    &mut values,
                );
            }
            values
        })
    }

    /// The greatest share of the energy, in any sum of the solutions, that is smoothed over narrow faces.
    /// The second number is that in gaps alone. They are measured only on a thin surface whose rows are
    /// all in S.
    pub fn narrow_shares(&self) -> Result<[f64; 2], Error> {
        let is_measured = self.is_in_s() && self.solutions[0].surface().survey()?.rule.is_thin;
        let Some(whole) =
            is_measured.then(|| self.energies().symmetric_part().cholesky()).flatten()
        else {
            return Ok([0.0; 2]);
        };
        let over_factor = |matrix: DMatrix<f64>| whole.l().solve_lower_triangular(&matrix);
        Ok([0, 1].map(|k| {
            let narrow =
                self.paired(|own| take(&mut self.operator.layer.narrow_values(own.density())[k]));
            let shares =
                over_factor(narrow.symmetric_part()).and_then(|half| over_factor(half.transpose()));
            let shares = shares.filter(|all| all.iter().all(|share| share.is_finite()));
            shares.map_or(1.0, |shares| shares.symmetric_eigenvalues().amax())
        }))
    }
}
