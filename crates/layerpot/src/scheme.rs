//! The choices that define the discrete operator on a given grid.

use layerpot_geometry::Partition;

use crate::{Delta, Error, Order, Surface};

/// How the kernels are smoothed, and how the quadrature shares the surface among the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scheme {
    /// The order in δ of the smoothing error.
    pub order: Order,
    /// The smoothing length δ. By default a few h, and more of them the finer the grid is beside
    /// the features of the surface.
    pub delta: Option<Delta>,
    /// θ, in degrees, for the paper's partition of unity. If neither this nor `bump` is set, the
    /// partition is a polynomial whose degree suits the grid. If only `bump` is, θ is 80°.
    pub angle: Option<f64>,
    /// The a of that partition's bump exp(a r²/(r² − 1)). If only `angle` is set, a is 4.
    pub bump: Option<f64>,
}

impl Default for Scheme {
    /// Order 9, with δ and the partition suited to the grid.
    fn default() -> Self {
        Self { order: Order::Nine, delta: None, angle: None, bump: None }
    }
}

impl Scheme {
    /// The paper's scheme, for bodies of size about 1: order 5, δ = 1.5h^(4/5), θ = 70°, a = 1.
    pub fn paper() -> Self {
        Self {
            order: Order::Five,
            delta: Some(Delta::new(1.5, 0.8)),
            angle: Some(70.0),
            bump: Some(1.0),
        }
    }

    pub(crate) fn partition(&self, surface: &Surface, h: f64) -> Result<Partition, Error> {
        if self.angle.or(self.bump).is_some() {
            return Ok(Partition::new(self.angle.unwrap_or(80.0), self.bump.unwrap_or(4.0))?);
        }
        // A higher degree is flatter where lines graze the surface, but steeper in between.
        let degree = 4.2 * (surface.survey()?.feature / h).powf(2.0 / 3.0).min(20.0);
        // One above a multiple of three vanishes faster than the two degrees below it.
        Ok(Partition::polynomial(3 * (degree as usize / 3).max(3) + 1))
    }

    pub(crate) fn check_smoothed(&self) -> Result<(), Error> {
        if self.order == Order::Zero { Err(Error::Unsmoothed) } else { Ok(()) }
    }

    /// δ for this grid, or 0 with no smoothing.
    pub(crate) fn checked_delta(&self, surface: &Surface, h: f64) -> Result<f64, Error> {
        if self.order == Order::Zero {
            return Ok(0.0);
        }
        let Some(rule) = self.delta else {
            let octaves = (surface.survey()?.feature / h).log2();
            return Ok(h * (2.3 + 0.17 * octaves).min(1.7 + 0.5 * octaves).clamp(1.7, 4.0));
        };
        // A few cells are always allowed, so that the usual rules work on the coarsest grids.
        let half_size = surface.level_set().bounds().size().max() / 2.0;
        let (delta, min, max) = (rule.at(h), 0.1 * h, half_size.max(5.0 * h));
        if (min..=max).contains(&delta) { Ok(delta) } else { Err(Error::Delta { delta, min, max }) }
    }
}
