//! The capacitance matrix of one or more conductors.

use std::sync::Arc;

use layerpot_geometry::Side;
use nalgebra::DMatrix;

use super::features::details_of_conductors;
use crate::error::Error;
use crate::grid::{Grid, memory};
use crate::operator::{Bordered, Equations, Law, LayerOperator};
use crate::refine::{Outcome, Problem, Resolution, row_scales};
use crate::settings::Settings;
use crate::solution::Solution;
use crate::surface::Surface;
use crate::warnings::{Detail, Warning};

const NOT_APART: &str = "this grid cannot tell the conductors apart: use a smaller h";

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
    let outcome = resolution.solve(&Capacitance(surface), settings)?;
    if outcome.value.is_empty() { Err(Error::Invalid(NOT_APART.into())) } else { Ok(outcome) }
}

/// Its matrix is empty on a grid that gives no positive definite one.
struct Capacitance<'a>(&'a Surface);

impl Problem for Capacitance<'_> {
    type Value = Vec<Vec<f64>>;

    fn surface(&self) -> &Surface {
        self.0
    }

    fn details(&self, _: Option<&Outcome<Self::Value>>) -> Result<Vec<Detail>, Error> {
        details_of_conductors(self.0)
    }

    fn solve_on(
        &self,
        grid: &Arc<Grid>,
        coarse: &[Solution],
    ) -> Result<Outcome<Self::Value>, Error> {
        let count = grid.regions().count(Side::Interior);
        memory::check_fits(
            grid.measures().points as f64,
            (2 * size_of::<f64>() * count) as f64,
            grid.settings(),
        )?;
        let operator = LayerOperator::new(grid)?;
        let system =
            Bordered::new(&operator, Equations::alike(grid, Side::Exterior, Law::Conductor));
        let charged = |k: usize| {
            let charges: Vec<f64> = (0..count).map(|j| f64::from(j == k)).collect();
            let no_flux = vec![0.0; grid.len()];
            let coarse = coarse.get(k).filter(|_| coarse.len() == count);
            Solution::of_system(&system, no_flux, &charges, coarse)
        };
        let solutions = Solution::several(grid, count, charged)?;
        // At edges, the error of a mean that is weighted by the charge follows one power of h more
        // closely.
        let by_charge = |u: &Solution, on: &Solution| {
            let terms = on.density().iter().zip(u.potential()).map(|(f, u)| -f * u);
            grid.ranks().sum(grid.quadrature().integrate(terms))
        };
        let voltages = solutions.iter().flat_map(|u| match self.0.has_edges() {
            true => solutions.iter().map(|on| by_charge(u, on)).collect(),
            false => grid.mean_by(&grid.bodies(), |i| u.potential()[i]),
        });
        let elastance = DMatrix::from_iterator(count, count, voltages);
        let matrix = ((&elastance + elastance.transpose()) / 2.0)
            .cholesky()
            .map(|factors| factors.inverse());
        let rows = matrix.iter().flat_map(|matrix| matrix.row_iter());
        let mut outcome =
            Outcome::new(rows.map(|row| row.iter().copied().collect()).collect(), solutions);
        if matrix.is_none() {
            outcome.fail(Warning::Worded(NOT_APART.into()));
        }
        Ok(outcome)
    }

    fn numbers(matrix: &mut Self::Value) -> Vec<&mut f64> {
        matrix.iter_mut().flatten().collect()
    }

    fn scale(&self, matrix: &Self::Value) -> Result<Self::Value, Error> {
        let scales = row_scales(&(0..matrix.len()).map(|k| matrix[k][k]).collect::<Vec<_>>());
        Ok(scales.iter().map(|row| scales.iter().map(|column| row * column).collect()).collect())
    }
}
