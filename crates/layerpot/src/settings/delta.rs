//! The smoothing length as a rule in h, and its written form.

use std::fmt;
use std::str::FromStr;

use crate::diagnostics::Error;

/// The rule δ = factor · h^power. It parses from `0.05`, `3h` or `0.75h^(2/3)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Delta {
    factor: f64,
    power: f64,
}

impl Delta {
    /// δ = `factor` · h^`power`. Only with a power of 1 is the result independent of the unit of
    /// length.
    pub const fn new(factor: f64, power: f64) -> Self {
        Self { factor, power }
    }

    /// The power of h.
    pub fn power(&self) -> f64 {
        self.power
    }

    /// Whether δ falls at least as fast as √h.
    pub(crate) fn shrinks(&self) -> bool {
        self.power >= 0.5
    }

    /// δ on the grid of spacing `h`.
    pub fn at(&self, h: f64) -> f64 {
        self.factor * h.powf(self.power)
    }
}

/// The form that it parses from.
impl fmt::Display for Delta {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { factor, power } = *self;
        let is_denominator = |d: &f64| (power * d).round() / d == power;
        match (2..10).map(f64::from).find(is_denominator) {
            _ if power == 0.0 => write!(f, "{factor}"),
            _ if power == 1.0 => write!(f, "{factor}h"),
            Some(d) if power.fract() != 0.0 => write!(f, "{factor}h^({}/{d})", (power * d).round()),
            _ => write!(f, "{factor}h^{power}"),
        }
    }
}

impl FromStr for Delta {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let expected = "a number, a multiple of h such as 3h, or a power such as 0.75h^(2/3)";
        parse_rule(text).ok_or_else(|| Error::Syntax { text: text.into(), expected })
    }
}

fn parse_rule(text: &str) -> Option<Delta> {
    let number = |text| parse_number(text).ok();
    let Some((factor, power)) = text.split_once('h') else {
        return Some(Delta::new(number(text)?, 0.0));
    };
    let factor = match factor.trim() {
        "" => 1.0,
        factor => number(factor.strip_suffix('*').unwrap_or(factor))?,
    };
    if power.trim().is_empty() {
        return Some(Delta::new(factor, 1.0));
    }
    let power = power.trim().strip_prefix('^')?.trim();
    let power = match power.strip_prefix('(') {
        Some(bracketed) => number(bracketed.strip_suffix(')')?)?,
        // No bare fraction, since h^2/3 would be ambiguous.
        None => power.parse().ok()?,
    };
    Some(Delta::new(factor, power))
}

/// Reads a decimal such as `0.004`, or a fraction such as `1/256`.
pub fn parse_number(text: &str) -> Result<f64, Error> {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    match [numerator, denominator].map(|part| part.trim().parse::<f64>()) {
        [Ok(numerator), Ok(denominator)] => Ok(numerator / denominator),
        _ => Err(Error::Syntax { text: text.into(), expected: "a number such as 0.004 or 1/256" }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_written_form_is_read() {
        let forms = [("0.05", 0.05), ("1/4", 0.25), ("h", 8.0), ("3h", 24.0), (" 3 * h ", 24.0)];
        for (text, at_eight) in forms.into_iter().chain([("0.75h^(2/3)", 3.0), ("h^2", 64.0)]) {
            assert!((text.parse::<Delta>().unwrap().at(8.0) - at_eight).abs() < 1e-14, "{text}");
        }
    }

    #[test]
    fn a_rule_prints_as_it_was_written() {
        for text in ["0.05", "3h", "0.75h^(2/3)", "1.5h^(4/5)", "2h^2", "2h^0.91"] {
            assert_eq!(text.parse::<Delta>().unwrap().to_string(), text);
        }
    }

    #[test]
    fn anything_else_is_refused() {
        for text in ["", "three", "3hh", "3h^", "h^2/3", "h^(2/3", "3h2", "1/2/3", "*h"] {
            assert!(text.parse::<Delta>().is_err(), "{text}");
        }
    }
}
