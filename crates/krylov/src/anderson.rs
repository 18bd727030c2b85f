//! Anderson acceleration: Walker and Ni, SIAM J. Numer. Anal. 49 (2011), 1715–1735.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use crate::monitor::Monitor;
use crate::operator::Operator;
use crate::report::{Report, Stop};
use crate::solver::Solver;
use crate::vector;
use crate::vector::inner;

/// A difference with a smaller squared sine to the newer ones ends the window.
const LEAST_INDEPENDENCE: f64 = 1e-12;

/// Successive approximation from the mix of the latest iterates that has the least residual.
#[derive(Clone, Copy, Debug)]
pub struct Anderson {
    depth: usize,
}

impl Anderson {
    /// The default number of earlier iterates.
    pub const USUAL_DEPTH: NonZeroUsize = NonZeroUsize::new(8).unwrap();

    /// Mixes the latest iterate with this many before it. The default is 8.
    pub fn new(depth: NonZeroUsize) -> Self {
        Self { depth: depth.get() }
    }
}

impl Default for Anderson {
    fn default() -> Self {
        Self::new(Self::USUAL_DEPTH)
    }
}

/// A step in x, and the fall of the residual that it brought.
struct Difference {
    step: Vec<f64>,
    fall: Vec<f64>,
}

impl Solver for Anderson {
    fn improve(&self, monitor: &mut Monitor, x: &mut [f64], mut r: Vec<f64>) -> ControlFlow<Stop> {
        let operator = monitor.operator();
        let mut window: VecDeque<Difference> = VecDeque::new();
        loop {
            let mix = least_squares(operator, &window, &r);
            let mut step = r.clone();
            mix.iter()
                .zip(&window)
                .for_each(|(c, old)| vector::add_scaled(&mut step, -c, &old.fall));
            operator.approximate_inverse(&mut step);
            mix.iter()
                .zip(&window)
                .for_each(|(c, old)| vector::add_scaled(&mut step, *c, &old.step));
            window.truncate(mix.len().min(self.depth - 1));

            vector::add_scaled(x, 1.0, &step);
            let mut fall = r.clone();
            monitor.check(x, &mut r)?;
            vector::add_scaled(&mut fall, -1.0, &r);
            window.push_front(Difference { step, fall });
        }
    }

    fn vectors(&self, _: usize, report: Option<&Report>) -> usize {
        2 * self.depth.min(report.map_or(20, Report::iterations)) + 2
    }
}

/// The c that minimises |r − Σ c·fall|, over as many of the newest as are independent.
fn least_squares(operator: &dyn Operator, window: &VecDeque<Difference>, r: &[f64]) -> Vec<f64> {
    // Cholesky's factor of the normal equations, row by row, with forward substitution.
    let (mut factor, mut c): (Vec<Vec<f64>>, Vec<f64>) = (Vec::new(), Vec::new());
    for Difference { fall, .. } in window {
        let mut row = Vec::new();
        for (j, above) in factor.iter().enumerate() {
            row.push((operator.dot(fall, &window[j].fall) - inner(&row, above)) / above[j]);
        }
        let squared = operator.dot(fall, fall);
        let rest = squared - inner(&row, &row);
        if rest <= LEAST_INDEPENDENCE * squared {
            break;
        }
        c.push((operator.dot(fall, r) - inner(&row, &c)) / rest.sqrt());
        row.push(rest.sqrt());
        factor.push(row);
    }
    vector::back_substitute(&factor, &mut c);
    c
}
