//! The smoothed kernels of one plan, in the tree's unit of length.

use layerpot_kernels::simd::Precision;
use layerpot_kernels::{Bands, Fit, Kernel, Order, Power, Radial, Smoothing};

/// Past the cut-off, the smoothing function s is taken to be 1. At the cut-off itself |s − 1| may be
/// this many times the tolerance, since it falls so fast that few pairs have that error.
const CUTOFF_SLACK: f64 = 15.0;
/// Where |s − 1| is above this it falls slowly, and so it gets a slack of only 2.
const STEEP_TAIL: f64 = 1.5e-4;
/// A polynomial fit may be off by this many times the tolerance, since its error changes sign and
/// mostly cancels. The tests against direct sums hold all three constants to account.
const FIT_SLACK: f64 = 2.5;
/// Single precision serves this tolerance, on leaves with a radius of up to so many δ. Coordinates
/// are rounded from a leaf's centre, so on larger leaves the error grows with the radius.
const SINGLE_ROUNDING: f64 = 1e-6;
const USUAL_RADIUS: f64 = 6.0;

/// The smoothings of a potential, of a field or a dipole, and of a soft potential.
fn smoothings(order: Order) -> [Smoothing; 3] {
    let usual = |power| Smoothing::on_surface(order, power);
    [usual(Power::One), usual(Power::Three), Smoothing::soft(order)]
}

/// The kernels that a plan sums, to any tolerance down to its own.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernels {
    order: Order,
    /// δ; or with no smoothing, the distance within which points count as coincident.
    delta: f64,
    pub bands: Bands,
}

impl Kernels {
    /// `cutoff` is in units of δ.
    pub fn new(order: Order, delta: f64, tolerance: f64, cutoff: Option<f64>) -> Self {
        let cutoff = cutoff.filter(|_| order != Order::Zero);
        let cutoff = cutoff.unwrap_or_else(|| reach(order, tolerance));
        Self { order, delta, bands: Bands::new(cutoff * delta) }
    }

    /// The tightest tolerance that single precision meets on leaves of this radius.
    pub fn single_rounding(&self, radius: f64) -> f64 {
        match self.order {
            Order::Zero => f64::INFINITY,
            _ => SINGLE_ROUNDING * (radius / (USUAL_RADIUS * self.delta)).max(1.0),
        }
    }

    /// The kernels with their own cut-off, fitted to this tolerance.
    pub fn fitted(&self, tolerance: f64, precision: Precision) -> Smoothed {
        self.with(tolerance, self.bands.cutoff(), precision)
    }

    /// The same, with the shorter cut-off that suits a looser tolerance than they were made for.
    pub fn loosened(&self, tolerance: f64, precision: Precision) -> Smoothed {
        let cutoff = self.delta * reach(self.order, tolerance);
        self.with(tolerance, cutoff.min(self.bands.cutoff()), precision)
    }

    /// The kernels to rounding error.
    pub fn exact(&self) -> Smoothed {
        const ROUNDING: f64 = 1e-16;
        Self::new(self.order, self.delta, ROUNDING, None).fitted(ROUNDING, Precision::Double)
    }

    fn with(&self, tolerance: f64, cutoff: f64, precision: Precision) -> Smoothed {
        let fit = Fit { tolerance: FIT_SLACK * tolerance, cutoff, precision };
        let radial = |smoothing| Radial::new(smoothing, self.delta, self.bands, fit);
        Smoothed { bands: self.bands, precision, radials: smoothings(self.order).map(radial) }
    }
}

/// The cut-off for a tolerance, in units of δ.
fn reach(order: Order, tolerance: f64) -> f64 {
    let ignored = (CUTOFF_SLACK * tolerance).min(STEEP_TAIL.max(2.0 * tolerance));
    let reaches = smoothings(order).map(|smoothing| smoothing.cutoff(ignored));
    if order == Order::Zero { 1.0 } else { reaches.into_iter().fold(2.0, f64::max) }
}

/// The kernels, fitted to one tolerance.
#[derive(Debug)]
pub(crate) struct Smoothed {
    pub bands: Bands,
    pub precision: Precision,
    radials: [Radial; 3],
}

impl Smoothed {
    pub fn radial<K: Kernel<IN, OUT>, const IN: usize, const OUT: usize>(&self, of: K) -> &Radial {
        &self.radials[if of.is_soft() { 2 } else { usize::from(K::POWER == Power::Three) }]
    }
}
