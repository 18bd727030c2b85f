//! The user's choices, and the tolerances that follow from them.

use std::sync::Arc;

use layerpot_krylov::{Limits, Solver};

use crate::survey::Survey;
use crate::{Error, Observer, Ranks, Scheme, SolverName, SumOptions};

/// Every choice but the surface and the grid spacing. Start from the default and change fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The discretisation.
    pub scheme: Scheme,
    /// How to sum.
    pub sum: SumOptions,
    /// The error allowed in one product, as RMS(error)/max(RMS(A f), RMS(f)/4).
    /// By default, the solver's tolerance.
    pub sum_tolerance: Option<f64>,
    /// The linear solver. By default, defect correction.
    pub solver: Option<Arc<dyn Solver>>,
    /// The relative residual wanted. By default, well below the discretisation error.
    pub solver_tolerance: Option<f64>,
    /// The most iterations that the solver may take.
    pub max_iterations: usize,
    /// The bytes of memory that a job may take on each machine. By default, what the system says is
    /// free. Infinity turns the check off.
    pub memory: Option<f64>,
    /// Who is told of progress.
    pub observer: Observer,
    /// The processes that share the solve. Each then holds only its own points, and its own part
    /// of every array of values.
    pub ranks: Ranks,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            scheme: Scheme::default(),
            sum: SumOptions::default(),
            sum_tolerance: None,
            solver: None,
            solver_tolerance: None,
            max_iterations: Limits::default().max_iterations,
            memory: None,
            observer: Observer::default(),
            ranks: Ranks::default(),
        }
    }
}

/// The tolerances in force on one grid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tolerances {
    pub solver: f64,
    pub sum: f64,
}

impl Settings {
    /// The default settings, with [`Scheme::paper`].
    pub fn paper() -> Self {
        Self { scheme: Scheme::paper(), ..Self::default() }
    }

    /// Refuses `what` if there is more than one rank.
    pub(crate) fn check_alone(&self, what: &'static str) -> Result<(), Error> {
        if self.ranks.size() > 1 { Err(Error::NotDistributed(what)) } else { Ok(()) }
    }

    pub(crate) fn chosen_solver(&self) -> Arc<dyn Solver> {
        self.solver.clone().unwrap_or_else(|| SolverName::default().build(None))
    }

    /// The tolerances on the grid of spacing `h`.
    pub(crate) fn tolerances(
        &self,
        survey: &Survey,
        h: f64,
        delta: f64,
    ) -> Result<Tolerances, Error> {
        // The error is seldom below the first of these, or a hundred times the second.
        let smoothing = (delta / survey.radius()).powi(self.scheme.order as i32);
        let quadrature = (h / survey.feature).powi(7);
        let negligible = (0.01 * smoothing).max(quadrature).clamp(1e-12, 1e-8);
        let solver = match self.solver_tolerance {
            Some(tolerance) if tolerance > 0.0 && tolerance < 1.0 => tolerance,
            Some(tolerance) => return Err(Error::SolverTolerance(tolerance)),
            // Iterating below the error of the sum gains nothing.
            None => negligible.max(self.sum_tolerance.unwrap_or(0.0)),
        };
        let sum = self.sum_tolerance.unwrap_or(solver.clamp(1e-13, 0.1));
        self.sum.validate(sum)?;
        Ok(Tolerances { solver, sum })
    }
}
