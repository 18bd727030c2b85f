//! All of the user's choices, in one value.

use std::sync::Arc;

use layerpot_base::Ranks;
use layerpot_krylov::{Limits, Solver};
use layerpot_treecode::SumOptions;

use super::progress::Observer;
use super::scheme::Scheme;
use super::solver_name::SolverName;
use super::start::Start;
use crate::diagnostics::Error;

/// Every choice but the surface and the grid spacing. Start from the default and change fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The smoothing of the kernels, and the weights of the quadrature.
    pub scheme: Scheme,
    /// How to sum over all pairs of points.
    pub sum: SumOptions,
    /// The error allowed in one product of the operator A with a density f, measured as
    /// RMS(error)/max(RMS(A f), RMS(f)/4). By default, the solver's tolerance.
    pub sum_tolerance: Option<f64>,
    /// The linear solver. By default, defect correction.
    pub solver: Option<Arc<dyn Solver>>,
    /// The relative residual wanted. By default, well below the discretisation error.
    pub solver_tolerance: Option<f64>,
    /// The most iterations that the solver may take.
    pub max_iterations: usize,
    /// The first guess on the first grid. By default, zero.
    pub start: Option<Start>,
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
            start: None,
            memory: None,
            observer: Observer::default(),
            ranks: Ranks::default(),
        }
    }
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
}
