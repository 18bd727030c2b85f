//! BiCGSTAB: van der Vorst, SIAM J. Sci. Stat. Comput. 13 (1992), 631–644.

use std::ops::ControlFlow::{self, Break, Continue};

use crate::monitor::Monitor;
use crate::report::{Report, Stop};
use crate::solver::Solver;
use crate::vector;

/// Short recurrences, with two products in each iteration.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct BiCgStab;

impl BiCgStab {
    /// The method has no parameters.
    pub fn new() -> Self {
        Self
    }
}

impl Solver for BiCgStab {
    fn improve(&self, monitor: &mut Monitor, x: &mut [f64], mut r: Vec<f64>) -> ControlFlow<Stop> {
        let operator = monitor.operator();
        let (shadow, mut p) = (r.clone(), r.clone());
        let (mut v, mut t) = (vec![0.0; x.len()], vec![0.0; x.len()]);
        let mut rho = operator.dot(&shadow, &r);
        // A restart brings a new shadow vector, which cures any breakdown but one at the start.
        let mut on_breakdown = Break(Stop::Breakdown);
        loop {
            monitor.apply(&p, &mut v);
            let Some(alpha) = vector::quotient(rho, operator.dot(&shadow, &v)) else {
                return on_breakdown;
            };
            vector::add_scaled(x, alpha, &p);
            vector::add_scaled(&mut r, -alpha, &v);
            let halfway = operator.norm(&r);
            if monitor.is_small(halfway) {
                return monitor.record(halfway);
            }

            monitor.apply(&r, &mut t);
            let Some(omega) = vector::quotient(operator.dot(&t, &r), operator.dot(&t, &t)) else {
                monitor.record(halfway)?;
                return on_breakdown;
            };
            vector::add_scaled(x, omega, &r);
            vector::add_scaled(&mut r, -omega, &t);
            let norm = operator.norm(&r);
            monitor.record(norm)?;

            let previous = std::mem::replace(&mut rho, operator.dot(&shadow, &r));
            let beta = vector::quotient(rho * alpha, previous * omega);
            let Some(beta) = beta.filter(|_| !monitor.is_small(norm)) else { return Continue(()) };
            vector::add_scaled(&mut p, -omega, &v);
            vector::update(&mut p, &r, |p, r| r + beta * p);
            on_breakdown = Continue(());
        }
    }

    fn vectors(&self, _: usize, _: Option<&Report>) -> usize {
        5
    }
}
