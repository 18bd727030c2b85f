//! Carrying a solution to other points of the same surface.

use layerpot_geometry::Vec3;
use layerpot_treecode::Potential;

use super::interpolant::carrier;
use super::state::Solution;
use super::vicinity::Vicinity;
use crate::error::Error;
use crate::grid::Norms;
use crate::operator::charges;
use crate::settings::Start;

/// Two solutions are compared on at least this many points, and on one in so many at the least. The
/// points come in clusters of about 25, and the error of a grid is never confined to less than one.
const LEAST_SAMPLE: usize = 5000;
const LONGEST_STRIDE: usize = 5;

impl Solution {
    /// This density, as the first guess for solves on any grid. It goes in
    /// [`Settings::start`](crate::Settings::start). With several ranks, all call it together.
    pub fn as_start(&self) -> Start {
        // It keeps no grid, whose settings may hold an earlier start, and that one another.
        let (carry, ranks) = (carrier(&self.grid, &self.density), self.grid.ranks().clone());
        let (own, density) = (self.quadrature().points().to_vec(), self.density.clone());
        Start::new(
            move |points| if ranks.any(points != own) { carry(points) } else { density.clone() },
        )
    }

    /// How far the u of `other` is from this one's, at an even sample of the points of `other`.
    /// Both must have the same ambient field.
    pub(crate) fn distance_from(&self, other: &Self) -> Result<Norms, Error> {
        let stride = (other.measures().points / LEAST_SAMPLE).clamp(1, LONGEST_STRIDE);
        let sample: Vec<Vec3> =
            other.quadrature().points().iter().step_by(stride).copied().collect();
        let find = |points: &[Vec3]| {
            let nearest = || Vicinity::new(&self.grid, &self.density, 0.0).nearest(points);
            let (constants, mut values) =
                (self.constants_at(points, nearest), vec![[0.0]; points.len()]);
            let plan = self.grid.plan_at(self.measures().order, Some(points))?;
            let charges = charges(self.quadrature(), &self.density);
            plan.apply(Potential::Whole, charges, |i, [sum]| [constants[i] - sum], &mut values);
            Ok::<_, Error>(values)
        };
        let own = self.grid.territories().at_owners(&sample, find)?;
        Ok(self.grid.errors(own.as_flattened(), other.disturbance()?.into_iter().step_by(stride)))
    }
}
