//! Finding a correction, with a coarse grid or with an approximation of the operator.

use std::ops::ControlFlow::{self, Continue};

use super::recycling::Recycling;
use crate::monitor::Monitor;
use crate::operator::{Operator, TwoGrid};
use crate::report::Stop;

/// How far one inner solve lowers its residual: about as far as an approximation agrees with its
/// operator. A coarse grid agrees less well.
const INNER_REDUCTION: f64 = 1e-3;
const COARSE_REDUCTION: f64 = 5e-3;

/// The cheap operator that corrections are solved with.
pub(super) struct Corrector<'a> {
    /// The way to and from it, if it is on a coarse grid.
    pub grids: Option<&'a dyn TwoGrid>,
    inner: Recycling<'a>,
}

impl<'a> Corrector<'a> {
    pub fn coarse(operator: &'a dyn Operator) -> Option<Self> {
        let grids = operator.two_grid()?;
        Some(Self { grids: Some(grids), inner: Recycling::new(grids.coarse()) })
    }

    pub fn approximate(operator: &'a dyn Operator) -> Option<Self> {
        Some(Self { grids: None, inner: Recycling::new(operator.approximation()?) })
    }

    /// About A⁻¹ `r`, whose `norm` is given.
    pub fn solve(
        &mut self,
        monitor: &mut Monitor,
        r: &[f64],
        norm: f64,
    ) -> ControlFlow<Stop, Vec<f64>> {
        let enough = monitor.allowed() / 4.0;
        let Some(grids) = self.grids else {
            return self.inner.solve(monitor, r, enough.max(INNER_REDUCTION * norm));
        };
        let allowed = enough.max(COARSE_REDUCTION * norm) * grids.coarse_share().sqrt();
        let rhs = grids.restrict(r);
        Continue(grids.correction(r, &rhs, &self.inner.solve(monitor, &rhs, allowed)?))
    }
}
