//! Carrying a solution to other points of the same surface.

use layerpot_kernels::Bell;
use layerpot_treecode::{Neighbours, Potential, Strengths};
use rayon::prelude::*;

use crate::discretisation::Discretisation;
use crate::layer::charges;
use crate::{Error, Norms, Solution, Vec3};

/// A function on the surface, between the quadrature points.
pub(crate) struct Interpolant<'a> {
    neighbours: &'a Neighbours,
    values: &'a [f64],
    bell: Bell,
    /// w·value and w, over the integral πδ² of the bell on a plane.
    strengths: Strengths<2>,
}

impl<'a> Interpolant<'a> {
    pub fn new(grid: &Discretisation, neighbours: &'a Neighbours, values: &'a [f64]) -> Self {
        let (weights, disc) =
            (grid.rule.weights(), std::f64::consts::PI * grid.measures.delta.powi(2));
        let strengths =
            neighbours.arrange(|j| [values[j], 1.0].map(|value| weights[j] / disc * value));
        Self {
            neighbours,
            values,
            bell: Bell::interpolating(grid.settings.scheme.order),
            strengths,
        }
    }

    pub fn at(&self, point: Vec3) -> f64 {
        match self.neighbours.blur(point, self.bell, &self.strengths) {
            [sum, weight] if weight > 0.5 => sum / weight,
            // On a part that the grid does not resolve, the weights may all but cancel.
            _ => self.neighbours.nearest(point, f64::INFINITY).map_or(0.0, |i| self.values[i]),
        }
    }
}

impl Solution {
    /// f at the points of another grid.
    pub(crate) fn density_on(&self, other: &Discretisation) -> Vec<f64> {
        let neighbours = self.grid.neighbours();
        let interpolant = Interpolant::new(&self.grid, &neighbours, &self.density);
        other.rule.points().par_iter().map(|point| interpolant.at(*point)).collect()
    }

    /// How far the u of `other` is from this one's, at the points of `other`.
    pub(crate) fn distance_from(&self, other: &Self) -> Result<Norms, Error> {
        let (points, neighbours) = (other.grid.rule.points(), self.grid.neighbours());
        let mut differences = vec![0.0; points.len()];
        let finish = |i: usize, [sum]: [f64; 1]| {
            self.constant_at(points[i], &neighbours) - sum - other.potential[i]
        };
        let plan = self.grid.plan_at(self.grid.measures.order, points)?;
        plan.apply(Potential, charges(&self.grid.rule, &self.density), finish, &mut differences);
        Ok(Norms::of(&differences))
    }
}
