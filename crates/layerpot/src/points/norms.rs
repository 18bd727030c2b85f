//! The two measures of size used for errors.

use layerpot_base::Ranks;

/// The largest magnitude and the unweighted root mean square of some values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Norms {
    /// The largest magnitude.
    pub max: f64,
    /// The root mean square.
    pub rms: f64,
}

impl Norms {
    /// The norms of values of any magnitude. Both are NaN if any value is.
    pub fn of(values: &[f64]) -> Self {
        Self::across(&Ranks::default(), values)
    }

    /// The norms of the values of all ranks together.
    pub(super) fn across(ranks: &Ranks, values: &[f64]) -> Self {
        let max =
            ranks.max(values.iter().map(|value| value.abs()).max_by(f64::total_cmp).unwrap_or(0.0));
        if max == 0.0 || !max.is_finite() {
            return Self { max, rms: max };
        }
        let squares: f64 = values.iter().map(|value| (value / max).powi(2)).sum();
        Self { max, rms: max * (ranks.sum(squares) / ranks.sum(values.len() as f64)).sqrt() }
    }

    /// The norms of `values` − `reference`.
    ///
    /// # Panics
    ///
    /// If `reference` is shorter than `values`.
    pub fn of_difference(values: &[f64], reference: impl IntoIterator<Item = f64>) -> Self {
        let differences: Vec<f64> = values.iter().zip(reference).map(|(a, b)| a - b).collect();
        assert_eq!(differences.len(), values.len(), "every value needs a reference");
        Self::of(&differences)
    }
}
