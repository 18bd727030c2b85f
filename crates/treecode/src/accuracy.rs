//! What a tolerance asks of the tree and its expansions.

use layerpot_kernels::BLOCK;

use crate::far::MAX_DEGREE;
use crate::{Method, Options};

/// Fields and dipoles each take one degree, by differentiating.
const MIN_DEGREE: usize = 2;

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
    pub fn new(tolerance: f64, options: &Options) -> Self {
        // Barnes–Hut has all its pairs near the worst case, and needs the wider margin.
        let (angle, margin) = match options.method {
            Method::BarnesHut => (0.4, 0.08),
            _ => (0.45, 0.22),
        };
        let opening_angle = options.opening_angle.unwrap_or(angle);
        // Dearer expansions pay only for larger leaves.
        let leaf_size = options.leaf_size.unwrap_or(match tolerance {
            3e-5.. => 32,
            3e-8.. => 48,
            3e-10.. => 64,
            _ => 96,
        });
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
