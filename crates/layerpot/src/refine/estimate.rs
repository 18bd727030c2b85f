//! The error of the finest of several grids, from the changes between them.
//!
//! 1. *Three grids.* Two grids give one change, and cannot show how fast the error falls.
//! 2. *Richardson's formula.* If errors go as h^p, a refinement by the ratio r that changed the
//!    result by c leaves the error c/(r^p − 1). The estimate is a safety factor times that.
//! 3. *A cautious order.* p is the order that the last two changes show, kept within [`Limits`].
//! 4. *Luck.* Two grids can agree by chance, so a change counts as no less than the one before it
//!    predicts. That is rare for a whole field, whose prediction has the highest order of all.
//! 5. *Extrapolation.* Where the surface's rule knows the order, the error of step 2 is taken off
//!    the numbers. That is their *correction*, and the changes are then those of the corrected ones.
//! 6. *Unresolved details.* The error that they may cause is added, and so is that of gaps which δ covers.
//!
//! The constants were fitted on the seeds below 10000 of `benches/tolerance`.

use layerpot_geometry::KnownOrder;

use super::step::Step;
use crate::richardson::left_over;

/// The safety factors where the order rises, for a field and for numbers. With them, the worst errors
/// were 0.6 and 0.7 of the tolerance.
const SAFETY_IF_RISING: (f64, f64) = (2.5, 3.0);
/// Those where it is known, before extrapolation and after it.
const SAFETY_IF_KNOWN: (f64, f64) = (1.8, 1.5);
/// One refinement is never assumed to cut the error by more than this factor.
pub(super) const TRUSTED_GAIN: f64 = 20.0;

/// A rising order is trusted up to this for a detail of one cell, and further with each doubling of
/// the cells, between two limits. It is a lower bound on the orders that were seen.
const ORDER_AT_ONE_CELL: f64 = 2.0;
const ORDER_PER_DOUBLING: f64 = 1.2;
const TRUSTED_ORDERS: (f64, f64) = (1.5, 5.5);
/// For numbers, the prediction of step 4 has an order this far below that. The error of a number is a sum of
/// terms of both signs, and can stay level over two grids before it falls again.
const LUCK_MARGIN: f64 = 1.0;
/// That of the default smoothing. The error of a field may fall so fast, but on a shell it is mostly one
/// number, the step in u between the two components, and a faster fall is luck.
pub(super) const HIGHEST_ORDER: f64 = 9.0;
/// The greatest order of extrapolated numbers, and that of their prediction.
pub(super) const EXTRAPOLATED_ORDERS: (f64, f64) = (2.0, 3.0);

/// What may be assumed of some changes.
pub(super) struct Limits {
    pub safety: f64,
    least_order: f64,
    pub greatest_order: f64,
    /// A change that falls faster than at this order does so by luck.
    pub lucky_order: f64,
}

/// The refinements so far.
#[derive(Debug)]
pub(super) struct History {
    pub steps: Vec<Step>,
    /// Whether the changes compare whole fields, rather than a few numbers.
    pub is_field: bool,
    pub known: Option<KnownOrder>,
}

impl History {
    /// The limits for the result itself, on a grid that gives its smallest detail so many `cells`.
    pub fn limits(&self, cells: f64) -> Limits {
        let trusted = (ORDER_AT_ONE_CELL + ORDER_PER_DOUBLING * cells.log2())
            .clamp(TRUSTED_ORDERS.0, TRUSTED_ORDERS.1);
        let (safety, least_order, greatest_order, lucky_order) = match (self.known, self.is_field) {
            (None, true) => (SAFETY_IF_RISING.0, 1.0, trusted, HIGHEST_ORDER),
            (None, false) => (SAFETY_IF_RISING.1, 1.0, trusted, trusted - LUCK_MARGIN),
            (Some(known), true) => (SAFETY_IF_KNOWN.0, 1.0, known.leading, HIGHEST_ORDER),
            (Some(known), false) => {
                (SAFETY_IF_KNOWN.0, known.leading, known.leading, HIGHEST_ORDER)
            }
        };
        Limits { safety, least_order, greatest_order, lucky_order }
    }

    /// The relative size of what extrapolation adds to the last result.
    pub fn correction(&self) -> f64 {
        let last = self.known.zip(self.steps.last());
        last.map_or(0.0, |(known, last)| left_over(last.ratio, known.leading) * last.change)
    }

    /// The estimate from two grids or more.
    pub fn estimate(&self) -> Option<f64> {
        let (last, earlier) = self.steps.split_last()?;
        let error = match (self.known, last.drift, earlier.last()) {
            (Some(known), Some(drift), Some(before)) => {
                let (greatest_order, lucky_order) = EXTRAPOLATED_ORDERS;
                let safety = SAFETY_IF_KNOWN.1;
                let limits =
                    Limits { safety, least_order: known.least, greatest_order, lucky_order };
                // An extrapolated value belongs to both its grids.
                let ratio = (before.ratio * last.ratio).sqrt();
                let scatter = before.drift.map_or(known.scatter.0, |_| known.scatter.1);
                let error = limits.error((drift, ratio), before.drift.map(|drift| (drift, ratio)));
                error.max(scatter * self.correction())
            }
            (_, _, before) => {
                let of = |step: &Step| (step.change, step.ratio);
                self.limits(last.cells).error(of(last), before.map(of))
            }
        };
        Some(error + last.in_gaps + last.unresolved)
    }

    /// Step 1: the estimate, if there are enough grids to believe it.
    pub fn credible_estimate(&self) -> Option<f64> {
        self.estimate().filter(|_| self.steps.len() >= 2)
    }

    /// Whether four refinements in a row have failed to halve the change. Grids that do not resolve
    /// the problem are no evidence of that.
    pub fn has_stalled(&self) -> bool {
        self.steps.last_chunk::<5>().is_some_and(|[first, rest @ ..]| {
            first.is_resolved && rest.iter().all(|step| step.change > first.change / 2.0)
        })
    }
}

impl Limits {
    /// Steps 2 to 4, for the last change and any `before` it, each with its ratio.
    fn error(&self, (change, ratio): (f64, f64), before: Option<(f64, f64)>) -> f64 {
        let (change, order) = before.map_or((change, self.least_order), |(earlier, ratio)| {
            // `max` passes over the NaN of two changes that are zero.
            let order =
                (earlier / change).log(ratio).max(self.least_order).min(self.greatest_order);
            (change.max(earlier / ratio.powf(self.lucky_order)), order)
        });
        self.safety * change * left_over(ratio, order).max((TRUSTED_GAIN - 1.0).recip())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn step(ratio: f64, change: f64, cells: f64) -> Step {
        Step { ratio, change, drift: None, cells, in_gaps: 0.0, unresolved: 0.0, is_resolved: true }
    }

    fn history(steps: impl IntoIterator<Item = Step>, known: Option<KnownOrder>) -> History {
        History { steps: steps.into_iter().collect(), is_field: false, known }
    }

    /// The credible estimate of the last of these errors, for a number whose limit is zero.
    fn estimate(errors: &[f64], cells: f64) -> Option<f64> {
        let steps = errors.windows(2).map(|two| step(2f64.sqrt(), (two[1] - two[0]).abs(), cells));
        history(steps, None).credible_estimate()
    }

    #[test]
    fn slow_and_fast_convergence_are_both_bounded_from_the_third_grid_on() {
        for order in [1.0, 1.5, 2.0, 5.0, 8.0] {
            let errors: Vec<f64> = (0..6).map(|k| 2f64.powf(-0.5 * order * f64::from(k))).collect();
            assert_eq!(estimate(&errors[..2], 20.0), None);
            for last in 2..errors.len() {
                let estimate = estimate(&errors[..=last], 20.0).unwrap();
                assert!((1.0..30.0).contains(&(estimate / errors[last])), "order {order}");
            }
        }
    }

    #[test]
    fn two_grids_that_agree_by_luck_do_not_fool_it() {
        assert!(estimate(&[2.0, 0.5, 0.5], 1.0).unwrap() > 0.5);
        // A shell's changes, where the last error is 1.4e-5.
        let of_shell = history([step(1.4, 4.5e-4, 1.8), step(1.4, 1.1e-5, 2.5)], None);
        assert!(History { is_field: true, ..of_shell }.estimate().unwrap() > 1.4e-5);
    }

    #[test]
    fn grids_that_agree_exactly_leave_only_what_they_do_not_resolve() {
        let steps = [Step { unresolved: 0.25, ..step(1.4, 0.0, 1.0) }; 2];
        assert_eq!(history(steps, None).credible_estimate(), Some(0.25));
    }

    #[test]
    fn only_grids_that_resolve_the_problem_can_stall() {
        for is_resolved in [false, true] {
            let steps = [Step { is_resolved, ..step(1.4, 0.1, 1.0) }; 5];
            assert_eq!(history(steps, None).has_stalled(), is_resolved);
        }
    }

    #[test]
    fn the_error_of_an_extrapolated_value_is_bounded_whatever_the_true_order() {
        for (leading, ratio) in [(4.0 / 3.0, 1.3_f64), (4.0 / 3.0, 1.8), (2.0, 1.4), (1.05, 1.4)] {
            for order in [1.0, 1.2, 4.0 / 3.0, 1.6, 2.0, 3.0] {
                let errors = [0.0, 1.0, 2.0].map(|k| ratio.powf(-order * k));
                let change = |k: usize| errors[k - 1] - errors[k];
                let limit = |k: usize| errors[k] - left_over(ratio, leading) * change(k);
                let drift = Some((limit(2) - limit(1)).abs());
                let steps =
                    [step(ratio, change(1), 1.0), Step { drift, ..step(ratio, change(2), 1.0) }];
                let known = KnownOrder { leading, least: 1.0, scatter: (0.15, 0.04) };
                assert!(history(steps, Some(known)).estimate().unwrap() > 1.4 * limit(2).abs());
            }
        }
    }
}
