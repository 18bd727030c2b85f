//! The choices that define the discrete operator on a given grid.

use crate::{Delta, Error, Order, Surface};

/// How the kernels are smoothed, and how the quadrature shares the surface among the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scheme {
    /// The order in δ of the smoothing error.
    pub order: Order,
    /// The smoothing length δ.
    pub delta: Delta,
    /// θ, in degrees: a grid line counts where it is within this angle of the normal.
    pub angle: f64,
    /// The a of the bump exp(a r²/(r² − 1)) in the partition of unity.
    pub bump: f64,
}

impl Default for Scheme {
    /// Order 7, δ = 3h, θ = 75°, a = 3.
    fn default() -> Self {
        Self { order: Order::Seven, delta: Delta::new(3.0, 1.0), angle: 75.0, bump: 3.0 }
    }
}

impl Scheme {
    /// The paper's scheme, for bodies of size about 1: order 5, δ = 1.5h^(4/5), θ = 70°, a = 1.
    pub fn paper() -> Self {
        Self { order: Order::Five, delta: Delta::new(1.5, 0.8), angle: 70.0, bump: 1.0 }
    }

    /// δ for this grid, or 0 with no smoothing.
    pub(crate) fn checked_delta(&self, surface: &Surface, h: f64) -> Result<f64, Error> {
        if self.order == Order::Zero {
            return Ok(0.0);
        }
        // A few cells are always allowed, so that the usual rules work on the coarsest grids.
        let half_size = surface.level_set().bounds().size().max() / 2.0;
        let (delta, min, max) = (self.delta.at(h), 0.1 * h, half_size.max(5.0 * h));
        if (min..=max).contains(&delta) { Ok(delta) } else { Err(Error::Delta { delta, min, max }) }
    }
}
