//! Approximate eigenvalues from products alone: Arnoldi, Quart. Appl. Math. 9 (1951), 17–29.

use faer::Mat;

use crate::operator::Operator;
use crate::orthogonal::orthogonalise;
use crate::vector;

/// The start is random, so that it has a share of every eigenvector, and seeded, so that it repeats.
const SEED: u64 = 1951;
/// A new direction this much smaller than its product is rounding error: the space is invariant.
const INVARIANT: f64 = 1e-13;

/// An eigenvalue θ of the operator's projection on a Krylov space, whose unit eigenvector is y.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RitzValue {
    /// The real part of θ.
    pub real: f64,
    /// The imaginary part of θ.
    pub imaginary: f64,
    /// |A y − θ y|. θ is an exact eigenvalue of a matrix that is within this distance of A.
    pub residual: f64,
}

/// Up to `steps` Ritz values, by their real parts, unless the QR iteration fails. Each step takes
/// one product and holds one vector. Eigenvalues that stand apart from the rest are found first.
pub fn ritz_values(operator: &dyn Operator, steps: usize) -> Option<Vec<RitzValue>> {
    let (len, mut random) = (operator.dimension(), fastrand::Rng::with_seed(SEED));
    let mut next = vec![1.0; len];
    let steps = steps.min(operator.dot(&next, &next) as usize);
    // From the end, where processes that share an operator may each have a copy of some entries.
    next.iter_mut().rev().for_each(|entry| *entry = random.f64() - 0.5);
    let (mut norm, mut basis) = (operator.norm(&next), Vec::<Vec<f64>>::new());
    let mut hessenberg = Mat::<f64>::zeros(steps + 1, steps);
    for column in 0..steps {
        vector::scale(&mut next, norm.recip());
        let mut product = vec![0.0; len];
        operator.apply(&next, &mut product);
        basis.push(std::mem::replace(&mut next, product));
        let overlaps;
        (overlaps, norm) = orthogonalise(operator, &basis, &mut next);
        let whole = vector::inner(&overlaps, &overlaps).sqrt().hypot(norm);
        overlaps.into_iter().enumerate().for_each(|(row, h)| hessenberg[(row, column)] = h);
        hessenberg[(column + 1, column)] = norm;
        if norm <= INVARIANT * whole {
            break;
        }
    }
    let size = basis.len();
    if size == 0 {
        return Some(Vec::new());
    }
    let pairs = hessenberg.submatrix(0, 0, size, size).eigen().ok()?;
    let value = |k: usize| {
        let (value, vector) = (pairs.S()[k], pairs.U().col(k));
        // A V = V H + norm · next · e_lastᵀ, so the residual lies along `next`.
        let last = vector[size - 1];
        let residual = norm * last.re.hypot(last.im) / vector.norm_l2();
        RitzValue { real: value.re, imaginary: value.im, residual }
    };
    let mut values: Vec<RitzValue> = (0..size).map(value).collect();
    values.sort_by(|a, b| a.real.total_cmp(&b.real));
    Some(values)
}
