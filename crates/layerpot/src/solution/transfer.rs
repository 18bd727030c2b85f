//! Carrying a solution to other points of the same surface, and comparing it with another.

use layerpot_base::Collective;

use super::evaluate::components_at;
use super::state::Solution;
use crate::diagnostics::Error;
use crate::points::Norms;
use crate::potential::{Site, Vicinity, carrier};
use crate::settings::Start;

/// Two solutions are compared on at least this many points, and on one in so many at the least. The
/// points come in runs of about 25, and the error of a grid is never confined to less than one.
const LEAST_SAMPLE: usize = 5000;
const LONGEST_STRIDE: usize = 5;
/// The relative error of adding the ambient field to u, and of taking it off again.
const LAST_BITS: f64 = 4.0 * f64::EPSILON;

impl Solution {
    /// This density, as the first guess for solves on any grid. It goes in
    /// [`Settings::start`](crate::Settings::start). With several ranks, all call it together.
    pub fn as_start(&self) -> Start {
        // It keeps no grid, whose settings may hold an earlier start, and that one another.
        let (carry, ranks) = (carrier(&self.grid.layer, &self.density), self.ranks().clone());
        let (own, density) = (self.points().positions().to_vec(), self.density.clone());
        Start::new(
            move |points| if ranks.any(points != own) { carry(points) } else { density.clone() },
        )
    }

    /// How far the u of `other` is from this one's, at an even sample of the points of `other`.
    /// Both must have the same ambient field.
    pub(crate) fn distance_from(&self, other: &Self) -> Result<Norms, Error> {
        let stride = (other.measures().points / LEAST_SAMPLE).clamp(1, LONGEST_STRIDE);
        let indices = (0..other.points().len()).step_by(stride);
        let sample: Vec<Site> = indices.map(|i| Site::of(other.points(), i)).collect();
        let find = |sites: &[Site]| {
            let points = &Vec::from_iter(sites.iter().map(|site| site.place.point));
            let components =
                || components_at(points, &Vicinity::new(&self.grid.layer, &self.density, 0.0));
            let constants = self.constants_at(points, components);
            let values = self.grid.layer.on_surface(&self.density, sites)?;
            Ok::<_, Error>(values.into_iter().zip(constants).map(|(u, c)| u + c).collect())
        };
        let own: Vec<f64> =
            self.points().territories().at_owners_by(&sample, |site| site.place.point, find)?;
        Ok(self.points().errors(&own, other.disturbance()?.into_iter().step_by(stride)))
    }

    /// The RMS of u − U, which errors are relative to. U is any ambient field.
    pub(crate) fn size(&self) -> Result<f64, Error> {
        Ok(self.points().norms(&self.disturbance()?).rms)
    }

    /// A `difference` over that size, but at most 1. It is zero if it is lost in the rounding of u.
    pub(crate) fn relative(&self, difference: Norms) -> Result<f64, Error> {
        let (size, whole) = (self.size()?, self.points().norms(&self.potential));
        let is_lost = size < whole.rms && difference.rms < LAST_BITS * whole.max;
        let is_zero = is_lost || difference.rms == 0.0;
        Ok(if is_zero { 0.0 } else { difference.rms / size.max(difference.rms) })
    }

    /// u − U at the points.
    fn disturbance(&self) -> Result<Vec<f64>, Error> {
        let ambient = self.ambient_at_points()?;
        let less = |(i, u): (usize, &f64)| u - ambient.get(i).map_or(0.0, |ambient| ambient.value);
        Ok(self.potential.iter().enumerate().map(less).collect())
    }
}
