//! The capacitance matrix of one or more conductors.

use std::sync::Arc;

use layerpot_geometry::Side;
use nalgebra::DMatrix;

use crate::error::Error;
use crate::grid::{Grid, memory};
use crate::operator::{Bordered, Equations, Law, LayerOperator};
use crate::refine::{Outcome, Problem, Resolution, matrix_change};
use crate::settings::Settings;
use crate::solution::Solution;
use crate::surface::Surface;
use crate::warnings::Detail;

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
    resolution.solve(&Capacitance(surface), settings)
}

/// Every conductor has a charge of its own, and charge gathers in the narrowest gap between two. So
/// they matter however small they are.
pub(super) fn details_of_conductors(surface: &Surface) -> Result<Vec<Detail>, Error> {
    let survey = surface.survey()?;
    let gaps = survey.small_features().filter(|feature| survey.separates_bodies(feature));
    let narrowest = gaps.min_by(|a, b| a.size.total_cmp(&b.size)).map(|gap| {
        let magnified = || gap.magnified(surface.level_set(), gap.area.sqrt());
        let gap = if surface.has_edges() { *gap } else { magnified() };
        Detail::of_feature(&gap, survey.area()).with_harm(1.0)
    });
    Ok(survey.bodies().map(Detail::of_body).chain(narrowest).collect())
}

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
        let matrix = matrix.ok_or_else(|| {
            Error::Invalid("this grid cannot tell the conductors apart: use a smaller h".into())
        })?;
        Ok(Outcome::new(
            matrix.row_iter().map(|row| row.iter().copied().collect()).collect(),
            solutions,
        ))
    }

    fn numbers(matrix: &mut Self::Value) -> Vec<&mut f64> {
        matrix.iter_mut().flatten().collect()
    }

    fn change(
        &self,
        coarse: &Outcome<Self::Value>,
        fine: &Outcome<Self::Value>,
    ) -> Result<f64, Error> {
        let matrix =
            |rows: &Self::Value| DMatrix::from_fn(rows.len(), rows.len(), |j, k| rows[j][k]);
        Ok(matrix_change(&matrix(&coarse.value), &matrix(&fine.value)))
    }
}
