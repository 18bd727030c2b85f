//! The smoothed kernels of one plan, in the tree's unit of length.

use std::sync::OnceLock;

use layerpot_kernels::{Order, Power, Radial, Smoothing, Windows};

/// Past the cut-off, the smoothing function s is taken to be 1. At the cut-off itself |s − 1| may be
/// this many times the tolerance, since it falls so fast that few pairs have that error.
const CUTOFF_SLACK: f64 = 15.0;
/// Where |s − 1| is above this it falls slowly, and so it gets a slack of only 2.
const STEEP_TAIL: f64 = 1.5e-4;
/// A polynomial fit may be off by this many times the tolerance, since its error changes sign and
/// mostly cancels. The tests against direct sums hold all three constants to account.
const FIT_SLACK: f64 = 2.5;

/// The cut-off, and the polynomial fits, which are made when first used.
#[derive(Debug)]
pub(crate) struct Smoothed {
    order: Order,
    /// δ; or with no smoothing, the distance within which points count as coincident.
    delta: f64,
    tolerance: f64,
    pub windows: Windows,
    radials: [OnceLock<Radial>; 2],
}

impl Smoothed {
    /// `cutoff` is in units of δ.
    pub fn new(order: Order, delta: f64, tolerance: f64, cutoff: Option<f64>) -> Self {
        let ignored = (CUTOFF_SLACK * tolerance).min(STEEP_TAIL.max(2.0 * tolerance));
        let reach = |power| Smoothing::on_surface(order, power).cutoff(ignored);
        let cutoff = match order {
            Order::Zero => 1.0,
            _ => cutoff.unwrap_or_else(|| reach(Power::One).max(reach(Power::Three)).max(2.0)),
        };
        let windows = Windows::new(cutoff * delta);
        Self { order, delta, tolerance, windows, radials: Default::default() }
    }

    /// The same kernels, to rounding error.
    pub fn exact(&self) -> Self {
        Self::new(self.order, self.delta, 1e-16, None)
    }

    pub fn radial(&self, power: Power) -> &Radial {
        self.radials[usize::from(power == Power::Three)].get_or_init(|| {
            let smoothing = Smoothing::on_surface(self.order, power);
            Radial::new(&smoothing, self.delta, &self.windows, FIT_SLACK * self.tolerance)
        })
    }
}
