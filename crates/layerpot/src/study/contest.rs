//! Several solvers on one linear system, each taken to the same true residual.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use layerpot_base::Collective;
use layerpot_krylov::{Iteration, Report, RitzValue, Solver};

use crate::diagnostics::{Error, Refusal, Verdict};
use crate::grid::{Grid, memory};
use crate::points::Norms;
use crate::problems::{AdjointDoubleLayer, Laplace, Neumann, sign_warning};
use crate::refine::Problem;
use crate::settings::Settings;
use crate::solution::{Statement, System};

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
    problem: &'a Laplace,
    statement: Statement,
    shared: AdjointDoubleLayer,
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
        let statement = problem.posed(false, settings)?.statement(&grid)?;
        Ok(Self { problem, statement, shared: AdjointDoubleLayer::on(grid)? })
    }

    /// The operator that all solvers share.
    pub fn operator(&self) -> &AdjointDoubleLayer {
        &self.shared
    }

    /// Runs a solver from a guess of zero. A solver that fails still gives a trial, whose report
    /// says why. One that cannot take these conditions gives [`Error::FirstKind`].
    pub fn run(&mut self, solver: Arc<dyn Solver>) -> Result<Trial, Error> {
        let (system, Statement { equations, loads }) = (self.system(), &self.statement);
        let totals = loads[0].totals(self.shared.grid.points(), equations);
        let (start, mut times) = (Instant::now(), HashMap::new());
        let watch = |at: Iteration| _ = times.insert(at.products, start.elapsed().as_secs_f64());
        let (density, report) = system.density(&*solver, loads[0].clone(), Vec::new(), watch)?;
        let seconds = start.elapsed().as_secs_f64();
        let timeline = report.history.iter().map(|at| times[&at.products]).collect();
        let vectors = solver.vectors(density.len(), Some(&report));
        let own_bytes = vectors * size_of_val(&density[..]);

        let error = self.problem.exact.as_ref().and_then(|exact| {
            let mut solution = system.solution(totals, density, report.clone()).ok()?;
            exact.compare(&mut solution, equations, &self.shared.operator.layer).ok()?;
            solution.error()
        });
        let cheap_bytes = self.shared.operator.drop_cheap();
        let extra_bytes = self.shared.grid.settings.ranks.total(own_bytes + cheap_bytes);
        Ok(Trial { report, seconds, timeline, extra_bytes, error })
    }

    /// The eigenvalues of the bordered matrix, as real and imaginary parts. They cost O(N³).
    pub fn eigenvalues(&self) -> Result<Vec<(f64, f64)>, Error> {
        self.shared.grid.settings.check_alone("finding all eigenvalues")?;
        let points = self.shared.measures().points as f64;
        memory::check_fits(points, 32.0 * points, &self.shared.grid.settings)?;
        layerpot_krylov::eigenvalues(&self.system().matrix).ok_or(Refusal::Eigenvalues.into())
    }

    /// Approximate eigenvalues of the bordered matrix on a grid of any size, from so many `steps` of
    /// Arnoldi's method. Each step costs one product.
    pub fn ritz_values(&self, steps: usize) -> Result<Vec<RitzValue>, Error> {
        let points = self.shared.measures().points;
        let bytes = size_of::<f64>() as f64 * (steps.min(points) as f64 + 1.0);
        memory::check_fits(points as f64, bytes, &self.shared.grid.settings)?;
        layerpot_krylov::ritz_values(&self.system().matrix, steps)
            .ok_or(Refusal::Eigenvalues.into())
    }

    fn system(&self) -> System<'_> {
        System::new(&self.shared.grid, &self.shared.operator, &self.statement.equations)
    }
}

/// The warnings that hold for all trials of a contest.
pub fn contest_verdict(contest: &Contest) -> Result<Verdict, Error> {
    let (grid, mut verdict) = (&contest.shared.grid, Verdict::new(true));
    let of_sign = sign_warning(grid.points(), &contest.statement.equations);
    verdict.warn(grid.warnings(false)?.into_iter().chain(of_sign));
    Ok(verdict)
}
