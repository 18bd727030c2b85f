//! Successive approximation, as in Beale, Storm and Tlupova, arXiv 2310.00188.

use std::ops::ControlFlow::{self, Break};

use crate::{Monitor, Solver, Stop, vector};

/// β, the share of each correction that is taken.
const RELAXATION: f64 = 0.7;

/// x ← x + β M⁻¹(b − A x), where M⁻¹ is the operator's approximate inverse and β = 0.7.
///
/// By default it stops on the residual, like any other solver.
#[derive(Clone, Copy, Debug, Default)]
pub struct Successive {
    step_limit: Option<f64>,
}

impl Successive {
    /// With the paper's stopping rule, max |Δx| < 1e-8, in place of the residual's.
    ///
    /// An absolute limit suits only data of the paper's size, so it is kept between 1e-12 and
    /// 1e-8 times the size of b.
    pub fn paper() -> Self {
        Self { step_limit: Some(1e-8) }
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
            vector::add_scaled(x, RELAXATION, &residual);
            let step = RELAXATION * operator.max_norm(&residual);

            let norm = monitor.residual(x, &mut residual);
            let outcome = monitor.record(norm);
            match step_limit {
                Some(limit) if step < limit => return Break(Stop::SmallStep),
                None if monitor.is_small(norm) => return outcome,
                _ => outcome?,
            }
        }
    }

    fn vectors(&self) -> usize {
        1
    }
}
