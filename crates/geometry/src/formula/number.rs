//! The operations of a formula, and their meaning for plain numbers.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unary {
    Negate,
    Whole(i32),
    Power(f64),
    Abs,
    Sign,
    Sqrt,
    Cbrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// The angle of the point (second, first).
    Atan2,
    Min,
    Max,
}

/// A number that can tell which operand `min` and `max` take.
pub(super) trait Ordered: Number {
    /// Whether it is at most `other`, if that is certain.
    fn is_below(self, other: Self) -> Option<bool>;

    /// A number that may be this one or `other`.
    fn or(self, other: Self) -> Self;

    /// Whether `operation`, which is `min` or `max`, takes this operand rather than `other`.
    #[inline]
    fn is_taken(self, operation: Binary, other: Self) -> Option<bool> {
        self.is_below(other).map(|is_below| is_below == (operation == Binary::Min))
    }
}

/// What a formula can be evaluated in.
pub(super) trait Number: Copy {
    fn constant(value: f64) -> Self;
    fn unary(self, function: Unary) -> Self;
    fn binary(self, operation: Binary, other: Self) -> Self;

    /// An operation whose right operand is a constant.
    #[inline]
    fn with(self, operation: Binary, constant: f64) -> Self {
        self.binary(operation, Self::constant(constant))
    }

    #[inline]
    fn plus(self, other: Self) -> Self {
        self.binary(Binary::Add, other)
    }

    #[inline]
    fn times(self, other: Self) -> Self {
        self.binary(Binary::Multiply, other)
    }
}

impl Number for f64 {
    #[inline]
    fn constant(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn unary(self, function: Unary) -> Self {
        match function {
            Unary::Negate => -self,
            Unary::Whole(1) => self,
            Unary::Whole(2) => self * self,
            Unary::Whole(power) => self.powi(power),
            Unary::Power(power) => self.powf(power),
            Unary::Abs => self.abs(),
            Unary::Sign => self.signum(),
            Unary::Sqrt => self.sqrt(),
            Unary::Cbrt => self.cbrt(),
            Unary::Exp => self.exp(),
            Unary::Log => self.ln(),
            Unary::Sin => self.sin(),
            Unary::Cos => self.cos(),
            Unary::Tan => self.tan(),
            Unary::Asin => self.asin(),
            Unary::Acos => self.acos(),
            Unary::Atan => self.atan(),
            Unary::Sinh => self.sinh(),
            Unary::Cosh => self.cosh(),
            Unary::Tanh => self.tanh(),
            Unary::Asinh => self.asinh(),
            Unary::Acosh => self.acosh(),
            Unary::Atanh => self.atanh(),
        }
    }

    #[inline]
    fn binary(self, operation: Binary, other: Self) -> Self {
        match operation {
            Binary::Add => self + other,
            Binary::Subtract => self - other,
            Binary::Multiply => self * other,
            Binary::Divide => self / other,
            Binary::Atan2 => self.atan2(other),
            Binary::Min | Binary::Max => match self.is_taken(operation, other) {
                Some(true) => self,
                Some(false) => other,
                None => f64::NAN,
            },
        }
    }
}

impl Ordered for f64 {
    #[inline]
    fn is_below(self, other: Self) -> Option<bool> {
        self.partial_cmp(&other).map(std::cmp::Ordering::is_le)
    }

    fn or(self, _: Self) -> Self {
        f64::NAN
    }
}
