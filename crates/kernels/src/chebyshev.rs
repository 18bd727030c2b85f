//! Polynomials of least degree that fit a smooth function on an interval.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// Interpolation nodes: ample for a Gaussian over the longest cut-off.
const NODES: usize = 64;

/// T_k at node j.
static AT_NODES: LazyLock<Vec<[f64; NODES]>> = LazyLock::new(|| {
    // Reduced to one period first, which keeps the angle exact.
    let value = |k: usize, j: usize| {
        (PI * (k * (2 * j + 1) % (4 * NODES)) as f64 / (2 * NODES) as f64).cos()
    };
    (0..NODES).map(|k| std::array::from_fn(|j| value(k, j))).collect()
});

/// A polynomial in x − `centre`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Polynomial {
    pub centre: f64,
    /// Highest power first, as Horner's rule takes them.
    pub coefficients: Vec<f64>,
}

impl Polynomial {
    /// Truncates the Chebyshev series of `f` on [low, high] at an absolute error of `tolerance`.
    ///
    /// Powers of x − centre are a safe basis here: the kernels decay like exp(−x), so their
    /// terms add up to no more than about their value at the low end.
    pub fn fit(f: impl Fn(f64) -> f64, low: f64, high: f64, tolerance: f64) -> Self {
        let (centre, half_width) = (low.midpoint(high), (high - low) / 2.0);
        let nodes = AT_NODES[1];
        let mut values = nodes.map(|t| f(centre + half_width * t));
        let noise = f64::EPSILON * values.iter().fold(0.0, |largest, v| v.abs().max(largest));
        let series = to_series(&values, NODES);
        let terms = 1 + series.iter().rposition(|c| c.abs() > tolerance.max(noise)).unwrap_or(0);
        let mut coefficients = to_powers(&series[..terms]);

        // The change of basis loses up to four digits, and a fit to what is left regains them.
        let mut fitted = [0.0; NODES];
        for c in coefficients.iter().rev() {
            fitted.iter_mut().zip(nodes).for_each(|(sum, t)| *sum = *sum * t + c);
        }
        values.iter_mut().zip(fitted).for_each(|(value, fitted)| *value -= fitted);
        for (c, correction) in coefficients.iter_mut().zip(to_powers(&to_series(&values, terms))) {
            *c += correction;
        }
        for (power, c) in coefficients.iter_mut().enumerate() {
            *c /= half_width.powi(power as i32);
        }
        coefficients.reverse();
        Self { centre, coefficients }
    }
}

/// The first terms of the Chebyshev series with these values at the nodes.
fn to_series(values: &[f64; NODES], terms: usize) -> Vec<f64> {
    let coefficient = |(k, row): (usize, &[f64; NODES])| {
        // Four running sums, so that the additions overlap.
        let mut sums = [0.0; 4];
        for (values, row) in values.as_chunks::<4>().0.iter().zip(row.as_chunks::<4>().0) {
            (0..4).for_each(|i| sums[i] += values[i] * row[i]);
        }
        sums.iter().sum::<f64>() * if k == 0 { 1.0 } else { 2.0 } / NODES as f64
    };
    AT_NODES[..terms].iter().enumerate().map(coefficient).collect()
}

/// The coefficients of Σ c_k T_k(t) in powers of t, lowest first, by Clenshaw's recurrence.
fn to_powers(series: &[f64]) -> Vec<f64> {
    let (mut next, mut after) = (vec![0.0; series.len()], vec![0.0; series.len()]);
    for (k, c) in series.iter().enumerate().rev() {
        let factor = if k == 0 { 1.0 } else { 2.0 };
        after[0] = c - after[0];
        for power in 1..series.len() {
            after[power] = factor * next[power - 1] - after[power];
        }
        std::mem::swap(&mut next, &mut after);
    }
    next
}
