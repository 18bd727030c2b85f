//! The flags that choose and limit the linear solver.

use std::num::NonZeroUsize;
use std::sync::Arc;

use clap::Args;
use layerpot::krylov::{self, Anderson, Gmres, Idrs, Solver, Successive};
use layerpot::{Error, Settings, SolverName};
use serde_json::Value;

use crate::flags::{distinct_or, one_of};
use crate::report::Record;

/// The solvers that have a parameter, with its name as a flag and as a JSON key.
const PARAMETERS: [(SolverName, &str); 4] = [
    (SolverName::Gmres, "restart"),
    (SolverName::Idrs, "shadows"),
    (SolverName::Anderson, "depth"),
    (SolverName::Successive, "beta"),
];

#[derive(Args)]
#[command(next_help_heading = "Solver")]
pub struct SolverFlags {
    /// The linear solver; successive stops as in the paper unless --solver-tol is given
    /// [default: defect-correction]
    #[arg(long, value_parser = one_of(SolverName::ALL))]
    solver: Option<SolverName>,
    #[command(flatten)]
    details: SolverDetails,
}

impl SolverFlags {
    /// Returns the solver that the flags stand for.
    pub fn configure(&self, settings: &mut Settings) -> Result<Entrant, Error> {
        self.details.configure(settings);
        let mut name = self.solver;
        for (owner, key) in self.details.given() {
            if *name.get_or_insert(owner) != owner {
                return Err(Error::Invalid(format!("--{key} applies only to --solver {owner}")));
            }
        }
        let stops_as_paper = self.details.solver_tol.is_none();
        let entrants = self.details.entrants(name.unwrap_or_default(), stops_as_paper)?;
        let Ok([entrant]) = <[Entrant; 1]>::try_from(entrants) else {
            let cause =
                "give one value of the solver's parameter: only study solvers takes several";
            return Err(Error::Invalid(cause.into()));
        };
        settings.solver = name.map(|_| entrant.solver.clone());
        Ok(entrant)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Solver")]
pub struct SolverDetails {
    /// The relative residual wanted [default: too small to show in the result]
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    solver_tol: Option<f64>,
    /// The most iterations to take
    #[arg(long, value_name = "N", default_value_t = Settings::default().max_iterations)]
    max_iterations: usize,
    /// Iterations between restarts of gmres; study solvers takes a list [default: 50]
    #[arg(long, value_name = "N", value_delimiter = ',')]
    restart: Vec<NonZeroUsize>,
    /// The β of successive, from 0.01 to 2; study solvers takes a list [default: 0.7]
    #[arg(long, value_name = "B", value_delimiter = ',', allow_hyphen_values = true)]
    beta: Vec<f64>,
    /// The s of idrs; study solvers takes a list [default: 4]
    #[arg(long, value_name = "S", value_delimiter = ',')]
    shadows: Vec<NonZeroUsize>,
    /// Earlier iterates that anderson mixes; study solvers takes a list [default: 8]
    #[arg(long, value_name = "M", value_delimiter = ',')]
    depth: Vec<NonZeroUsize>,
}

impl SolverDetails {
    pub fn configure(&self, settings: &mut Settings) {
        settings.solver_tolerance = self.solver_tol;
        settings.max_iterations = self.max_iterations;
    }

    /// The parameters that were given, each with its solver.
    pub fn given(&self) -> impl Iterator<Item = (SolverName, &'static str)> {
        let counts = [self.restart.len(), self.shadows.len(), self.depth.len(), self.beta.len()];
        PARAMETERS.into_iter().zip(counts).filter(|(_, count)| *count > 0).map(|(known, _)| known)
    }

    /// The solver of this name, with each value of its parameter.
    pub fn entrants(&self, name: SolverName, stops_as_paper: bool) -> Result<Vec<Entrant>, Error> {
        let entrant = |variant, parameter, solver| Entrant { name, variant, parameter, solver };
        let sized = |given, usual| {
            let with = |(variant, size): (usize, NonZeroUsize)| {
                entrant(variant, size.get().into(), name.build(Some(size)))
            };
            Ok(distinct_or(given, usual).into_iter().enumerate().map(with).collect())
        };
        let successive = |(variant, beta): (usize, f64)| {
            let solver = if stops_as_paper { Successive::paper() } else { Successive::default() };
            let refusal = || Error::Invalid(format!("--beta must be from 0.01 to 2, not {beta}"));
            Ok(entrant(variant, beta.into(), Arc::new(solver.with_beta(beta).ok_or_else(refusal)?)))
        };
        match name {
            SolverName::Gmres => sized(&self.restart, Gmres::USUAL_RESTART),
            SolverName::Idrs => sized(&self.shadows, Idrs::USUAL_SHADOWS),
            SolverName::Anderson => sized(&self.depth, Anderson::USUAL_DEPTH),
            SolverName::Successive => {
                let betas = distinct_or(&self.beta, Successive::USUAL_BETA);
                betas.into_iter().enumerate().map(successive).collect()
            }
            _ => Ok(vec![entrant(0, Value::Null, name.build(None))]),
        }
    }
}

/// A solver with one value of its parameter.
pub struct Entrant {
    pub name: SolverName,
    /// The place of that value among those that were given.
    pub variant: usize,
    /// Null if it has none.
    parameter: Value,
    pub solver: Arc<dyn Solver>,
}

impl Entrant {
    /// Its name, with its parameter.
    pub fn label(&self) -> String {
        match PARAMETERS.iter().find(|(owner, _)| *owner == self.name) {
            Some((name, key)) => format!("{name}, {key} {}", self.parameter),
            None => self.name.to_string(),
        }
    }

    /// The same, with the method that ran in the solve with this report, if that was another.
    pub fn label_in(&self, report: &krylov::Report) -> String {
        match self.name.ran_as(report) {
            ran if ran == self.name => self.label(),
            ran => format!("{}, run as {ran}", self.label()),
        }
    }

    /// Adds the keys of all parameters, and `ran`.
    pub fn describe(&self, record: &mut Record, report: &krylov::Report) {
        for (owner, key) in PARAMETERS {
            record.keep(key, (owner == self.name).then(|| self.parameter.clone()));
        }
        record.keep("ran", self.name.ran_as(report).to_string());
    }
}
