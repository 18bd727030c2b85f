//! Numbers that carry their derivatives in x, y and z.

use super::number::{Binary, Number, Ordered, Unary};
use crate::space::Sample;

#[derive(Clone, Copy)]
pub(super) struct Dual<T> {
    pub value: T,
    pub slopes: [T; 3],
    /// False where `min` or `max` has taken a constant, so that sqrt(max(x, 0)) has the slope 0
    /// there, and not 0·∞.
    varies: bool,
}

/// Like `array::from_fn`, which the compiler does not inline here.
#[inline(always)]
fn each<T>(of_axis: impl Fn(usize) -> T) -> [T; 3] {
    [of_axis(0), of_axis(1), of_axis(2)]
}

impl<T: Number> Dual<T> {
    #[inline]
    pub fn variable(value: T, axis: usize) -> Self {
        Self { value, slopes: each(|i| T::constant(f64::from(i == axis))), varies: true }
    }
}

impl Dual<f64> {
    #[inline]
    pub fn sample(self) -> Sample {
        Sample { value: self.value, gradient: self.slopes.into() }
    }
}

impl<T: Ordered> Number for Dual<T> {
    #[inline]
    fn constant(value: f64) -> Self {
        Self { value: T::constant(value), slopes: [T::constant(0.0); 3], varies: false }
    }

    #[inline]
    fn unary(self, function: Unary) -> Self {
        use Unary::*;
        let (x, value, c) = (self.value, self.value.unary(function), T::constant);
        let one_and_square =
            |one: f64, sign: f64, of: T| c(one).plus(c(sign).times(of.unary(Whole(2))));
        let derivative = match function {
            _ if !self.varies => c(0.0),
            Negate => c(-1.0),
            Whole(0) | Sign => c(0.0),
            Whole(2) => x.plus(x),
            Whole(power) => c(power.into()).times(x.unary(Whole(power - 1))),
            Power(power) => c(power).times(x.unary(Power(power - 1.0))),
            Abs => x.unary(Sign),
            Sqrt => c(0.5).binary(Binary::Divide, value),
            Cbrt => c(1.0 / 3.0).times(value.unary(Whole(-2))),
            Exp => value,
            Log => x.unary(Whole(-1)),
            Sin => x.unary(Cos),
            Cos => x.unary(Sin).unary(Negate),
            Tan => one_and_square(1.0, 1.0, value),
            Asin => one_and_square(1.0, -1.0, x).unary(Power(-0.5)),
            Acos => one_and_square(1.0, -1.0, x).unary(Power(-0.5)).unary(Negate),
            Atan => one_and_square(1.0, 1.0, x).unary(Whole(-1)),
            Sinh => x.unary(Cosh),
            Cosh => x.unary(Sinh),
            Tanh => x.unary(Cosh).unary(Whole(-2)),
            Asinh => one_and_square(1.0, 1.0, x).unary(Power(-0.5)),
            Acosh => one_and_square(-1.0, 1.0, x).unary(Power(-0.5)),
            Atanh => one_and_square(1.0, -1.0, x).unary(Whole(-1)),
        };
        Self { value, slopes: each(|i| self.slopes[i].times(derivative)), ..self }
    }

    #[inline]
    fn binary(self, operation: Binary, other: Self) -> Self {
        let (value, a, b) = (self.value.binary(operation, other.value), self.slopes, other.slopes);
        let slopes = match operation {
            Binary::Add => each(|i| a[i].plus(b[i])),
            Binary::Subtract => each(|i| a[i].binary(operation, b[i])),
            Binary::Multiply => each(|i| a[i].times(other.value).plus(b[i].times(self.value))),
            Binary::Divide => each(|i| {
                a[i].binary(Binary::Subtract, b[i].times(value)).binary(operation, other.value)
            }),
            // (x dy − y dx)/(x² + y²).
            Binary::Atan2 => {
                let (y, x) = (self.value, other.value);
                let square = x.unary(Unary::Whole(2)).plus(y.unary(Unary::Whole(2)));
                let turn = |i: usize| x.times(a[i]).binary(Binary::Subtract, y.times(b[i]));
                each(|i| turn(i).binary(Binary::Divide, square))
            }
            Binary::Min | Binary::Max => match self.value.is_taken(operation, other.value) {
                Some(true) => return self,
                Some(false) => return other,
                None => each(|i| a[i].or(b[i])),
            },
        };
        Self { value, slopes, varies: self.varies || other.varies }
    }

    #[inline]
    fn with(self, operation: Binary, constant: f64) -> Self {
        let slopes = match operation {
            Binary::Add | Binary::Subtract => self.slopes,
            Binary::Multiply | Binary::Divide => each(|i| self.slopes[i].with(operation, constant)),
            _ => return self.binary(operation, Self::constant(constant)),
        };
        Self { value: self.value.with(operation, constant), slopes, ..self }
    }
}
