//! The flags that choose and limit the linear solver.

use std::num::NonZeroUsize;
use std::sync::Arc;

use clap::Args;
use layerpot::krylov::{Solver, Successive};
use layerpot::{Error, Settings, SolverName};

use crate::flags::one_of;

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
    pub fn configure(&self, settings: &mut Settings) -> Result<(), Error> {
        let details = &self.details;
        details.configure(settings);
        let implied = [
            (details.restart.is_some(), "--restart", SolverName::Gmres),
            (details.beta.is_some(), "--beta", SolverName::Successive),
            (details.shadows.is_some(), "--shadows", SolverName::Idrs),
            (details.depth.is_some(), "--depth", SolverName::Anderson),
        ];
        let mut name = self.solver;
        for (_, flag, owner) in implied.into_iter().filter(|(is_given, ..)| *is_given) {
            if *name.get_or_insert(owner) != owner {
                return Err(Error::Invalid(format!("{flag} applies only to --solver {owner}")));
            }
        }
        let stops_as_paper = details.solver_tol.is_none();
        settings.solver = name.map(|name| details.build(name, stops_as_paper)).transpose()?;
        Ok(())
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
    /// Iterations between restarts of gmres [default: 50]
    #[arg(long, value_name = "N")]
    restart: Option<NonZeroUsize>,
    /// The β of successive, from 0.01 to 2 [default: 0.7]
    #[arg(long, value_name = "B", allow_hyphen_values = true)]
    beta: Option<f64>,
    /// The s of idrs [default: 4]
    #[arg(long, value_name = "S")]
    shadows: Option<NonZeroUsize>,
    /// Earlier iterates that anderson mixes [default: 8]
    #[arg(long, value_name = "M")]
    depth: Option<NonZeroUsize>,
}

impl SolverDetails {
    pub fn configure(&self, settings: &mut Settings) {
        settings.solver_tolerance = self.solver_tol;
        settings.max_iterations = self.max_iterations;
    }

    pub fn build(&self, name: SolverName, stops_as_paper: bool) -> Result<Arc<dyn Solver>, Error> {
        let size = match name {
            SolverName::Gmres => self.restart,
            SolverName::Idrs => self.shadows,
            SolverName::Anderson => self.depth,
            SolverName::Successive => {
                let solver =
                    if stops_as_paper { Successive::paper() } else { Successive::default() };
                let Some(beta) = self.beta else { return Ok(Arc::new(solver)) };
                let refusal =
                    || Error::Invalid(format!("--beta must be from 0.01 to 2, not {beta}"));
                return Ok(Arc::new(solver.with_beta(beta).ok_or_else(refusal)?));
            }
            _ => None,
        };
        Ok(name.build(size))
    }
}
