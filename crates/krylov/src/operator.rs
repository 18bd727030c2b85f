//! The matrix, as a solver sees it.

use crate::vector;

/// A square matrix that is known by its products.
///
/// Solvers measure vectors only through [`dot`](Self::dot) and [`max_norm`](Self::max_norm), so
/// an operator whose vectors are spread over several processes overrides just those two.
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

    /// The largest magnitude of an entry, or NaN if any is NaN.
    fn max_norm(&self, x: &[f64]) -> f64 {
        vector::max_norm(x)
    }

    /// The norm of the inner product.
    fn norm(&self, x: &[f64]) -> f64 {
        self.dot(x, x).sqrt()
    }
}
