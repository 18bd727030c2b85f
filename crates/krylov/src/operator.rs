//! The matrix, as a solver sees it.

use crate::vector;

/// A square matrix that is known by its products.
///
/// Solvers measure vectors only through [`dot`](Self::dot) and [`max_norm`](Self::max_norm), so
/// an operator whose vectors are spread over several processes overrides just those two. It may
/// also override [`dots`](Self::dots), to save messages.
pub trait Operator {
    /// The length of a vector.
    fn dimension(&self) -> usize;

    /// `product` ← A x.
    fn apply(&self, x: &[f64], product: &mut [f64]);

    /// x ← M⁻¹ x, for some M near A that is cheap to invert. By default M is the identity.
    fn approximate_inverse(&self, _x: &mut [f64]) {}

    /// An operator near this one whose products are several times cheaper, if there is one.
    fn approximation(&self) -> Option<&dyn Operator> {
        None
    }

    /// Its coarse version and its cheaper products, if it has them.
    #[doc(hidden)]
    fn two_grid(&self) -> Option<&dyn TwoGrid> {
        None
    }

    /// Every entry, column by column. By default, from a product with each unit vector.
    fn columns(&self) -> Vec<f64> {
        let len = self.dimension();
        let (mut entries, mut unit) = (vec![0.0; len * len], vec![0.0; len]);
        for (j, column) in entries.chunks_mut(len.max(1)).enumerate() {
            unit[j] = 1.0;
            self.apply(&unit, column);
            unit[j] = 0.0;
        }
        entries
    }

    /// The inner product.
    fn dot(&self, x: &[f64], y: &[f64]) -> f64 {
        vector::dot(x, y)
    }

    /// The inner product of `y` with each of `all`.
    fn dots(&self, all: &[&[f64]], y: &[f64]) -> Vec<f64> {
        all.iter().map(|x| self.dot(x, y)).collect()
    }

    /// The largest magnitude of an entry, or NaN if any is NaN.
    fn max_norm(&self, x: &[f64]) -> f64 {
        vector::max_norm(x)
    }

    /// The norm of the inner product.
    fn norm(&self, x: &[f64]) -> f64 {
        self.dot(x, x).sqrt()
    }
}

/// A matrix A with a version of itself on fewer unknowns, and with products of any accuracy.
#[doc(hidden)]
pub trait TwoGrid {
    /// The matrix on the coarse unknowns.
    fn coarse(&self) -> &dyn Operator;

    /// The coarse unknowns for each of A's, over all processes.
    fn coarse_share(&self) -> f64;

    /// The right-hand side that a residual gives the coarse matrix.
    fn restrict(&self, residual: &[f64]) -> Vec<f64>;

    /// About A⁻¹ `residual`, given its `restricted` form and the coarse `solution` for that.
    fn correction(&self, residual: &[f64], restricted: &[f64], solution: &[f64]) -> Vec<f64>;

    /// The tolerance of the cheapest product that meets the `wanted` one. There is none if only a
    /// full product does.
    fn loose_tolerance(&self, wanted: f64) -> Option<f64>;

    /// `product` ← A x, with an error whose norm is within `tolerance` · max(|A x|, |x|/4).
    fn apply_loosely(&self, tolerance: f64, x: &[f64], product: &mut [f64]);
}
