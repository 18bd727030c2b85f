//! What a tolerance asks of the tree and its expansions.

use layerpot_kernels::BLOCK;

use super::options::{MAX_DEGREE, SumMethod, SumOptions};

/// A field loses one degree of an expansion by differentiating it, and so does a dipole.
const MIN_DEGREE: usize = 2;
/// The opening angle of each method, and the share of the tolerance that ratio^p/p² may reach. The
/// angles balance the near and the far field in `benches/product`. Barnes–Hut has all its pairs near
/// the worst case, and so needs the smaller share to pass the tests against direct sums.
const DUAL_TREE: (f64, f64) = (0.45, 0.22);
const BARNES_HUT: (f64, f64) = (0.4, 0.08);
/// The leaf size for each tolerance and those above it. A tighter one has costlier expansions, which
/// pay only for larger leaves.
const LEAF_SIZES: [(f64, usize); 3] = [(3e-5, 32), (3e-8, 48), (3e-10, 64)];
const LARGEST_LEAF: usize = 96;

/// The parameters of the far field.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Accuracy {
    pub leaf_size: usize,
    pub opening_angle: f64,
    /// The degree of the moments: the highest that any pair needs.
    pub degree: usize,
    /// The greatest ratio of radius to distance that each degree can serve.
    reach: [f64; MAX_DEGREE + 1],
}

impl Accuracy {
    pub fn new(tolerance: f64, options: &SumOptions) -> Self {
        let (angle, margin) =
            if options.method == SumMethod::BarnesHut { BARNES_HUT } else { DUAL_TREE };
        let opening_angle = options.opening_angle.unwrap_or(angle);
        let suited = LEAF_SIZES.iter().find(|(tightest, _)| tolerance >= *tightest);
        let leaf_size = options.leaf_size.unwrap_or(suited.map_or(LARGEST_LEAF, |(_, size)| *size));
        // On surfaces of every shape tried, the error is below 2.5·ratio^p/p².
        let by_tolerance = |p: f64| (margin * tolerance * p * p).powf(1.0 / p);
        let reach = std::array::from_fn(|degree| match options.degree {
            Some(fixed) => f64::from(degree >= fixed),
            None if degree < MIN_DEGREE => 0.0,
            None => by_tolerance(degree as f64),
        });
        let leaf_size = leaf_size.next_multiple_of(BLOCK);
        let mut accuracy = Self { leaf_size, opening_angle, degree: MAX_DEGREE, reach };
        accuracy.degree = accuracy.degree_at(opening_angle);
        accuracy
    }

    /// The degree for a pair whose series converges like `ratio`^degree.
    pub fn degree_at(&self, ratio: f64) -> usize {
        self.reach[..self.degree].iter().position(|&reach| ratio <= reach).unwrap_or(self.degree)
    }
}
