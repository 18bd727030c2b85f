//! Which grid to try next. That affects the time of a solve, and never its estimate.
//!
//! The constants were chosen for the least time on `benches/tolerance`.

use layerpot_geometry::KnownOrder;

use super::estimate::{EXTRAPOLATED_ORDERS, HIGHEST_ORDER, History, TRUSTED_GAIN};
use super::step::{LEAST_RATIO, Step};
use crate::surface::Survey;

/// A last grid is aimed this factor below the tolerance, since a near miss costs a whole grid.
const AIM_MARGIN: f64 = 1.15;
/// A tolerance is out of reach if the finest grid would miss it by this factor, even at the highest
/// order.
const HOPELESS: f64 = 10.0;
/// A result has begun to settle when a refinement changes it by less than this.
const SETTLING: f64 = 0.2;

// Where the order rises as the surface is resolved.

/// The most points on a first grid, unless the details of the problem need more.
const FIRST_POINTS: f64 = 20e3;
/// The cells that a typical feature has on the first grid. Below `LOOSE_TOLERANCE` they grow as
/// the tolerance to the power `-FIRST_GROWTH`, about half as fast as those of the last grid.
const FIRST_CELLS: f64 = 2.0;
const LOOSE_TOLERANCE: f64 = 1e-3;
const FIRST_GROWTH: f64 = 1.0 / 12.0;
/// The ratio of the first refinement, which doubles the points, and the largest of any. The order is
/// too uncertain to aim further.
const FIRST_RATIO: f64 = 1.4;
const LARGEST_RATIO: f64 = 2.3;
/// The usual order is this far above the trusted one.
const USUAL_EXCESS: f64 = 2.0;
/// It is also at least this far above the order that the last two changes show, up to the highest.
const USUAL_RISE: f64 = 1.5;
/// Three changes that fall at a lower order than this show a kink or a jump, and it will not rise.
const STUCK_ORDER: f64 = 2.5;
/// A grid that cannot be the last is aimed at this many tolerances, from where a short step ends.
const LAST_BUT_ONE: f64 = 3.0;

// Where the order is known.

/// The points of the first grid. On fewer, the error does not yet follow one power of h.
const FIRST_POINTS_IF_KNOWN: f64 = 2500.0;
/// Ratios stay between these. Closer grids magnify the noise, and the change over further ones says
/// little of the last.
const RATIOS_IF_KNOWN: (f64, f64) = (1.05 * LEAST_RATIO, 1.8);
/// A field is not extrapolated, so its grids may be further apart.
const LARGEST_FIELD_RATIO: f64 = 2.5;
/// The highest order is this far above the usual one.
const HOPE_IF_KNOWN: f64 = 0.5;

impl History {
    /// A spacing that costs little, and is fine enough to say something of the last. `resolving` is
    /// the largest that resolves the problem.
    pub fn first_spacing(&self, survey: &Survey, tolerance: f64, resolving: f64) -> f64 {
        let cells = FIRST_CELLS * (LOOSE_TOLERANCE / tolerance).max(1.0).powf(FIRST_GROWTH);
        match self.known {
            // A grid that does not resolve the problem would spoil the next two extrapolations.
            Some(_) => survey.spacing_for(FIRST_POINTS_IF_KNOWN).min(resolving),
            None => (survey.feature / cells).max(survey.spacing_for(FIRST_POINTS)),
        }
    }

    /// How much finer the next grid should be, if the budget allows a ratio of `room` in all.
    pub fn next_ratio(&self, tolerance: f64, room: f64) -> f64 {
        let (ratio, is_last) = match (self.steps.last(), self.known) {
            (None, known) => (known.map_or(FIRST_RATIO, |_| RATIOS_IF_KNOWN.0), false),
            (Some(last), None) => self.aim_if_rising(last, tolerance),
            (Some(_), Some(known)) => self.aim_if_known(known, tolerance),
        };
        let leaving_room = room / LEAST_RATIO;
        match (ratio > leaving_room, is_last || leaving_room < LEAST_RATIO) {
            (false, _) => ratio,
            // No grid can follow the next, so it may as well be the finest that fits.
            (true, true) => room,
            (true, false) => leaving_room,
        }
    }

    /// The ratio that suits the tolerance, and whether that grid should be the last.
    fn aim_if_rising(&self, last: &Step, tolerance: f64) -> (f64, bool) {
        let next = self.limits(FIRST_RATIO * last.cells);
        let gain_for = |change: f64| 1.0 + AIM_MARGIN * next.safety * change / tolerance;
        if let Some(order) = self.stuck_order() {
            let ratio = gain_for(last.next_change(order)).powf(order.recip());
            return (ratio.clamp(LEAST_RATIO, LARGEST_RATIO), ratio < LARGEST_RATIO);
        }
        let rising = (self.steps.last_chunk())
            .map_or(0.0, |[before, last]| (before.order_to(last) + USUAL_RISE).min(HIGHEST_ORDER));
        let usual_order = rising.max(self.limits(last.cells).greatest_order + USUAL_EXCESS);
        let counted = last.next_change(usual_order.min(next.lucky_order));
        let is_last = gain_for(counted) < TRUSTED_GAIN;
        let ratio = match is_last {
            true => gain_for(counted).powf(next.greatest_order.recip()),
            false => (counted / (LAST_BUT_ONE * tolerance)).powf(usual_order.recip()),
        };
        (ratio.clamp(LEAST_RATIO, LARGEST_RATIO), is_last)
    }

    /// The first of some equal ratios that lead to the tolerance, and whether it is the only one.
    fn aim_if_known(&self, known: KnownOrder, tolerance: f64) -> (f64, bool) {
        let needed = |error: f64, order: f64| (AIM_MARGIN * error / tolerance).powf(order.recip());
        let by_estimate = needed(self.estimate().unwrap_or(0.0), self.usual_order(known));
        let by_scatter = needed(known.scatter.1 * self.correction(), known.leading);
        let needed = match self.steps.len() {
            _ if self.is_field => by_estimate,
            1 | 2 => by_scatter,
            _ => by_scatter.max(by_estimate),
        };
        // Unless a short step will do, the estimate is much tighter after four grids than after three.
        let is_early = !self.is_field && self.steps.len() == 1 && needed > RATIOS_IF_KNOWN.0;
        let largest = if self.is_field { LARGEST_FIELD_RATIO } else { RATIOS_IF_KNOWN.1 };
        let count = needed.log(largest).ceil().max(if is_early { 2.0 } else { 1.0 });
        (needed.powf(count.recip()).clamp(RATIOS_IF_KNOWN.0, largest), count == 1.0)
    }

    /// The order at which the estimate usually falls. The error of a field is mostly near the edges,
    /// where it falls more slowly.
    fn usual_order(&self, known: KnownOrder) -> f64 {
        if self.is_field { known.leading.midpoint(1.0) } else { EXTRAPOLATED_ORDERS.0 }
    }

    /// The low order at which a field's error keeps falling, on grids that resolve the problem.
    fn stuck_order(&self) -> Option<f64> {
        let [first, second, last] = self.steps.last_chunk().filter(|_| self.is_field)?;
        let order = first.order_to(second).max(second.order_to(last));
        (first.is_resolved && order < STUCK_ORDER).then_some(order.max(1.0))
    }

    /// The part of the estimate that falls as a power of h, with its likely order and its highest.
    fn falling_part(&self) -> Option<(f64, [f64; 2])> {
        let last = self.steps.last()?;
        let orders = match (self.known, self.stuck_order()) {
            (Some(known), _) => [0.0, HOPE_IF_KNOWN].map(|more| self.usual_order(known) + more),
            (None, Some(order)) => [order, STUCK_ORDER],
            (None, None) => [self.limits(last.cells).greatest_order, HIGHEST_ORDER],
        };
        Some((self.estimate()? - last.unresolved, orders))
    }

    /// About how much finer than the last a grid must be to meet the tolerance.
    pub fn ratio_needed(&self, tolerance: f64) -> Option<f64> {
        let (error, [order, _]) = self.falling_part()?;
        Some((error / tolerance).powf(order.recip()).max(LEAST_RATIO))
    }

    /// Whether a grid that is finer by the ratio `room` is sure to miss the tolerance. Errors can fall
    /// at any rate until the grids resolve the problem, and the result has begun to settle.
    pub fn cannot_reach(&self, tolerance: f64, room: f64) -> bool {
        let is_settling = |[before, _]: &[Step; 2]| before.is_resolved && before.change < SETTLING;
        let hoped = self.falling_part().map_or(0.0, |(error, [_, order])| error / room.powf(order));
        self.steps.last_chunk().is_some_and(is_settling) && hoped > HOPELESS * tolerance
    }
}
