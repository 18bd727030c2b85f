//! Where the gradient of a formula may jump.
//!
//! A *kink* is an operation that can make it jump, and does so only where its *switch* is zero. The
//! switch of `abs(a)` is a, and that of `min(a, b)` is a − b.

use super::dual::Dual;
use super::interval::Interval;
use super::number::{Binary, Number, Ordered, Unary};
use super::program::{Operation, Program};
use crate::space::{Aabb, Sample, Vec3};

/// A kink, by the number of its step in a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Kink(usize);

impl Kink {
    /// The samples of its program and of its switch.
    pub(super) fn sample(self, program: &Program, point: Vec3) -> [Sample; 2] {
        let mut own = None;
        let watch = |step, operation| {
            if step == self.0 {
                own = switch(operation);
            }
        };
        let whole = program.run_watched(|i| Dual::variable(point[i], i), watch);
        [whole, own.expect("a kink has a switch")].map(Dual::sample)
    }
}

/// Whether any kink may act in a cell.
pub(super) fn any_in(program: &Program, cell: &Aabb) -> bool {
    program.run(|i| Kinked::side(cell, i)).kinks > 0
}

/// The kinks that may act in a cell. None is in an operand that `min` or `max` passes over there.
pub(super) fn all_in(program: &Program, cell: &Aabb) -> Vec<Kink> {
    let mut found = Vec::new();
    let watch = |step, operation: Operation<Kinked>| {
        if let Operation::Binary(choice, a, b) = operation {
            // The kinks of the two operands are the last that were found.
            let second = found.len() - b.kinks;
            match a.is_chosen(choice, b) {
                Some(true) => found.truncate(second),
                Some(false) => drop(found.drain(second - a.kinks..second)),
                None => {}
            }
        }
        found.extend(may_switch(operation).then_some(Kink(step)));
    };
    program.run_watched(|i| Kinked::side(cell, i), watch);
    found
}

#[inline]
fn switch<T: Number>(operation: Operation<T>) -> Option<T> {
    use Unary::*;
    match operation {
        // These hide an absolute value, as in sqrt(x^2) and acos(cos(x)).
        Operation::Unary(Abs | Sqrt | Cbrt | Power(..1.0), x) => Some(x),
        Operation::Unary(Asin | Acos | Acosh, x) => Some(x.unary(Abs).with(Binary::Subtract, 1.0)),
        Operation::Binary(Binary::Min | Binary::Max, a, b) => Some(a.binary(Binary::Subtract, b)),
        Operation::Binary(Binary::Atan2, y, _) => Some(y),
        _ => None,
    }
}

/// Whether an operation is a kink whose switch may be zero.
#[inline]
fn may_switch(operation: Operation<Kinked>) -> bool {
    let ranges = match operation {
        Operation::Binary(choice @ (Binary::Min | Binary::Max), a, b) => {
            return a.is_chosen(choice, b).is_none();
        }
        // The angle jumps only across the negative x axis.
        Operation::Binary(Binary::Atan2, _, x) if x.range.low > 0.0 => return false,
        Operation::Binary(of, a, b) => Operation::Binary(of, a.range, b.range),
        Operation::Unary(of, x) => Operation::Unary(of, x.range),
    };
    switch(ranges).is_some_and(|Interval { low, high }| low <= 0.0 && high >= 0.0 && low < high)
}

/// An interval, with a count of the kinks that may act in it.
#[derive(Clone, Copy)]
struct Kinked {
    range: Interval,
    kinks: usize,
}

impl Kinked {
    fn side(cell: &Aabb, axis: usize) -> Self {
        Self { range: Interval::side(cell, axis), kinks: 0 }
    }

    /// Whether `operation` is a `min` or a `max` that surely takes this operand, or surely `other`.
    #[inline]
    fn is_chosen(self, operation: Binary, other: Self) -> Option<bool> {
        let chooses = matches!(operation, Binary::Min | Binary::Max);
        self.range.is_taken(operation, other.range).filter(|_| chooses)
    }
}

impl Number for Kinked {
    fn constant(value: f64) -> Self {
        Self { range: Interval::constant(value), kinks: 0 }
    }

    fn unary(self, function: Unary) -> Self {
        let own = usize::from(may_switch(Operation::Unary(function, self)));
        Self { range: self.range.unary(function), kinks: self.kinks + own }
    }

    fn binary(self, operation: Binary, other: Self) -> Self {
        match self.is_chosen(operation, other) {
            Some(true) => self,
            Some(false) => other,
            None => {
                let own = usize::from(may_switch(Operation::Binary(operation, self, other)));
                let range = self.range.binary(operation, other.range);
                Self { range, kinks: self.kinks + other.kinks + own }
            }
        }
    }
}
