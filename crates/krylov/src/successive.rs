//! Successive approximation, as in Beale, Storm and Tlupova, arXiv 2310.00188.

use std::ops::ControlFlow::{self, Break};

use crate::monitor::Monitor;
use crate::report::{Report, Stop};
use crate::solver::Solver;
use crate::vector;

/// x ← x + β M⁻¹(b − A x), where M⁻¹ is the operator's approximate inverse.
///
/// By default β = 0.7, and it stops on the residual like any other solver.
#[derive(Clone, Copy, Debug)]
pub struct Successive {
    beta: f64,
    step_limit: Option<f64>,
}

impl Default for Successive {
    fn default() -> Self {
        Self { beta: Self::USUAL_BETA, step_limit: None }
    }
}

impl Successive {
    /// The default β, which is the paper's.
    pub const USUAL_BETA: f64 = 0.7;

    /// With the paper's stopping rule, max |Δx| < 1e-8, in place of the residual's.
    ///
    /// An absolute limit suits only data of the paper's size, so it is kept between 1e-12 and
    /// 1e-8 times the size of b.
    pub fn paper() -> Self {
        Self { step_limit: Some(1e-8), ..Self::default() }
    }

    /// The same with another β, if it is from 0.01 to 2.
    pub fn with_beta(self, beta: f64) -> Option<Self> {
        (0.01..=2.0).contains(&beta).then_some(Self { beta, ..self })
    }
}

impl Solver for Successive {
    fn improve(
        &self,
        monitor: &mut Monitor,
        x: &mut [f64],
        mut residual: Vec<f64>,
    ) -> ControlFlow<Stop> {
        let operator = monitor.operator();
        let step_limit = self.step_limit.map(|limit| limit / monitor.unit().clamp(1.0, 1e4));
        loop {
            operator.approximate_inverse(&mut residual);
            vector::add_scaled(x, self.beta, &residual);
            let step = self.beta * operator.max_norm(&residual);
            let Some(limit) = step_limit else {
                monitor.check(x, &mut residual)?;
                continue;
            };
            let norm = monitor.residual(x, &mut residual);
            let outcome = monitor.record(norm);
            if step < limit {
                return Break(Stop::SmallStep);
            }
            outcome?;
        }
    }

    fn vectors(&self, _: usize, _: Option<&Report>) -> usize {
        1
    }

    fn needs_second_kind(&self) -> bool {
        true
    }
}
