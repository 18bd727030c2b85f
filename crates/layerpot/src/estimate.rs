//! The error of the finest of several grids, from the changes between them.

/// No faster convergence than this order is ever counted on, though 7 to 9 is usual.
const TRUSTED_ORDER: f64 = 5.5;
/// A feature of fewer cells than this is not resolved.
pub(crate) const RESOLVING_CELLS: f64 = 1.5;
/// The order that is expected, to plan the next grid.
const USUAL_ORDER: f64 = 7.0;
/// Nor is a greater fall of the error than this, however large the step.
const TRUSTED_GAIN: f64 = 20.0;
const SAFETY: f64 = 2.5;
/// The least ratio between grids. Closer ones would share too much of their error.
pub(crate) const LEAST_RATIO: f64 = 1.25;

/// What one refinement changed.
#[derive(Clone, Copy, Debug)]
struct Step {
    /// The coarse h over the fine one.
    ratio: f64,
    /// The relative change, which is about the error of the coarse grid.
    change: f64,
    /// The size of the smallest feature, in cells of the fine grid.
    cells: f64,
}

impl Step {
    fn is_resolved(&self) -> bool {
        self.cells >= RESOLVING_CELLS
    }
}

/// Convergence is slow until every feature is several cells across.
fn trusted_order(cells: f64) -> f64 {
    (2.0 + 1.2 * cells.log2()).clamp(2.0, TRUSTED_ORDER)
}

/// The refinements so far.
#[derive(Debug)]
pub(crate) struct History {
    steps: Vec<Step>,
    /// A few numbers can agree on two grids by luck. The RMS of a whole field cannot.
    is_field: bool,
    /// Another scheme than the default may be of low order, which only a third grid shows.
    is_default_scheme: bool,
}

impl History {
    pub fn new(is_field: bool, is_default_scheme: bool) -> Self {
        Self { steps: Vec::new(), is_field, is_default_scheme }
    }

    pub fn push(&mut self, ratio: f64, mut change: f64, cells: f64) {
        let is_resolved = cells >= RESOLVING_CELLS;
        if let Some(last) = self.steps.last().filter(|_| !self.is_field) {
            // A fall that is faster than is credible is taken for luck.
            change = change.max(last.change / last.ratio.powf(if is_resolved { 8.0 } else { 2.5 }));
        }
        self.steps.push(Step { ratio, change, cells });
    }

    fn observed_order(&self) -> Option<f64> {
        let [before, last] = self.steps.last_chunk()?;
        Some((before.change / last.change).log(before.ratio)).filter(|order| !order.is_nan())
    }

    /// The order that the estimate counts on.
    fn safe_order(&self) -> f64 {
        let most = self.steps.last().map_or(TRUSTED_ORDER, |step| trusted_order(step.cells));
        self.observed_order().unwrap_or(0.6 * most).clamp(1.0, most)
    }

    /// If errors go as h^p, the finest is the last change over ratio^p − 1.
    pub fn estimate(&self) -> Option<f64> {
        let last = self.steps.last()?;
        Some(SAFETY * last.change / (last.ratio.powf(self.safe_order()).min(TRUSTED_GAIN) - 1.0))
    }

    /// Whether there are enough grids to believe the estimate.
    pub fn is_credible(&self) -> bool {
        match self.steps[..] {
            [] => false,
            [only] => self.is_field && self.is_default_scheme && only.is_resolved(),
            _ => true,
        }
    }

    /// Whether four refinements in a row have failed to halve the change.
    pub fn has_stalled(&self) -> bool {
        self.steps.last_chunk::<5>().is_some_and(|[first, rest @ ..]| {
            rest.iter().all(|step| step.change > first.change / 2.0)
        })
    }

    /// How much finer the next grid should be.
    pub fn next_ratio(&self, tolerance: f64) -> f64 {
        let Some(last) = self.steps.last().filter(|step| step.is_resolved()) else { return 1.4 };
        let order = self.observed_order().unwrap_or(USUAL_ORDER).clamp(5.0, 9.0);
        let excess = last.change / last.ratio.powf(order) / tolerance;
        // The ratio at which the next estimate would pass, with a margin.
        let finishing = (1.0 + 1.15 * SAFETY * excess).powf(1.0 / trusted_order(1.4 * last.cells));
        let ratio = if finishing < 1.7 { finishing } else { (excess / 3.0).powf(1.0 / order) };
        ratio.clamp(LEAST_RATIO, 2.5)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The estimates from the third grid on, for a number whose limit is zero.
    fn estimates(errors: &[f64], cells: f64) -> Vec<f64> {
        let mut history = History::new(false, true);
        let refine = |two: &[f64]| {
            history.push(2f64.sqrt(), (two[1] - two[0]).abs(), cells);
            history.estimate().filter(|_| history.is_credible())
        };
        errors.windows(2).filter_map(refine).collect()
    }

    #[test]
    fn slow_and_fast_convergence_are_both_bounded() {
        for order in [1.0, 1.5, 2.0, 5.0, 8.0] {
            let errors: Vec<f64> = (0..6).map(|k| 2f64.powf(-0.5 * order * f64::from(k))).collect();
            for (estimate, error) in estimates(&errors, 20.0).into_iter().zip(&errors[2..]) {
                assert!((1.0..30.0).contains(&(estimate / error)), "order {order}");
            }
        }
    }

    #[test]
    fn two_grids_that_agree_by_luck_do_not_fool_it() {
        assert!(estimates(&[2.0, 0.5, 0.5], 1.0)[0] > 0.5);
    }
}
