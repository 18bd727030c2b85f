//! What a solver sees of a solve: it counts the products, and says when to give up.

use std::ops::ControlFlow::{self, Break, Continue};

use crate::operator::Operator;
use crate::report::{Iteration, Stop};
use crate::vector;

/// Iterations without a new least residual that count as stagnation.
const PATIENCE: usize = 50;
/// A residual this many times the first counts as divergence.
const GROWTH: f64 = 1e10;

/// When to stop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits {
    /// The wanted |b − A x|/|b|.
    pub tolerance: f64,
    /// The most iterations to take.
    pub max_iterations: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { tolerance: 1e-10, max_iterations: 500 }
    }
}

/// A solver's view of the system. Its b and x are scaled so that max |b| is about 1.
pub struct Monitor<'a> {
    pub(crate) operator: &'a dyn Operator,
    pub(crate) rhs: &'a [f64],
    pub(crate) unit: f64,
    pub(crate) rhs_norm: f64,
    pub(crate) limits: Limits,
    pub(crate) observer: &'a mut dyn FnMut(Iteration) -> ControlFlow<()>,
    pub(crate) products: usize,
    pub(crate) cheap_products: usize,
    /// The norm of a true residual that met the tolerance.
    pub(crate) verified: Option<f64>,
    pub(crate) history: Vec<Iteration>,
}

impl<'a> Monitor<'a> {
    /// The operator, for its norms and its approximate inverse.
    pub fn operator(&self) -> &'a dyn Operator {
        self.operator
    }

    /// What 1 in the scaled system stands for in the caller's.
    pub fn unit(&self) -> f64 {
        self.unit
    }

    /// `product` ← A x, counted.
    pub fn apply(&mut self, x: &[f64], product: &mut [f64]) {
        self.products += 1;
        self.operator.apply(x, product);
    }

    /// `residual` ← b − A x. Returns its norm.
    pub fn residual(&mut self, x: &[f64], residual: &mut [f64]) -> f64 {
        if self.operator.max_norm(x) == 0.0 {
            residual.fill(0.0);
        } else {
            self.apply(x, residual);
        }
        let unit = self.unit;
        vector::update(residual, self.rhs, |product, b| b / unit - product);
        self.operator.norm(residual)
    }

    /// Whether a residual of this norm meets the tolerance.
    pub fn is_small(&self, residual_norm: f64) -> bool {
        residual_norm / self.rhs_norm <= self.limits.tolerance
    }

    /// Records an iteration, and says if the solver must give up.
    pub fn record(&mut self, residual_norm: f64) -> ControlFlow<Stop> {
        let latest = self.state(residual_norm / self.rhs_norm);
        self.history.push(latest);
        let least = |span: &[Iteration]| span.iter().fold(f64::INFINITY, |r, i| r.min(i.residual));
        let (earlier, recent) = self.history.split_at(self.history.len().saturating_sub(PATIENCE));
        if !latest.residual.is_finite() {
            Break(Stop::NotFinite)
        } else if (self.observer)(latest).is_break() {
            Break(Stop::Cancelled)
        } else if latest.residual > GROWTH * self.history[0].residual.max(1.0) {
            Break(Stop::Diverged)
        } else if self.history.len() >= self.limits.max_iterations {
            Break(Stop::IterationLimit)
        } else if least(recent) >= least(earlier) {
            Break(Stop::Stagnated)
        } else {
            Continue(())
        }
    }

    /// Like [`record`](Self::record), and then says whether the tolerance is met.
    pub fn is_done(&mut self, residual_norm: f64) -> ControlFlow<Stop, bool> {
        self.record(residual_norm)?;
        Continue(self.is_small(residual_norm))
    }

    /// `residual` ← b − A x, recorded as an iteration. Breaks if the solve is over for any reason,
    /// and then the solver must return at once, with this x.
    pub fn check(&mut self, x: &[f64], residual: &mut [f64]) -> ControlFlow<Stop> {
        let norm = self.residual(x, residual);
        self.judge(norm, 0.0)
    }

    /// Like [`check`](Self::check), for a true residual whose norm is known to within `gap`.
    pub(crate) fn judge(&mut self, norm: f64, gap: f64) -> ControlFlow<Stop> {
        let outcome = self.record(norm);
        if self.is_small(norm + gap) && outcome != Break(Stop::Cancelled) {
            self.verified = Some(norm);
            return Break(Stop::Converged);
        }
        outcome
    }

    /// Counts a cheap product. Breaks if the observer cancels.
    pub(crate) fn count_cheap(&mut self) -> ControlFlow<Stop> {
        self.products += 1;
        self.cheap_products += 1;
        let residual = self.history.last().map_or(1.0, |latest| latest.residual);
        let state = self.state(residual);
        (self.observer)(state).map_break(|()| Stop::Cancelled)
    }

    fn state(&self, residual: f64) -> Iteration {
        Iteration::new(self.products, self.cheap_products, residual)
    }

    /// The greatest norm of a residual that meets the tolerance.
    pub(crate) fn allowed(&self) -> f64 {
        self.limits.tolerance * self.rhs_norm
    }
}
