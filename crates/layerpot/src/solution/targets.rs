//! The error of the values at some targets, from how they changed over the last grids.
//!
//! A tolerance is for an RMS over the surface. At one place, and above all for a gradient, the error
//! can be far larger. The constants were fitted on the seeds below 10000 of `benches/tolerance`.

use layerpot_base::{Collective, Vec3};
use layerpot_geometry::PointIndex;
use rayon::prelude::*;

use super::evaluate::Values;
use super::state::{Lineage, Solution};
use crate::diagnostics::{Detail, Error, NO_DIGITS, Warning};
use crate::richardson::error_after;

/// The estimate is this many times the error by Richardson's formula.
const SAFETY: f64 = 3.0;
/// An unresolved detail spoils the values within this many δ of it, however steady they look.
const SPOILED_REACH: f64 = 2.0;
/// So does an edge. Within each of these many δ of one, a gradient may be off by this share for each
/// radian that the normal turns. They bound what was measured on a cube; see docs/edges.md.
const NEAR_EDGES: [(f64, f64); 3] = [(1.2, 1.0), (2.3, 0.25), (4.0, 0.03)];

/// u or its gradient.
struct Quantity {
    name: &'static str,
    /// How many times u is differentiated.
    derivatives: i32,
    /// Its value at target i, as a vector.
    at: fn(&Values, usize) -> Vec3,
    /// The solver may leave an error of this many times its residual, which is alike on all grids.
    over_residual: f64,
    /// An estimate of this many times the tolerance brings a warning.
    far_above: f64,
}

const POTENTIAL: Quantity = Quantity {
    name: "u",
    derivatives: 0,
    at: |values, i| Vec3::ith(0, values.potential[i]),
    over_residual: 3.0,
    far_above: 10.0,
};
/// It loses a digit or two even where all is smooth, and near an edge it may not converge at all.
const GRADIENT: Quantity = Quantity {
    name: "the gradient",
    derivatives: 1,
    at: |values, i| values.gradient[i],
    over_residual: 30.0,
    far_above: 100.0,
};
/// An estimate above both this and the tolerance brings a warning too.
const POOR: f64 = 0.25;
/// However loose the tolerance, only a value below this share of its usual size counts as zero.
const SLIGHT: f64 = 0.03;

/// The estimated largest errors at some targets, each over the largest value there. It is 1 if no
/// digit is believed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TargetsEstimate {
    /// That of u.
    pub u: f64,
    /// That of ∇u, by its length.
    pub gradient: f64,
    /// Says if either is far above the tolerance, and where.
    pub warnings: Vec<String>,
}

/// A length that does not overflow.
fn length(vector: Vec3) -> f64 {
    vector.x.hypot(vector.y).hypot(vector.z)
}

impl Solution {
    /// How settled the `values` are that [`Solution::evaluate`] gave at these `targets`. It takes
    /// about as long again.
    ///
    /// There is no estimate unless the solution comes from a tolerance. One that was loaded from a
    /// file has none. With several ranks, all call it together, and get that of all their targets.
    pub fn targets_estimate(
        &self,
        targets: &[Vec3],
        values: &Values,
    ) -> Result<Option<TargetsEstimate>, Error> {
        let Some(lineage) = self.lineage.as_deref() else { return Ok(None) };
        values.check_targets(targets, self.ranks())?;
        let coarser = lineage.coarser.iter().map(|solution| solution.evaluate(targets));
        let coarser: Vec<Values> = coarser.collect::<Result<_, _>>()?;
        let evidence = Evidence {
            solution: self,
            lineage,
            targets,
            values: std::iter::once(values).chain(&coarser).collect(),
            spoiled: self.spoiled_shares(&lineage.unresolved, targets),
        };
        let [(u, of_u), (gradient, of_gradient)] =
            [POTENTIAL, GRADIENT].map(|q| evidence.judge(&q));
        let warnings = of_u.iter().chain(&of_gradient).map(Warning::to_string).collect();
        Ok(Some(TargetsEstimate { u, gradient, warnings }))
    }

    /// For each target, the share of its gradient that an edge or an unresolved detail may spoil.
    fn spoiled_shares(&self, unresolved: &[Detail], targets: &[Vec3]) -> Vec<f64> {
        let index = PointIndex::new(&unresolved.iter().map(|own| own.point).collect::<Vec<_>>());
        let (h, reach) = (self.measures().h, SPOILED_REACH * self.measures().delta);
        let near = self.surface().level_set().bounds().grown(reach);
        let share = |x: &Vec3| {
            let mut least = h;
            if near.contains(*x) {
                index.for_each_within(*x, reach, |k| least = least.min(unresolved[k].spacing()));
            }
            let of_edges = NEAR_EDGES.map(|(reach, share)| {
                share * self.surface().parts().kink_near(*x, reach * self.measures().delta)
            });
            of_edges.into_iter().fold(h / least - 1.0, f64::max)
        };
        targets.par_iter().map(share).collect()
    }
}

/// All that is known of the values at this rank's targets.
struct Evidence<'a> {
    solution: &'a Solution,
    lineage: &'a Lineage,
    targets: &'a [Vec3],
    /// The values on each grid, from the finest back.
    values: Vec<&'a Values>,
    spoiled: Vec<f64>,
}

impl Evidence<'_> {
    /// The largest of something at the targets of all ranks. It passes over the NaN of a target on the
    /// other side.
    fn largest(&self, at: impl Fn(usize) -> f64) -> f64 {
        self.solution.points().largest((0..self.targets.len()).map(at))
    }

    /// How far a quantity at target i moved, in the refinement that led to this `grid`.
    fn change(&self, quantity: &Quantity, grid: usize, i: usize) -> f64 {
        let [after, before] = [grid, grid + 1].map(|k| Some((quantity.at)(self.values.get(k)?, i)));
        length(after.unwrap_or_default() - before.unwrap_or_default())
    }

    /// The error that an edge or an unresolved detail may cause at target i.
    fn local_error(&self, quantity: &Quantity, i: usize) -> f64 {
        let delta = self.solution.measures().delta;
        self.spoiled[i] * length(self.values[0].gradient[i]) * delta.powi(1 - quantity.derivatives)
    }

    /// The largest error that the changes from grid to grid imply, if there are any.
    fn error_from_changes(&self, quantity: &Quantity) -> Option<f64> {
        let solutions = std::iter::once(self.solution).chain(&self.lineage.coarser);
        let spacings: Vec<f64> = solutions.map(|own| own.measures().h).collect();
        let change = |grid: usize| self.largest(|i| self.change(quantity, grid, i));
        let changes: Vec<f64> = (0..spacings.len() - 1).map(change).collect();
        let orders = self.solution.surface().rule().local_orders[quantity.derivatives as usize];
        (!changes.is_empty()).then(|| SAFETY * error_after(&spacings, &changes, orders))
    }

    /// The size that a quantity would have at the nearest target, if it fell off as a point charge's.
    fn usual_size(&self, quantity: &Quantity) -> f64 {
        let bounds = self.solution.surface().level_set().bounds();
        let radius = bounds.size().max() / 2.0;
        let nearness =
            self.largest(|i| (radius / length(self.targets[i] - bounds.centre())).min(1.0));
        let density = self.solution.points().norms(&self.solution.density).rms;
        density * radius * nearness * (nearness / radius).powi(quantity.derivatives)
    }

    /// The target at which a quantity is least settled.
    fn worst_target(&self, quantity: &Quantity) -> Option<Vec3> {
        let error = |i: usize| self.local_error(quantity, i).max(self.change(quantity, 0, i));
        let all = self.targets.iter().enumerate().map(|(i, x)| (error(i), *x));
        let worst = self.solution.ranks().best(all.filter(|own| !own.0.is_nan()), |own| own.0);
        worst.map(|(_, target)| target)
    }

    /// The estimate for one quantity, and any warning.
    fn judge(&self, quantity: &Quantity) -> (f64, Option<Warning>) {
        let size = self.largest(|i| length((quantity.at)(self.values[0], i)));
        let unresolved: f64 = self.lineage.unresolved.iter().map(|detail| detail.error).sum();
        let local = self.largest(|i| self.local_error(quantity, i));
        let usual = self.usual_size(quantity);
        let of_solver = quantity.over_residual * self.solution.report.residual * usual;
        let of_grids = self.error_from_changes(quantity).unwrap_or(size);
        let error = of_grids.max(local).max(of_solver) + unresolved * size;
        let estimate = if error == 0.0 { 0.0 } else { (error / size).min(1.0) };

        let tolerance = self.lineage.tolerance;
        let allowed = quantity.far_above * tolerance;
        // A value that is zero within the tolerance, as on a plane of symmetry, has no digits to lose.
        let is_zero = estimate >= NO_DIGITS && size.max(error) <= allowed.min(SLIGHT) * usual;
        if is_zero || estimate <= allowed.min(POOR).max(tolerance) {
            return (estimate, None);
        }
        let warning = |worst| Warning::UnsettledTargets {
            quantity: quantity.name,
            estimate,
            tolerance,
            worst,
        };
        (estimate, self.worst_target(quantity).map(warning))
    }
}
