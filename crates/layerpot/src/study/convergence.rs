//! The error of u on a sequence of grids.

use std::time::Instant;

use crate::{Error, Neumann, Norms, Resolution, Settings, Solution};

/// One grid of a convergence study.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refinement {
    /// The solution on it.
    pub solution: Solution,
    /// The absolute error of u, against the exact solution or else the finest grid, which has none.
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
    let mut grids = spacings.iter().map(solve).collect::<Result<Vec<_>, Error>>()?;
    if let Some((finest, others)) = grids.split_last_mut().filter(|_| problem.exact.is_none()) {
        for grid in others {
            grid.error = Some(finest.solution.distance_from(&grid.solution)?);
        }
    }
    for k in 1..grids.len() {
        let ratio = spacings[k - 1] / spacings[k];
        let orders =
            |(a, b): (Norms, Norms)| [a.max / b.max, a.rms / b.rms].map(|fall| fall.log(ratio));
        grids[k].orders = grids[k - 1]
            .error
            .zip(grids[k].error)
            .map(orders)
            .filter(|o| (o[0] + o[1]).is_finite());
    }
    Ok(grids)
}
