//! Interval arithmetic. Rounding is not directed: callers leave a margin.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::number::{Binary, Number, Ordered, Unary};
use crate::space::Aabb;

const INFINITY: f64 = f64::INFINITY;

/// Holds every value that an expression takes where it is defined. NaN ends mean that it is nowhere.
#[derive(Clone, Copy, Debug)]
pub(super) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    const ALL: Self = Self { low: -INFINITY, high: INFINITY };
    const EMPTY: Self = Self { low: f64::NAN, high: f64::NAN };

    /// The range of one coordinate in a cell.
    pub fn side(cell: &Aabb, axis: usize) -> Self {
        Self { low: cell.min[axis], high: cell.max[axis] }
    }

    pub fn is_empty(self) -> bool {
        self.low.is_nan()
    }

    /// The image of the part from `least` to `greatest`, where the function is monotone.
    fn monotone(self, function: Unary, least: f64, greatest: f64) -> Self {
        if self.high < least || self.low > greatest {
            return Self::EMPTY;
        }
        let [a, b] = [self.low.max(least), self.high.min(greatest)].map(|x| x.unary(function));
        Self { low: a.min(b), high: a.max(b) }
    }

    fn magnitude(self) -> Self {
        Self { low: self.low.max(-self.high).max(0.0), high: self.high.max(-self.low) }
    }

    /// Whether it holds `phase` plus some multiple of `period`.
    fn holds(self, phase: f64, period: f64) -> bool {
        self.high - self.low >= period
            || ((self.low - phase) / period).ceil() <= (self.high - phase) / period
    }

    fn wave(self, function: Unary, crest: f64) -> Self {
        let ends = self.monotone(function, -INFINITY, INFINITY);
        Self {
            low: if self.holds(crest + PI, TAU) { -1.0 } else { ends.low.max(-1.0) },
            high: if self.holds(crest, TAU) { 1.0 } else { ends.high.min(1.0) },
        }
    }

    /// The range of a function whose extremes are at the ends of both intervals.
    #[inline]
    fn at_corners(self, other: Self, function: impl Fn(f64, f64) -> f64) -> Self {
        let [a, b] = [function(self.low, other.low), function(self.low, other.high)];
        let [c, d] = [function(self.high, other.low), function(self.high, other.high)];
        // No value is NaN, and `f64::min` would take several instructions to allow for one.
        let (min, max) = (|x, y| if x < y { x } else { y }, |x, y| if x < y { y } else { x });
        Self { low: min(min(a, b), min(c, d)), high: max(max(a, b), max(c, d)) }
    }

    /// ∞ − ∞ comes from overflow, and may be anything.
    #[inline(always)]
    fn sum(self, other: Self) -> Self {
        let (low, high) = (self.low + other.low, self.high + other.high);
        Self { low: low.max(-INFINITY), high: high.min(INFINITY) }
    }

    /// 0·∞ is 0 here, since an infinite end is never reached.
    #[inline(always)]
    fn product(self, other: Self) -> Self {
        self.at_corners(other, |a, b| if (a * b).is_nan() { 0.0 } else { a * b })
    }

    fn reciprocal(self) -> Self {
        match (self.low, self.high) {
            (low, high) if low > 0.0 || high < 0.0 => Self { low: high.recip(), high: low.recip() },
            (0.0, high) if high > 0.0 => Self { low: high.recip(), high: INFINITY },
            _ => Self::ALL,
        }
    }
}

impl Number for Interval {
    fn constant(value: f64) -> Self {
        Self { low: value, high: value }
    }

    fn unary(self, function: Unary) -> Self {
        use Unary::*;
        let everywhere = |x: Self| x.monotone(function, -INFINITY, INFINITY);
        match function {
            _ if self.is_empty() => self,
            Whole(power) if power < 0 => self.unary(Whole(-power)).reciprocal(),
            Whole(power) if power % 2 == 0 => everywhere(self.magnitude()),
            Abs | Cosh => everywhere(self.magnitude()),
            Sqrt | Log | Power(_) => self.monotone(function, 0.0, INFINITY),
            Asin | Acos | Atanh => self.monotone(function, -1.0, 1.0),
            Acosh => self.monotone(function, 1.0, INFINITY),
            Sin => self.wave(function, FRAC_PI_2),
            Cos => self.wave(function, 0.0),
            Tan if self.holds(FRAC_PI_2, PI) => Self::ALL,
            Negate | Whole(_) | Sign | Cbrt | Exp | Tan | Atan | Sinh | Tanh | Asinh => {
                everywhere(self)
            }
        }
    }

    #[inline(always)]
    fn binary(self, operation: Binary, other: Self) -> Self {
        match operation {
            _ if self.is_empty() || other.is_empty() => Self::EMPTY,
            Binary::Add => self.sum(other),
            Binary::Subtract => self.sum(Self { low: -other.high, high: -other.low }),
            Binary::Divide => self.product(other.reciprocal()),
            Binary::Multiply => self.product(other),
            // The angle jumps across the negative x axis.
            Binary::Atan2 if other.low <= 0.0 && self.low <= 0.0 && self.high >= 0.0 => {
                Self { low: -PI, high: PI }
            }
            Binary::Atan2 => self.at_corners(other, f64::atan2),
            Binary::Min => Self { low: self.low.min(other.low), high: self.high.min(other.high) },
            Binary::Max => Self { low: self.low.max(other.low), high: self.high.max(other.high) },
        }
    }
}

impl Ordered for Interval {
    fn is_below(self, other: Self) -> Option<bool> {
        (self.high <= other.low || other.high <= self.low).then_some(self.high <= other.low)
    }

    fn or(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }
}
