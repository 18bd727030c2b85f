//! Threaded vector operations, in fixed chunks so that no result depends on the thread count.

use rayon::prelude::*;

const CHUNK: usize = 8192;

/// x·y.
pub fn dot(x: &[f64], y: &[f64]) -> f64 {
    let chunks = x.par_chunks(CHUNK).zip(y.par_chunks(CHUNK));
    let sums: Vec<f64> = chunks.map(|(x, y)| inner(x, y)).collect();
    sums.iter().sum()
}

/// x·y over the shorter of the two, on one thread.
pub(crate) fn inner(x: &[f64], y: &[f64]) -> f64 {
    // Eight running sums, so that the additions overlap.
    let mut sums = [0.0; 8];
    let len = x.len().min(y.len());
    let ((x, x_rest), (y, y_rest)) = (x[..len].as_chunks::<8>(), y[..len].as_chunks::<8>());
    for (x, y) in x.iter().zip(y) {
        (0..8).for_each(|i| sums[i] += x[i] * y[i]);
    }
    x_rest.iter().zip(y_rest).map(|(x, y)| x * y).chain(sums).sum()
}

/// max |x_i|, or NaN if any is NaN.
pub fn max_norm(x: &[f64]) -> f64 {
    // A NaN without its sign sorts above infinity.
    x.par_iter().with_min_len(CHUNK).map(|x| x.abs()).max_by(f64::total_cmp).unwrap_or(0.0)
}

/// y_i ← `formula`(y_i, x_i).
pub fn update(y: &mut [f64], x: &[f64], formula: impl Fn(f64, f64) -> f64 + Sync) {
    y.par_chunks_mut(CHUNK).zip(x.par_chunks(CHUNK)).for_each(|(y, x)| {
        y.iter_mut().zip(x).for_each(|(y, x)| *y = formula(*y, *x));
    });
}

/// y ← y + `factor`·x.
pub fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    update(y, x, |y, x| y + factor * x);
}

/// y ← y + `factor`·Σ `coefficients`·`vectors`, in one pass over y.
pub(crate) fn add_combination(
    y: &mut [f64],
    factor: f64,
    coefficients: &[f64],
    vectors: &[Vec<f64>],
) {
    y.par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, y)| {
        for (coefficient, x) in coefficients.iter().zip(vectors) {
            y.iter_mut().zip(&x[chunk * CHUNK..]).for_each(|(y, x)| *y += factor * coefficient * x);
        }
    });
}

/// x ← `factor`·x.
pub fn scale(x: &mut [f64], factor: f64) {
    x.par_chunks_mut(CHUNK).for_each(|x| x.iter_mut().for_each(|x| *x *= factor));
}

/// a/b, unless it is zero or not finite, which would end a recurrence.
pub(crate) fn quotient(a: f64, b: f64) -> Option<f64> {
    Some(a / b).filter(|ratio| ratio.is_normal())
}

/// y ← U⁻¹ y, for the upper triangular U with these columns.
pub(crate) fn back_substitute(columns: &[Vec<f64>], y: &mut [f64]) {
    for (j, column) in columns.iter().enumerate().rev() {
        y[j] /= column[j];
        for i in 0..j {
            y[i] -= column[i] * y[j];
        }
    }
}
