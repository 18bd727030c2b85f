//! What the estimate needs to know of one refinement.

/// The least ratio between grids. Closer ones would share too much of their error.
pub(super) const LEAST_RATIO: f64 = 1.25;

/// What one refinement changed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    /// The coarse h over the fine one.
    pub ratio: f64,
    /// The relative change, which is about the error of the coarse grid.
    pub change: f64,
    /// The relative change of the extrapolated value, if both grids have one.
    pub drift: Option<f64>,
    /// The size of the smallest detail, in cells of the fine grid.
    pub cells: f64,
    /// The error that may hide in gaps that are narrower than δ.
    pub in_gaps: f64,
    /// The error that the details which the fine grid does not resolve may cause.
    pub unresolved: f64,
    /// Whether that is well within the tolerance.
    pub is_resolved: bool,
}

impl Step {
    /// The order at which the change fell, from this refinement to the `next`.
    pub fn order_to(&self, next: &Self) -> f64 {
        (self.change / next.change).log(self.ratio)
    }

    /// The change of the next refinement, if errors fall at this order.
    pub fn next_change(&self, order: f64) -> f64 {
        self.change / self.ratio.powf(order)
    }
}
