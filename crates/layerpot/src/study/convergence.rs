//! The error of u on a sequence of grids.

use std::time::Instant;

use super::grids::check_grids;
use crate::error::Error;
use crate::grid::Norms;
use crate::problems::{Laplace, Neumann};
use crate::refine::Resolution;
use crate::settings::Settings;
use crate::solution::Solution;

/// One grid of a convergence study.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refinement {
    /// The solution on it.
    pub solution: Solution,
    /// The absolute error of u. With no exact solution it is measured against the finest grid, and
    /// that grid then has none.
    pub error: Option<Norms>,
    /// The order of the largest and of the RMS error, from the grid before to this one.
    pub orders: Option<[f64; 2]>,
    /// The time of the solve.
    pub seconds: f64,
}

/// Solves `problem` on each grid in turn. `spacings` go from coarse to fine.
pub fn convergence(
    problem: &Neumann,
    spacings: &[f64],
    settings: &Settings,
) -> Result<Vec<Refinement>, Error> {
    convergence_of(&problem.0, spacings, settings)
}

/// Like [`convergence`], with any conditions.
pub fn convergence_of(
    problem: &Laplace,
    spacings: &[f64],
    settings: &Settings,
) -> Result<Vec<Refinement>, Error> {
    check_grids(problem.surface(), spacings, settings)?;
    let mut steps = Vec::new();
    spacings.iter().try_for_each(|&h| refine(problem, h, settings, &mut steps))?;
    Ok(steps)
}

/// One step of [`convergence`]: solves on the grid of spacing `h`, and adds it to the coarser `steps`.
/// With no exact solution, their errors are then measured against this grid.
pub fn refine(
    problem: &Laplace,
    h: f64,
    settings: &Settings,
    steps: &mut Vec<Refinement>,
) -> Result<(), Error> {
    let start = Instant::now();
    let solution = problem.solve(Resolution::spacing(h), settings)?;
    let seconds = start.elapsed().as_secs_f64();
    if !problem.has_exact() {
        let distances = steps.iter().map(|step| solution.distance_from(&step.solution));
        let distances = distances.collect::<Result<Vec<_>, _>>()?;
        steps.iter_mut().zip(distances).for_each(|(step, error)| step.error = Some(error));
    }
    steps.push(Refinement { error: solution.error(), solution, orders: None, seconds });
    for k in 1..steps.len() {
        steps[k].orders = orders(&steps[k - 1], &steps[k]);
    }
    Ok(())
}

fn orders(coarse: &Refinement, fine: &Refinement) -> Option<[f64; 2]> {
    let ratio = coarse.solution.quadrature().h() / fine.solution.quadrature().h();
    let (before, after) = coarse.error.zip(fine.error)?;
    let orders = [before.max / after.max, before.rms / after.rms].map(|fall| fall.log(ratio));
    (orders[0] + orders[1]).is_finite().then_some(orders)
}
