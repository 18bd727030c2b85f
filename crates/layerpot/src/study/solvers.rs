//! Several solvers on one linear system, each taken to the same true residual.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use layerpot_krylov::{Iteration, Report, RitzValue, Solver};

use crate::error::Error;
use crate::grid::{Grid, Norms, memory};
use crate::operator::{Bordered, LayerOperator};
use crate::problems::{AdjointDoubleLayer, Laplace, Neumann, Statement};
use crate::settings::Settings;
use crate::solution::Solution;
use crate::warnings::Verdict;

/// How one solver fared.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trial {
    /// Its history, its true residual, and why it stopped.
    pub report: Report,
    /// The time of the linear solve, with anything that only this solver sets up.
    pub seconds: f64,
    /// The part of that time which had passed at each iteration of the report's history.
    pub timeline: Vec<f64>,
    /// The memory that it holds beyond the operator, by the count of its vectors.
    pub extra_bytes: usize,
    /// The error of u, if the exact solution is known and the solver's is finite.
    pub error: Option<Norms>,
}

/// One problem on one grid, ready for any number of solvers.
#[derive(Debug)]
pub struct Contest<'a> {
    statement: Statement<'a>,
    operator: AdjointDoubleLayer,
    values: Vec<f64>,
}

impl<'a> Contest<'a> {
    /// Sets up the operator. `settings` gives the tolerance and the limit on iterations.
    pub fn new(problem: &'a Neumann, h: f64, settings: &Settings) -> Result<Self, Error> {
        Self::of(&problem.0, h, settings)
    }

    /// Like [`Contest::new`], with any conditions.
    pub fn of(problem: &'a Laplace, h: f64, settings: &Settings) -> Result<Self, Error> {
        settings.scheme.check_smoothed()?;
        let grid = Grid::new(problem.surface(), h, settings)?;
        let (statement, values) = problem.stated_on(&grid)?;
        Ok(Self { statement, operator: AdjointDoubleLayer::of(LayerOperator::new(&grid)?), values })
    }

    /// The operator that all solvers share.
    pub fn operator(&self) -> &AdjointDoubleLayer {
        &self.operator
    }

    /// The warnings about the grid.
    #[doc(hidden)]
    pub fn verdict(&self) -> Result<Verdict, Error> {
        let mut verdict = Verdict::new(true);
        let grid = self.operator.grid();
        verdict.warn(grid.warnings()?.into_iter().chain(self.statement.sign_warning(grid)));
        Ok(verdict)
    }

    /// Runs a solver from a guess of zero. A solver that fails still gives a trial, whose report
    /// says why. One that cannot take these conditions gives [`Error::FirstKind`].
    pub fn run(&mut self, solver: Arc<dyn Solver>) -> Result<Trial, Error> {
        let system = self.system();
        let (start, mut times) = (Instant::now(), HashMap::new());
        let watch = |at: Iteration| _ = times.insert(at.products, start.elapsed().as_secs_f64());
        let (density, report) =
            system.solve(&*solver, self.values.clone(), &self.statement.charges, None, watch)?;
        let seconds = start.elapsed().as_secs_f64();
        let timeline = report.history.iter().map(|at| times[&at.products]).collect();
        let vectors = solver.vectors(density.len(), Some(&report));
        let own_bytes = vectors * size_of_val(&density[..]);

        let solution = Solution::of_density(&system, density, report.clone());
        let error = solution.and_then(|raw| self.statement.finish(raw, self.operator.planned()));
        let error = error.ok().and_then(|solution| solution.error());
        let extra_bytes = own_bytes + self.operator.planned_mut().drop_cheap();
        let extra_bytes = self.operator.grid().ranks().sum(extra_bytes as f64) as usize;
        Ok(Trial { report, seconds, timeline, extra_bytes, error })
    }

    /// The eigenvalues of the bordered matrix, as real and imaginary parts. They cost O(N³).
    pub fn eigenvalues(&self) -> Result<Vec<(f64, f64)>, Error> {
        self.operator.grid().settings().check_alone("finding all eigenvalues")?;
        let points = self.values.len() as f64;
        memory::check_fits(points, 32.0 * points, self.operator.grid().settings())?;
        layerpot_krylov::eigenvalues(&self.system()).ok_or_else(no_eigenvalues)
    }

    /// Approximate eigenvalues of the bordered matrix on a grid of any size, from so many `steps` of
    /// Arnoldi's method. Each step costs one product.
    pub fn ritz_values(&self, steps: usize) -> Result<Vec<RitzValue>, Error> {
        let points = self.operator.measures().points;
        let bytes = size_of::<f64>() as f64 * (steps.min(points) as f64 + 1.0);
        memory::check_fits(points as f64, bytes, self.operator.grid().settings())?;
        layerpot_krylov::ritz_values(&self.system(), steps).ok_or_else(no_eigenvalues)
    }

    fn system(&self) -> Bordered<'_> {
        Bordered::new(self.operator.planned(), self.statement.equations.clone())
    }
}

fn no_eigenvalues() -> Error {
    Error::Invalid("the eigenvalues did not converge".into())
}
