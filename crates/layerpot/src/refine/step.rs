//! One refinement, as the estimate sees it.

/// The least ratio between grids. Closer ones would share too much of their error.
pub(super) const LEAST_RATIO: f64 = 1.25;
/// A last grid is aimed this factor below the tolerance, since a near miss costs a whole grid.
pub(super) const AIM_MARGIN: f64 = 1.15;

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
    /// The harm of the details that the fine grid does not resolve.
    pub unresolved: f64,
    /// Whether that harm is well within the tolerance.
    pub is_seeing: bool,
}

impl Step {
    /// A refinement that leaves nothing unresolved.
    #[cfg(test)]
    pub fn of(ratio: f64, change: f64, drift: Option<f64>) -> Self {
        Self { ratio, change, drift, cells: f64::INFINITY, unresolved: 0.0, is_seeing: true }
    }

    /// The order at which the change fell, from this refinement to the `next`.
    pub fn order_to(&self, next: &Self) -> f64 {
        (self.change / next.change).log(self.ratio)
    }

    /// The change of the next refinement, if errors fall at this order.
    pub fn next_change(&self, order: f64) -> f64 {
        self.change / self.ratio.powf(order)
    }
}
