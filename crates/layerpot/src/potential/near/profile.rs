//! The local part of a flat face, by the height above it.

use std::sync::OnceLock;

use layerpot_kernels::{Order, Power, Smoothing};

/// The local part is cut off at this many δ, where its Gaussian is 1e-4. That is below the error of
/// the Gaussian's sum over the points.
pub(super) const REACH: f64 = 3.0;
/// The steps of a table. The slope of the first, which gives a very narrow gap its capacitance, is then
/// right to 4e-4.
const STEPS: usize = 4096;

/// [`Smoothing::lack`], as a table.
pub(super) struct Profile(Vec<f64>);

impl Profile {
    fn new(smoothing: Smoothing) -> Self {
        Self((0..=STEPS).map(|k| smoothing.lack(REACH * k as f64 / STEPS as f64)).collect())
    }

    /// Its value at a `height` over δ, on either side.
    pub fn at(&self, height: f64) -> f64 {
        let place = height.abs() * (STEPS as f64 / REACH);
        match self.0.get(place as usize..) {
            Some([below, above, ..]) => below + (above - below) * place.fract(),
            _ => 0.0,
        }
    }
}

/// What the three sums of one order lack.
pub(super) struct Profiles {
    pub soft: Profile,
    pub whole: Profile,
    pub field: Profile,
}

impl Profiles {
    pub fn of(order: Order) -> &'static Self {
        static ALL: [OnceLock<Profiles>; Order::ALL.len()] = [const { OnceLock::new() }; _];
        ALL[order as usize / 2].get_or_init(|| Self {
            soft: Profile::new(Smoothing::soft(order)),
            whole: Profile::new(Smoothing::on_surface(order, Power::One)),
            field: Profile::new(Smoothing::on_surface(order, Power::Three)),
        })
    }
}
