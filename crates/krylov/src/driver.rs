//! What all solvers share: scaling, counting, restarts and the decision to stop.

use std::ops::ControlFlow::{self, Break, Continue};

use crate::{Iteration, Operator, Report, Solver, Stop, vector};

/// Iterations without a new least residual that count as stagnation.
const PATIENCE: usize = 50;
/// A residual this many times the first counts as divergence.
const GROWTH: f64 = 1e10;
/// A restart that leaves more than this share of the true residual counts as stagnation.
const RESTART_PROGRESS: f64 = 0.999;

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

/// Solves A x = `rhs`, starting from the guess in `x`.
///
/// `observer` sees every iteration, and cancels the solve by returning `Break`.
///
/// # Panics
///
/// If the length of `rhs` or `x` is not the operator's dimension.
pub fn solve(
    solver: &dyn Solver,
    operator: &dyn Operator,
    rhs: &[f64],
    x: &mut [f64],
    limits: Limits,
    observer: &mut dyn FnMut(Iteration) -> ControlFlow<()>,
) -> Report {
    assert_eq!([rhs.len(), x.len()], [operator.dimension(); 2], "vectors must fit the operator");
    let largest = operator.max_norm(rhs);
    let at_once = |stop, residual| Report {
        stop,
        residual,
        products: 0,
        cheap_products: 0,
        history: Vec::new(),
    };
    if largest == 0.0 {
        x.fill(0.0);
        return at_once(Stop::Converged, 0.0);
    } else if !largest.is_finite() {
        return at_once(Stop::NotFinite, f64::NAN);
    }
    // Squares of data near 1e±200 leave the range of f64. A power of two scales without rounding.
    let unit = 2f64.powi(largest.log2().clamp(-1000.0, 1000.0) as i32);
    let mut monitor = Monitor {
        operator,
        rhs,
        unit,
        rhs_norm: f64::NAN,
        limits,
        observer,
        products: 0,
        cheap_products: 0,
        verified: None,
        history: Vec::new(),
    };
    vector::scale(x, unit.recip());
    let (stop, residual) = monitor.run(solver, x);
    vector::scale(x, unit);
    let stop = if operator.max_norm(x).is_finite() { stop } else { Stop::NotFinite };
    let Monitor { products, cheap_products, history, .. } = monitor;
    Report { stop, residual, products, cheap_products, history }
}

/// A solver's view of the system. Its b and x are scaled so that max |b| is about 1.
pub struct Monitor<'a> {
    operator: &'a dyn Operator,
    rhs: &'a [f64],
    unit: f64,
    rhs_norm: f64,
    limits: Limits,
    observer: &'a mut dyn FnMut(Iteration) -> ControlFlow<()>,
    products: usize,
    cheap_products: usize,
    /// The norm of a true residual that met the tolerance.
    verified: Option<f64>,
    history: Vec<Iteration>,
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
        let latest = Iteration { products: self.products, residual: residual_norm / self.rhs_norm };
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
        let outcome = self.record(norm);
        if self.is_small(norm) && outcome != Break(Stop::Cancelled) {
            self.verified = Some(norm);
            return Break(Stop::Converged);
        }
        outcome
    }

    /// `product` ← `cheap` x, counted as such. Breaks if the observer cancels.
    pub(crate) fn apply_cheaply(
        &mut self,
        cheap: &dyn Operator,
        x: &[f64],
        product: &mut [f64],
    ) -> ControlFlow<Stop> {
        self.products += 1;
        self.cheap_products += 1;
        cheap.apply(x, product);
        let residual = self.history.last().map_or(1.0, |latest| latest.residual);
        (self.observer)(Iteration { products: self.products, residual })
            .map_break(|()| Stop::Cancelled)
    }

    /// The greatest norm of a residual that meets the tolerance.
    pub(crate) fn allowed(&self) -> f64 {
        self.limits.tolerance * self.rhs_norm
    }

    /// Calls the solver until the true residual settles the matter, and returns that residual.
    fn run(&mut self, solver: &dyn Solver, x: &mut [f64]) -> (Stop, f64) {
        let scaled_rhs: Vec<f64> = self.rhs.iter().map(|b| b / self.unit).collect();
        self.rhs_norm = self.operator.norm(&scaled_rhs);
        drop(scaled_rhs);

        let mut stop = (self.limits.max_iterations == 0).then_some(Stop::IterationLimit);
        let mut previous_norm = f64::INFINITY;
        while stop != Some(Stop::Cancelled) {
            let mut residual = vec![0.0; x.len()];
            let norm = self.residual(x, &mut residual);
            let verdict = match stop {
                _ if !norm.is_finite() => Some(Stop::NotFinite),
                _ if self.is_small(norm) => Some(Stop::Converged),
                None if norm > RESTART_PROGRESS * previous_norm => Some(Stop::Stagnated),
                stop => stop,
            };
            if let Some(stop) = verdict {
                return (stop, norm / self.rhs_norm);
            }
            previous_norm = norm;
            stop = solver.improve(self, x, residual).break_value();
            match (stop, self.verified.take()) {
                (Some(Stop::Converged), Some(norm)) => {
                    return (Stop::Converged, norm / self.rhs_norm);
                }
                // A claim with no proof is checked like any restart.
                (Some(Stop::Converged), None) => stop = None,
                _ => {}
            }
        }
        (Stop::Cancelled, f64::NAN)
    }
}
