//! The error of the finest of several grids, from the changes between them.
//!
//! 1. *Three grids.* Two grids give one change, and cannot show how fast the error falls.
//! 2. *Richardson's formula.* If errors go as h^p, a refinement by the ratio r that changed the
//!    result by c leaves the error c/(r^p − 1). The estimate is a safety factor times that.
//! 3. *A cautious order.* p is the order that the last two changes show, but no more than the size
//!    of the smallest detail, in cells, makes believable.
//! 4. *Luck.* A few numbers can agree on two grids by chance, so their change counts as no less
//!    than the one before it predicts. The RMS difference of two whole fields has no such luck.
//! 5. *What the grid cannot see.* The harm of all unresolved details is added.
//!
//! The constants were fitted on the seeds below 10000 of `benches/tolerance`. On a surface with
//! edges, [`Extrapolation`] takes the place of rules 2 to 4.

use super::extrapolation::{Extrapolation, RATIOS};
use super::step::{AIM_MARGIN, LEAST_RATIO, Step};

/// The safety factors of rule 2. With them, the worst errors were 0.6 and 0.7 of the tolerance.
const FIELD_SAFETY: f64 = 2.5;
const NUMBER_SAFETY: f64 = 3.0;
/// One refinement is never assumed to cut the error by more than this factor.
const TRUSTED_GAIN: f64 = 20.0;

/// The trusted order of rule 3 is this for a detail of one cell, and grows with each doubling of
/// the cells, between two limits. It is a lower bound on the orders that were seen.
const ORDER_AT_ONE_CELL: f64 = 2.0;
const ORDER_PER_DOUBLING: f64 = 1.2;
const TRUSTED_ORDERS: (f64, f64) = (1.5, 5.5);
/// The prediction of rule 4 has an order this far below the trusted one. The error of a number is
/// a sum of terms of both signs, and can stay level over two grids before it falls again.
const LUCK_MARGIN: f64 = 1.0;

/// The usual order is this far above the trusted one. Like all the constants below, it only plans
/// the next grid, and so affects the time and not the estimate.
const USUAL_EXCESS: f64 = 2.0;
/// It is also at least this far above the order that the last two changes show, since orders rise as
/// a surface is resolved, up to that of the default scheme.
const USUAL_RISE: f64 = 1.5;
const HIGHEST_ORDER: f64 = 9.0;
/// Three changes that fall at a lower order than this show a kink or a jump, and it will not rise.
const STUCK_ORDER: f64 = 2.5;
/// The ratio of the first refinement, which doubles the points.
const FIRST_RATIO: f64 = 1.4;
/// A grid that cannot be the last is aimed at this many tolerances, from where a short step ends.
const LAST_BUT_ONE: f64 = 3.0;
/// The largest ratio. The order is too uncertain to aim further.
const LARGEST_RATIO: f64 = 2.3;
/// A tolerance is out of reach if the finest grid would miss it by this factor, even at the highest
/// order. With edges, that order is this far above the usual one.
const HOPELESS: f64 = 10.0;
const HOPE_AT_EDGES: f64 = 0.5;
/// A result has begun to settle when a refinement changes it by less than this.
const SETTLING: f64 = 0.2;

fn trusted_order(cells: f64) -> f64 {
    (ORDER_AT_ONE_CELL + ORDER_PER_DOUBLING * cells.log2())
        .clamp(TRUSTED_ORDERS.0, TRUSTED_ORDERS.1)
}

/// The refinements so far.
#[derive(Debug)]
pub(super) struct History {
    steps: Vec<Step>,
    /// Whether the changes compare whole fields, rather than a few numbers.
    is_field: bool,
    at_edges: Option<Extrapolation>,
}

impl History {
    pub fn new(is_field: bool, at_edges: Option<Extrapolation>) -> Self {
        Self { steps: Vec::new(), is_field, at_edges }
    }

    pub fn push(&mut self, step: Step) {
        self.steps.push(step);
    }

    pub fn clear(&mut self) {
        self.steps.clear();
    }

    /// The relative size of what extrapolation adds to the last result.
    pub fn correction(&self) -> f64 {
        let last = self.at_edges.zip(self.steps.last());
        last.map_or(0.0, |(rule, last)| rule.factor(last.ratio) * last.change)
    }

    fn safety(&self) -> f64 {
        if self.is_field { FIELD_SAFETY } else { NUMBER_SAFETY }
    }

    /// Rule 4: the least that the change after `before` counts as, on a grid with these `cells`.
    fn least_change(&self, before: &Step, cells: f64) -> f64 {
        if self.is_field { 0.0 } else { before.next_change(trusted_order(cells) - LUCK_MARGIN) }
    }

    /// The estimate from two grids or more. With only two, the order is taken to be 1.
    pub fn estimate(&self) -> Option<f64> {
        let (last, earlier) = self.steps.split_last()?;
        if let Some(rule) = self.at_edges {
            return Some(rule.estimate(last, earlier.last(), self.is_field) + last.unresolved);
        }
        let (change, order) = earlier.last().map_or((last.change, 1.0), |before| {
            let order = before.order_to(last).max(1.0).min(trusted_order(last.cells));
            (last.change.max(self.least_change(before, last.cells)), order)
        });
        let gain = last.ratio.powf(order).min(TRUSTED_GAIN);
        Some(self.safety() * change / (gain - 1.0) + last.unresolved)
    }

    /// Rule 1: the estimate, if there are enough grids to believe it.
    pub fn credible_estimate(&self) -> Option<f64> {
        self.estimate().filter(|_| self.steps.len() >= 2)
    }

    /// Whether four refinements in a row have failed to halve the change. Grids that do not see
    /// the problem are no evidence of that.
    pub fn has_stalled(&self) -> bool {
        self.steps.last_chunk::<5>().is_some_and(|[first, rest @ ..]| {
            first.is_seeing && rest.iter().all(|step| step.change > first.change / 2.0)
        })
    }

    /// How much finer the next grid should be, if the budget allows a ratio of `room` in all.
    pub fn next_ratio(&self, tolerance: f64, room: f64) -> f64 {
        let (ratio, is_last) = match self.steps.last() {
            None => (self.at_edges.map_or(FIRST_RATIO, |_| RATIOS.0), false),
            Some(last) => self.aim(last, tolerance),
        };
        let leaving_room = room / LEAST_RATIO;
        match (ratio > leaving_room, is_last || leaving_room < LEAST_RATIO) {
            (false, _) => ratio,
            // No grid can follow the next, so it may as well be the finest that fits.
            (true, true) => room,
            (true, false) => leaving_room,
        }
    }

    /// The low order at which a field's error keeps falling, on grids that see the problem.
    fn stuck_order(&self) -> Option<f64> {
        let [first, second, last] = self.steps.last_chunk().filter(|_| self.is_field)?;
        let order = first.order_to(second).max(second.order_to(last));
        (first.is_seeing && order < STUCK_ORDER).then_some(order.max(1.0))
    }

    /// The ratio that suits the tolerance, and whether that grid should be the last.
    fn aim(&self, last: &Step, tolerance: f64) -> (f64, bool) {
        if let Some((rule, estimate)) = self.at_edges.zip(self.estimate()) {
            return rule.aim(&self.steps, estimate, tolerance, self.is_field);
        }
        if let Some(order) = self.stuck_order() {
            let gain = 1.0 + AIM_MARGIN * self.safety() * last.next_change(order) / tolerance;
            let ratio = gain.powf(order.recip());
            return (ratio.clamp(LEAST_RATIO, LARGEST_RATIO), ratio < LARGEST_RATIO);
        }
        let cells = FIRST_RATIO * last.cells;
        let rising = self
            .steps
            .last_chunk()
            .map_or(0.0, |[before, last]| (before.order_to(last) + USUAL_RISE).min(HIGHEST_ORDER));
        let usual_order = rising.max(trusted_order(last.cells) + USUAL_EXCESS);
        let error = last.next_change(usual_order);
        let counted = error.max(self.least_change(last, cells));
        let gain = 1.0 + AIM_MARGIN * self.safety() * counted / tolerance;
        let is_last = gain < TRUSTED_GAIN;
        let ratio = if is_last {
            gain.powf(1.0 / trusted_order(cells))
        } else {
            (counted / (LAST_BUT_ONE * tolerance)).powf(1.0 / usual_order)
        };
        (ratio.clamp(LEAST_RATIO, LARGEST_RATIO), is_last)
    }

    /// The part of the estimate that falls as a power of h.
    fn falling_part(&self) -> Option<f64> {
        Some(self.estimate()? - self.steps.last()?.unresolved)
    }

    /// About how much finer than the last a grid must be to meet the tolerance.
    pub fn ratio_needed(&self, tolerance: f64) -> Option<f64> {
        let order = match self.at_edges {
            Some(rule) => rule.usual_order(self.is_field),
            None => self.stuck_order().unwrap_or(trusted_order(self.steps.last()?.cells)),
        };
        Some((self.falling_part()? / tolerance).powf(1.0 / order).max(LEAST_RATIO))
    }

    /// Whether a grid that is finer by the ratio `room` is sure to miss the tolerance. Errors can fall
    /// at any rate until the grids see the problem, and the result has begun to settle.
    pub fn cannot_reach(&self, tolerance: f64, room: f64) -> bool {
        let order = match self.at_edges {
            Some(rule) => rule.usual_order(self.is_field) + HOPE_AT_EDGES,
            None => self.stuck_order().map_or(HIGHEST_ORDER, |order| order.max(STUCK_ORDER)),
        };
        let is_settling = |[before, _]: &[Step; 2]| before.is_seeing && before.change < SETTLING;
        let hoped = self.falling_part().map_or(0.0, |estimate| estimate / room.powf(order));
        self.steps.last_chunk().is_some_and(is_settling) && hoped > HOPELESS * tolerance
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn step(change: f64, cells: f64) -> Step {
        Step { cells, ..Step::of(2f64.sqrt(), change, None) }
    }

    /// The credible estimates, for a number whose limit is zero.
    fn estimates(errors: &[f64], cells: f64) -> Vec<f64> {
        let mut history = History::new(false, None);
        let refine = |two: &[f64]| {
            history.push(step((two[1] - two[0]).abs(), cells));
            history.credible_estimate()
        };
        errors.windows(2).filter_map(refine).collect()
    }

    #[test]
    fn slow_and_fast_convergence_are_both_bounded_from_the_third_grid_on() {
        for order in [1.0, 1.5, 2.0, 5.0, 8.0] {
            let errors: Vec<f64> = (0..6).map(|k| 2f64.powf(-0.5 * order * f64::from(k))).collect();
            let estimates = estimates(&errors, 20.0);
            assert_eq!(estimates.len(), 4);
            for (estimate, error) in estimates.into_iter().zip(&errors[2..]) {
                assert!((1.0..30.0).contains(&(estimate / error)), "order {order}");
            }
        }
    }

    #[test]
    fn two_grids_that_agree_by_luck_do_not_fool_it() {
        assert!(estimates(&[2.0, 0.5, 0.5], 1.0)[0] > 0.5);
    }

    #[test]
    fn grids_that_agree_exactly_leave_only_what_they_cannot_see() {
        let mut history = History::new(true, None);
        (0..2).for_each(|_| history.push(Step { unresolved: 0.25, ..step(0.0, 1.0) }));
        assert_eq!(history.credible_estimate(), Some(0.25));
    }

    #[test]
    fn only_grids_that_see_the_problem_can_stall() {
        for is_seeing in [false, true] {
            let mut history = History::new(false, None);
            (0..5).for_each(|_| history.push(Step { is_seeing, ..step(0.1, 1.0) }));
            assert_eq!(history.has_stalled(), is_seeing);
        }
    }
}
