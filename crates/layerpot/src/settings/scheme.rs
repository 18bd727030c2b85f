//! The choices that define the discrete operator on a given grid.

use layerpot_geometry::{Partition, Rule};
use layerpot_treecode::Order;

use super::delta::Delta;
use crate::diagnostics::Error;

/// The paper's partition has this θ, in degrees, and this a, where the user gives only the other.
const USUAL_ANGLE: f64 = 80.0;
const USUAL_BUMP: f64 = 4.0;

/// A user's δ must be at least this many h, or it would smooth nothing on the grid.
const NARROWEST_DELTA: f64 = 0.1;
/// A δ of up to this many h is always allowed, so that the usual rules work on the coarsest grids.
pub(crate) const ORDINARY_DELTA: f64 = 5.0;

/// How the kernels are smoothed, and how the quadrature shares the surface among the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scheme {
    /// The order in δ of the smoothing error. On a mesh or a formula with corners, order 9 is lowered
    /// to 3 unless `delta` is set.
    pub order: Order,
    /// The smoothing length δ. By default it is 2 to 4 times h, and the more cells the surface's
    /// features have, the larger that multiple is. With edges, it is h for order 3, and else 1.7h.
    pub delta: Option<Delta>,
    /// θ, in degrees, for the paper's partition of unity. If neither this nor `bump` is set, the
    /// partition is a polynomial whose degree suits the grid, or for a mesh has θ = 60° and a = 1. If
    /// only `bump` is, θ is 80°.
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

    /// This scheme, with the order of a surface's `rule` unless the user has chosen one.
    pub(crate) fn suited_to(self, rule: &Rule) -> Self {
        let is_default = (self.order, self.delta) == (Order::Nine, None);
        let order = Order::from_number(rule.smoothing).filter(|_| is_default);
        Self { order: order.unwrap_or(self.order), ..self }
    }

    /// The partition of unity, on a grid that gives the surface's features so many `cells`.
    pub(crate) fn partition(&self, rule: &Rule, cells: f64) -> Result<Partition, Error> {
        Ok(match (self.angle, self.bump) {
            (None, None) => (rule.partition)(cells),
            (angle, bump) => {
                Partition::new(angle.unwrap_or(USUAL_ANGLE), bump.unwrap_or(USUAL_BUMP))?
            }
        })
    }

    /// δ on that grid, or 0 with no smoothing. The longest side of the surface's box is `extent`.
    pub(crate) fn delta_at(
        &self,
        h: f64,
        rule: &Rule,
        cells: f64,
        extent: f64,
    ) -> Result<f64, Error> {
        match self.delta {
            _ if self.order == Order::Zero => Ok(0.0),
            None => Ok(h * (rule.delta)(self.order as u32, cells)),
            Some(given) => checked_delta(given.at(h), h, extent),
        }
    }

    pub(crate) fn check_smoothed(&self) -> Result<(), Error> {
        if self.order == Order::Zero { Err(Error::Unsmoothed) } else { Ok(()) }
    }
}

/// `delta`, if it suits the grid of spacing `h` and a surface of this `extent`.
pub(crate) fn checked_delta(delta: f64, h: f64, extent: f64) -> Result<f64, Error> {
    let (min, max) = (NARROWEST_DELTA * h, (extent / 2.0).max(ORDINARY_DELTA * h));
    if (min..=max).contains(&delta) { Ok(delta) } else { Err(Error::Delta { delta, min, max }) }
}
