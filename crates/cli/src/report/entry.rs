//! One value, and how it is shown to people.

use serde_json::Value;

/// The significant digits of a result.
const DIGITS: i32 = 8;
/// A digit is believed if the error is at most this many of its units.
const UNCERTAIN_UNITS: f64 = 5.0;
const NO_DIGITS: &str = "no digit is believed";

/// How many digits of a number to show.
#[derive(Clone, Copy)]
pub enum Trust {
    /// The run converged.
    Full,
    /// It did not, and the relative error may be this large.
    Within(f64),
}

impl Trust {
    /// A number whose error is relative to a `scale`. If no digit of the scale is believed, it shows
    /// one all the same.
    fn text(self, value: f64, scale: f64) -> String {
        let place = |x: f64| x.abs().log10().floor();
        let last = match self {
            Self::Full => f64::NEG_INFINITY,
            Self::Within(error) => (error * scale.abs() / UNCERTAIN_UNITS).log10().ceil(),
        };
        let last = last.max(place(scale) + 1.0 - f64::from(DIGITS)).min(place(scale));
        let count = (place(value) - last + 1.0).min(DIGITS.into());
        if count >= 1.0 { digits(value, count as i32) } else { "0".into() }
    }

    /// What follows such numbers.
    fn remark(self) -> String {
        match self {
            Self::Within(error) if error >= UNCERTAIN_UNITS / 10.0 => format!("({NO_DIGITS})"),
            _ => String::new(),
        }
    }
}

/// A value, with its short form for people.
pub struct Entry {
    pub(super) json: Value,
    pub(super) text: String,
}

impl Entry {
    pub fn new(json: impl Into<Value>, text: impl ToString) -> Self {
        Self { json: json.into(), text: text.to_string() }
    }

    /// A count or a name, shown as it is.
    pub fn plain(value: impl Into<Value> + ToString) -> Self {
        let text = value.to_string();
        Self::new(value, text)
    }

    /// Whether something went well.
    pub fn success(holds: bool) -> Self {
        Self::new(holds, if holds { "yes" } else { "NO" })
    }

    /// A quantity to eight digits.
    pub fn number(value: f64) -> Self {
        Self::new(value, digits(value, DIGITS))
    }

    /// A result, to the digits that are believed.
    pub fn result(value: f64, trust: Trust) -> Self {
        Self::new(value, format!("{} {}", trust.text(value, value), trust.remark()).trim_end())
    }

    /// An error or a tolerance, to three digits.
    pub fn error(value: f64) -> Self {
        Self::new(value, format!("{value:.2e}"))
    }

    /// A ratio or an exponent, to two decimals.
    pub fn ratio(value: f64) -> Self {
        Self::new(value, format!("{value:.2}"))
    }

    pub fn bytes(value: u64) -> Self {
        Self::new(value, in_units(value as f64, &[(1e9, "GB"), (1e6, "MB"), (1e3, "kB")]))
    }

    pub fn seconds(value: f64) -> Self {
        Self::new(value, in_units(value, &[(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")]))
    }

    /// A square matrix, with each row on a line of its own. The error of each entry is relative to the
    /// product of the `scales` of its row and its column, so it gets no digit beyond those of that.
    pub fn matrix<R: AsRef<[f64]>>(rows: &[R], scales: &[f64], trust: Trust) -> Self {
        let rows: Vec<Vec<f64>> = rows.iter().map(|row| row.as_ref().to_vec()).collect();
        let text = |j: usize, k: usize| trust.text(rows[j][k], scales[j] * scales[k]);
        let places = || 0..rows.len();
        let widths: Vec<usize> =
            places().map(|k| places().map(|j| text(j, k).len()).max().unwrap_or(0) + 2).collect();
        let cell = |j: usize, k: usize| format!("{:>1$}", text(j, k), widths[k]);
        let line = |j: usize| format!("\n{}", places().map(|k| cell(j, k)).collect::<String>());
        let lines: String = places().map(line).collect();
        Self::new(rows, trust.remark() + &lines)
    }

    /// A value that may be missing, which JSON shows as null.
    pub fn optional<T>(value: Option<T>, show: impl FnOnce(T) -> Self) -> Self {
        value.map_or(Self::new(Value::Null, "-"), show)
    }
}

/// A number to at most so many significant digits. Only a very large or small one has an exponent.
pub fn digits(value: f64, count: i32) -> String {
    let rounded: f64 = format!("{value:.*e}", count as usize - 1).parse().unwrap_or(value);
    let is_plain = rounded == 0.0 || (1e-4..1e8).contains(&rounded.abs());
    if is_plain { (rounded + 0.0).to_string() } else { format!("{rounded:e}") }
}

/// Three digits, in the first of the `units` that is no larger than the value, or else in the last.
fn in_units(value: f64, units: &[(f64, &str)]) -> String {
    let (size, name) =
        units.iter().find(|(size, _)| value >= *size).unwrap_or(&units[units.len() - 1]);
    if value == 0.0 { "0".into() } else { format!("{} {name}", digits(value / size, 3)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_shown_as_people_write_them() {
        let (rows, scale) = ([[100.0, 1e-9], [-0.012_345_678, 1.0]], [10.0, 1.0]);
        let matrix = |trust| Entry::matrix(&rows, &scale, trust);
        let shown = [
            (Entry::number(4.0 * std::f64::consts::PI), "12.566371"),
            (Entry::number(-2.5e-12), "-2.5e-12"),
            (Entry::seconds(0.000_123_46), "123 µs"),
            (Entry::seconds(0.0456), "45.6 ms"),
            (Entry::seconds(707.3), "707 s"),
            (Entry::bytes(12_345), "12.3 kB"),
            (matrix(Trust::Full), "\n        100  0\n  -0.012346  1"),
            (matrix(Trust::Within(1e-3)), "\n    100  0\n  -0.01  1"),
            (matrix(Trust::Within(3.0)), "(no digit is believed)\n  100  0\n    0  1"),
            (Entry::matrix(&[[0.0]], &[0.0], Trust::Full), "\n  0"),
            (Entry::result(-1457.4321, Trust::Full), "-1457.4321"),
            (Entry::result(-1457.4321, Trust::Within(6e-4)), "-1457"),
            (Entry::result(-1457.4321, Trust::Within(0.2)), "-1500"),
            (Entry::result(-757.12, Trust::Within(1.0)), "-800 (no digit is believed)"),
        ];
        for (entry, text) in shown {
            assert_eq!(entry.text, text);
        }
    }
}
