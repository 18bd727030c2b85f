//! Intervals that know whether the gradient may jump within them.

use super::interval::Interval;
use super::number::{Binary, Number, Ordered, Unary};

#[derive(Clone, Copy)]
pub(super) struct Kinked {
    pub range: Interval,
    pub may_kink: bool,
}

impl Number for Kinked {
    fn constant(value: f64) -> Self {
        Self { range: Interval::constant(value), may_kink: false }
    }

    fn unary(self, function: Unary) -> Self {
        // A root hides an absolute value, as in sqrt(x^2).
        let folds =
            matches!(function, Unary::Abs | Unary::Sqrt | Unary::Cbrt | Unary::Power(..1.0));
        let Interval { low, high } = self.range;
        let may_kink = self.may_kink || (folds && low <= 0.0 && high >= 0.0 && low < high);
        Self { range: self.range.unary(function), may_kink }
    }

    fn binary(self, operation: Binary, other: Self) -> Self {
        let chooses = matches!(operation, Binary::Min | Binary::Max);
        match self.range.is_taken(operation, other.range).filter(|_| chooses) {
            Some(true) => self,
            Some(false) => other,
            None => Self {
                range: self.range.binary(operation, other.range),
                may_kink: chooses || self.may_kink || other.may_kink,
            },
        }
    }
}
