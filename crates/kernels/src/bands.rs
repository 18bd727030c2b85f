//! One byte that says which distances occur between two blocks of points.

/// Steps of distance that a band's ends are rounded to.
const STEPS: usize = 21;
/// How far the last step reaches, in cut-offs.
const REACH: f64 = 1.5;

/// A range of distances. The narrower it is, the lower the degree that fits the kernel on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Band(pub(crate) u8);

impl Band {
    /// Any distances at all.
    pub const ANY: Self = Self::spanning(0, STEPS);
    /// Only distances past the cut-off.
    pub const PLAIN: Self = Self(u8::MAX);
    /// How many values its byte has.
    pub(crate) const COUNT: usize = 256;

    /// From the start of step `first` to the end of step `last`. Step `STEPS` has no end.
    #[inline]
    const fn spanning(first: usize, last: usize) -> Self {
        Self((last * (last + 1) / 2 + first) as u8)
    }
}

/// The bands for one cut-off distance.
#[derive(Clone, Copy, Debug)]
pub struct Bands {
    cutoff: f64,
    steps_per_length: f64,
}

impl Bands {
    /// The bands for kernels that are smoothed at distances below `cutoff`, which is positive.
    pub fn new(cutoff: f64) -> Self {
        Self { cutoff, steps_per_length: STEPS as f64 / (REACH * cutoff) }
    }

    /// The distance past which the kernels are plain.
    pub fn cutoff(&self) -> f64 {
        self.cutoff
    }

    /// The narrowest band that holds the squared distances from `least` to `greatest`.
    #[inline]
    pub fn covering(&self, (least, greatest): (f64, f64)) -> Band {
        if least >= self.cutoff * self.cutoff {
            return Band::PLAIN;
        }
        let step = |squared: f64| ((squared.sqrt() * self.steps_per_length) as usize).min(STEPS);
        Band::spanning(step(least), step(greatest))
    }

    /// The least and the greatest distance in a band.
    pub(crate) fn range(&self, band: Band) -> (f64, f64) {
        let start = |step: usize| step as f64 / self.steps_per_length;
        let first_ending_at = |last: usize| Band::spanning(0, last).0;
        match (0..=STEPS).rfind(|&last| first_ending_at(last) <= band.0) {
            Some(last) if band != Band::PLAIN => (
                start(usize::from(band.0 - first_ending_at(last))),
                if last == STEPS { f64::INFINITY } else { start(last + 1) },
            ),
            _ => (self.cutoff, f64::INFINITY),
        }
    }
}
