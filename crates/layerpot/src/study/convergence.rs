//! The error of u on a sequence of grids.

use std::time::Instant;

use crate::error::Error;
use crate::grid::Norms;
use crate::problems::Neumann;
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
    settings.check_alone("a study")?;
    let solve = |&h: &f64| {
        let start = Instant::now();
        let solution = problem.solve(Resolution::spacing(h), settings)?;
        Ok(Refinement {
            error: solution.error(),
            solution,
            orders: None,
            seconds: start.elapsed().as_secs_f64(),
        })
    };
    let mut steps = spacings.iter().map(solve).collect::<Result<Vec<_>, Error>>()?;
    if let Some((finest, others)) = steps.split_last_mut().filter(|_| !problem.has_exact()) {
        for step in others {
            step.error = Some(finest.solution.distance_from(&step.solution)?);
        }
    }
    for k in 1..steps.len() {
        let ratio = spacings[k - 1] / spacings[k];
        let orders =
            |(a, b): (Norms, Norms)| [a.max / b.max, a.rms / b.rms].map(|fall| fall.log(ratio));
        steps[k].orders = steps[k - 1]
            .error
            .zip(steps[k].error)
            .map(orders)
            .filter(|o| (o[0] + o[1]).is_finite());
    }
    Ok(steps)
}
