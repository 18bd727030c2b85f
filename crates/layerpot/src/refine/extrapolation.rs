//! The estimate on a surface with edges, where the error falls at a low order p that is known.
//!
//! 1. *Extrapolation.* A refinement by the ratio r that changed some numbers by c leaves the error
//!    c/(r^p − 1). That *correction* is added to them.
//! 2. *Drift.* The extrapolated numbers still change from grid to grid, and the estimate is a safety
//!    factor times the error that Richardson's formula gives for that drift. Its order is taken to be
//!    the least that the surface allows, or up to 2 once two drifts show that.
//! 3. *Luck.* The drift counts as no less than the one before it predicts, and the estimate as no
//!    less than a share of the correction.
//! 4. *Fields* are not extrapolated. Their estimate is a safety factor times the correction.
//!
//! The constants were fitted on ten meshes and formulas, three molecules, and on the seeds below
//! 10000 of the suite `edges` of `benches/tolerance`.

use super::step::{AIM_MARGIN, LEAST_RATIO, Step};
use crate::surface::Surface;

const DRIFT_SAFETY: f64 = 1.5;
const FIELD_SAFETY: f64 = 1.8;
/// The highest order of rule 2, and the order at which rule 3 lets the drift fall.
const TRUSTED_DRIFT: f64 = 2.0;
const FASTEST_DRIFT: f64 = 3.0;
/// The share of the correction in rule 3, with one drift and with more. An excluded surface has no
/// term of low order, but its numbers jump more from grid to grid.
const SHARES_IF_SHARP: (f64, f64) = (0.15, 0.04);
const SHARES_IF_BUMPY: (f64, f64) = (0.5, 0.35);

/// Ratios stay between these. Closer grids magnify the noise, and the drift over further ones says
/// little of the last.
pub(super) const RATIOS: (f64, f64) = (1.05 * LEAST_RATIO, 1.8);
/// A field is not extrapolated, so its grids may be further apart.
const LARGEST_FIELD_RATIO: f64 = 2.5;

/// The rule for one surface.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extrapolation {
    /// The order of the error.
    order: f64,
    least_order: f64,
    shares: (f64, f64),
}

/// The error that is left over the change, for a refinement by this ratio at this order.
fn richardson(ratio: f64, order: f64) -> f64 {
    (ratio.powf(order) - 1.0).recip()
}

impl Extrapolation {
    /// A smooth surface has none.
    pub fn on(surface: &Surface) -> Option<Self> {
        let order = surface.order_at_edges()?;
        let bumpy = Self { order, least_order: order, shares: SHARES_IF_BUMPY };
        Some(if surface.is_sharp() { Self::at_sharp_edges(order) } else { bumpy })
    }

    fn at_sharp_edges(order: f64) -> Self {
        Self { order, least_order: 1.0, shares: SHARES_IF_SHARP }
    }

    /// The correction over the change, for a refinement by this ratio.
    pub fn factor(self, ratio: f64) -> f64 {
        richardson(ratio, self.order)
    }

    /// The estimate after these steps, leaving out what the last grid cannot see.
    pub fn estimate(self, last: &Step, before: Option<&Step>, is_field: bool) -> f64 {
        let correction = self.factor(last.ratio) * last.change;
        let (Some(drift), Some(before)) = (last.drift, before) else {
            let seen = before.map_or(1.0, |before| before.order_to(last));
            let order = if is_field { seen.clamp(1.0, self.order) } else { self.order };
            return FIELD_SAFETY * richardson(last.ratio, order) * last.change;
        };
        // An extrapolated value belongs to both its grids.
        let ratio = (before.ratio * last.ratio).sqrt();
        let (drift, order, share) = match before.drift {
            None => (drift, self.least_order, self.shares.0),
            Some(earlier) => {
                // `max` passes over the NaN of two drifts that are zero.
                let order = (earlier / drift).log(ratio).max(self.least_order);
                let least = earlier / ratio.powf(FASTEST_DRIFT);
                (drift.max(least), order.min(TRUSTED_DRIFT), self.shares.1)
            }
        };
        (DRIFT_SAFETY * richardson(ratio, order) * drift).max(share * correction)
    }

    /// The order at which the estimate usually falls. The error of a field is mostly near the edges,
    /// where it falls more slowly.
    pub fn usual_order(self, is_field: bool) -> f64 {
        if is_field { self.order.midpoint(1.0) } else { TRUSTED_DRIFT }
    }

    /// The first of some equal ratios that lead to the tolerance, and whether it is the only one.
    pub fn aim(self, steps: &[Step], estimate: f64, tolerance: f64, is_field: bool) -> (f64, bool) {
        let needed =
            |estimate: f64, order: f64| (AIM_MARGIN * estimate / tolerance).powf(order.recip());
        let correction = steps.last().map_or(0.0, |last| self.factor(last.ratio) * last.change);
        let least = needed(self.shares.1 * correction, self.order);
        let needed = match steps.len() {
            _ if is_field => needed(estimate, self.usual_order(is_field)),
            1 | 2 => least,
            _ => least.max(needed(estimate, self.usual_order(is_field))),
        };
        // Unless a short step will do, the estimate is much tighter after two drifts than after one.
        let is_early = !is_field && steps.len() == 1 && needed > RATIOS.0;
        let largest = if is_field { LARGEST_FIELD_RATIO } else { RATIOS.1 };
        let count = needed.log(largest).ceil().max(if is_early { 2.0 } else { 1.0 });
        (needed.powf(count.recip()).clamp(RATIOS.0, largest), count == 1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_error_of_the_extrapolated_value_is_bounded_whatever_the_true_order() {
        for (assumed, ratio) in [(4.0 / 3.0, 1.3_f64), (4.0 / 3.0, 1.8), (2.0, 1.4), (1.05, 1.4)] {
            for order in [1.0, 1.2, 4.0 / 3.0, 1.6, 2.0, 3.0] {
                let rule = Extrapolation::at_sharp_edges(assumed);
                let errors = [0.0, 1.0, 2.0].map(|k| ratio.powf(-order * k));
                let limit = |k: usize| errors[k] + rule.factor(ratio) * (errors[k] - errors[k - 1]);
                let step = |k: usize, drift| Step::of(ratio, errors[k - 1] - errors[k], drift);
                let last = step(2, Some((limit(2) - limit(1)).abs()));
                assert!(rule.estimate(&last, Some(&step(1, None)), false) > 1.4 * limit(2).abs());
            }
        }
    }
}
