//! Numbers that remember which operation first made them undefined.

use super::number::{Binary, Number, Unary};

#[derive(Clone, Copy)]
pub(super) struct Traced {
    value: f64,
    /// What the formula does there, and any remedy. Overflow has no entry.
    pub fault: Option<&'static str>,
}

impl Number for Traced {
    fn constant(value: f64) -> Self {
        Self { value, fault: None }
    }

    fn unary(self, function: Unary) -> Self {
        let value = self.value.unary(function);
        let fault = match function {
            _ if !value.is_nan() || self.value.is_nan() => None,
            Unary::Power(_) => Some(
                "takes a fractional power of a negative number (write abs(x)^2.5 for x^2.5, and \
                 cbrt(x) for x^(1/3))",
            ),
            Unary::Sqrt => Some("takes the square root of a negative number"),
            Unary::Log => Some("takes a logarithm or a varying power of a negative number"),
            Unary::Asin | Unary::Acos | Unary::Acosh | Unary::Atanh => {
                Some("takes an inverse function outside its domain")
            }
            _ => None,
        };
        Self { value, fault: self.fault.or(fault) }
    }

    fn binary(self, operation: Binary, other: Self) -> Self {
        Self { value: self.value.binary(operation, other.value), fault: self.fault.or(other.fault) }
    }
}
