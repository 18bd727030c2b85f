//! The memory that a plan will take, before it is made.

use super::accuracy::Accuracy;
use super::options::{SumMethod, SumOptions};

impl SumOptions {
    /// About how much memory a plan takes, while a sum runs, on a surface's grid quadrature.
    pub fn bytes_per_point(&self, tolerance: f64, delta_over_h: f64) -> f64 {
        /// The bytes of a point's coordinates, indices, strengths and sums, and of a leaf's lists.
        const POINTS_AND_SUMS: f64 = 80.0;
        const LISTS_PER_LEAF: f64 = 1500.0;
        /// The cut-off at a tight tolerance, in units of δ, and the points in an area of h².
        const USUAL_CUTOFF: f64 = 5.5;
        const POINTS_PER_CELL: f64 = 1.35;
        /// One byte serves the 128 ordered pairs of two blocks. Leaves reach past the cut-off,
        /// which adds half as many again.
        const BYTES_PER_PAIR: f64 = 1.5 / 128.0;
        if self.method == SumMethod::Direct {
            return POINTS_AND_SUMS;
        }
        let accuracy = Accuracy::new(tolerance, self);
        let leaf = accuracy.leaf_size as f64;
        // There are two clusters for each leaf, and each has about (p + 2)² moments with their padding.
        let moments = 2.0 * ((accuracy.degree + 2).pow(2) * size_of::<f64>()) as f64;
        let reach = self.cutoff.unwrap_or(USUAL_CUTOFF) * delta_over_h + leaf.sqrt();
        let pairs = POINTS_PER_CELL * std::f64::consts::PI * reach * reach;
        POINTS_AND_SUMS + (moments + LISTS_PER_LEAF) / leaf + BYTES_PER_PAIR * pairs
    }
}
