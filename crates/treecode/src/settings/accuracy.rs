//! What a tolerance asks of the tree and its expansions.

use layerpot_kernels::BLOCK;

use super::options::{MAX_DEGREE, SumMethod, SumOptions};

/// A field loses one degree of an expansion by differentiating it, and so does a dipole.
const MIN_DEGREE: usize = 2;
/// The share of the tolerance that ratio^p/p² may reach. Barnes–Hut has all its pairs near the worst
/// case, and so needs the smaller share to pass the tests against direct sums.
const DUAL_TREE_SHARE: f64 = 0.22;
const BARNES_HUT_SHARE: f64 = 0.08;
/// The leaf size and the dual tree's opening angle, for each tolerance and those above it. They gave
/// the least time on the paper's surfaces, and of equal times the least memory. A tighter tolerance
/// has costlier expansions, which pay only for larger leaves.
const SHAPES: [(f64, usize, f64); 4] =
    [(3e-3, 32, 0.45), (3e-7, 64, 0.45), (3e-10, 64, 0.42), (0.0, 96, 0.33)];
/// On more points than this, leaves are half as large again. The moments then take a third less
/// memory, and a sum a few percent more time.
const MANY_POINTS: usize = 1_000_000;
/// The opening angle of Barnes–Hut.
const BARNES_HUT_ANGLE: f64 = 0.4;

/// The parameters of the far field.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Accuracy {
    pub leaf_size: usize,
    is_leaf_size_given: bool,
    pub opening_angle: f64,
    /// The degree of the moments: the highest that any pair needs.
    pub degree: usize,
    /// The greatest ratio of radius to distance that each degree can serve.
    reach: [f64; MAX_DEGREE + 1],
}

impl Accuracy {
    pub fn new(tolerance: f64, options: &SumOptions) -> Self {
        let suited = SHAPES.into_iter().find(|(tightest, ..)| tolerance >= *tightest);
        let (_, leaf_size, angle) = suited.unwrap_or(SHAPES[0]);
        let (angle, margin) = match options.method {
            SumMethod::BarnesHut => (BARNES_HUT_ANGLE, BARNES_HUT_SHARE),
            _ => (angle, DUAL_TREE_SHARE),
        };
        let opening_angle = options.opening_angle.unwrap_or(angle);
        // On surfaces of every shape tried, the error is below 2.5·ratio^p/p².
        let by_tolerance = |p: f64| (margin * tolerance * p * p).powf(1.0 / p);
        let reach = std::array::from_fn(|degree| match options.degree {
            Some(fixed) => f64::from(degree >= fixed),
            None if degree < MIN_DEGREE => 0.0,
            None => by_tolerance(degree as f64),
        });
        let leaf_size = options.leaf_size.unwrap_or(leaf_size).next_multiple_of(BLOCK);
        let mut accuracy = Self {
            leaf_size,
            is_leaf_size_given: options.leaf_size.is_some(),
            opening_angle,
            degree: MAX_DEGREE,
            reach,
        };
        accuracy.degree = accuracy.degree_at(opening_angle);
        accuracy
    }

    /// The leaf size for so many points, over all ranks.
    pub fn leaf_size_for(&self, points: usize) -> usize {
        let is_enlarged = points > MANY_POINTS && !self.is_leaf_size_given;
        if is_enlarged { self.leaf_size * 3 / 2 } else { self.leaf_size }
    }

    /// The degree for a pair whose series converges like `ratio`^degree.
    pub fn degree_at(&self, ratio: f64) -> usize {
        self.reach[..self.degree].iter().position(|&reach| ratio <= reach).unwrap_or(self.degree)
    }

    /// The degree that this accuracy needs for a pair that has each degree in a `tighter` one.
    pub fn degrees_for(&self, tighter: &Self) -> [u8; MAX_DEGREE + 1] {
        std::array::from_fn(|degree| self.degree_at(tighter.reach[degree]).min(degree) as u8)
    }
}
