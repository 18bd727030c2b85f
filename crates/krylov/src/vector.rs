//! Threaded vector operations, in fixed chunks so that no result depends on the thread count.

use rayon::prelude::*;

const CHUNK: usize = 8192;

/// x·y.
pub(crate) fn dot(x: &[f64], y: &[f64]) -> f64 {
    let chunks = x.par_chunks(CHUNK).zip(y.par_chunks(CHUNK));
    let sums: Vec<f64> = chunks.map(|(x, y)| x.iter().zip(y).map(|(x, y)| x * y).sum()).collect();
    sums.iter().sum()
}

/// max |x_i|, or NaN if any is NaN.
pub(crate) fn max_norm(x: &[f64]) -> f64 {
    // A NaN without its sign sorts above infinity.
    x.par_iter().with_min_len(CHUNK).map(|x| x.abs()).max_by(f64::total_cmp).unwrap_or(0.0)
}

/// y_i ← `rule`(y_i, x_i).
pub fn update(y: &mut [f64], x: &[f64], rule: impl Fn(f64, f64) -> f64 + Sync) {
    y.par_chunks_mut(CHUNK).zip(x.par_chunks(CHUNK)).for_each(|(y, x)| {
        y.iter_mut().zip(x).for_each(|(y, x)| *y = rule(*y, *x));
    });
}

/// y ← y + `factor`·x.
pub fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    update(y, x, |y, x| y + factor * x);
}

/// x ← `factor`·x.
pub fn scale(x: &mut [f64], factor: f64) {
    x.par_chunks_mut(CHUNK).for_each(|x| x.iter_mut().for_each(|x| *x *= factor));
}
