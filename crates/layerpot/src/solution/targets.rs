//! The error of the values at some targets, from how they changed over the last grids.
//!
//! A tolerance is for an RMS over the surface. At one place, and above all for a gradient, the error
//! can be far larger. The constants were fitted on the seeds below 10000 of `benches/tolerance`.

use layerpot_geometry::{PointIndex, Vec3};
use rayon::prelude::*;

use super::evaluate::Values;
use super::state::{Lineage, Solution};
use crate::error::Error;
use crate::warnings::{Detail, NO_DIGITS, Warning};

/// The estimate is this many times the error by Richardson's formula.
const SAFETY: f64 = 3.0;
/// The orders that the changes of u and of its gradient are trusted to show, from the least to the
/// greatest. Near an edge or a tip, a gradient may not converge at all.
const ORDERS_IF_SMOOTH: [(f64, f64); 2] = [(1.0, 5.0), (0.5, 4.0)];
const ORDERS_AT_EDGES: [(f64, f64); 2] = [(0.7, 1.5), (0.3, 1.5)];
/// An unresolved detail spoils the values within this many δ of it, however steady they look.
const SPOILED_REACH: f64 = 2.0;
/// So does an edge. Within each of these many δ of one, a gradient may be off by this share for each
/// radian that the normal turns. They bound what was measured on a cube; see docs/edges.md.
const NEAR_EDGES: [(f64, f64); 3] = [(1.2, 1.0), (2.3, 0.25), (4.0, 0.03)];
/// An estimate brings a warning if it is this many times the tolerance, for u and for its gradient,
/// or if it leaves no digit. A derivative loses a digit or two even where all is smooth.
const FAR_ABOVE: [f64; 2] = [10.0, 100.0];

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

/// u or its gradient.
#[derive(Clone, Copy)]
enum Quantity {
    Potential,
    Gradient,
}

impl Quantity {
    /// Its value at target i. That of u is the first component.
    fn at(self, values: &Values, i: usize) -> Vec3 {
        match self {
            Self::Potential => Vec3::ith(0, values.potential[i]),
            Self::Gradient => values.gradient[i],
        }
    }
}

/// The error of the last of some grids, where `changes` led to each from the one before by these
/// `ratios`. The last change is first.
fn error_after(changes: &[f64], ratios: &[f64], (least, greatest): (f64, f64)) -> f64 {
    // The error that the last change implies at the order p, and that the one before it does.
    let by_last = |p: f64| changes[0] / (ratios[0].powf(p) - 1.0);
    let by_earlier = |p: f64| changes[1] / (ratios[1].powf(p) - 1.0) / ratios[0].powf(p);
    if changes.len() < 2 {
        return by_last(least);
    }
    // The two agree at the order that the changes show. Values that agree by luck show any order.
    let mut orders = (0..=20).map(|k| greatest - (greatest - least) * f64::from(k) / 20.0);
    let order = orders.find(|&p| by_earlier(p) >= by_last(p)).unwrap_or(least);
    by_last(order).max(by_earlier(greatest))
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
        values.check_targets(targets, self.grid.ranks())?;
        let coarser = lineage.coarser.iter().map(|solution| solution.evaluate(targets));
        let coarser: Vec<Values> = coarser.collect::<Result<_, _>>()?;
        let all: Vec<&Values> = std::iter::once(values).chain(&coarser).collect();
        let spoiled = self.spoiled_shares(&lineage.unresolved, targets);
        let [(u, of_u), (gradient, of_gradient)] = [Quantity::Potential, Quantity::Gradient]
            .map(|quantity| self.judge(quantity, lineage, targets, &all, &spoiled));
        let warnings = of_u.iter().chain(&of_gradient).map(Warning::to_string).collect();
        Ok(Some(TargetsEstimate { u, gradient, warnings }))
    }

    /// For each target, the share of its gradient that an edge or an unresolved detail may spoil.
    fn spoiled_shares(&self, unresolved: &[Detail], targets: &[Vec3]) -> Vec<f64> {
        let index = PointIndex::new(&unresolved.iter().map(Detail::point).collect::<Vec<_>>());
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

    /// The estimate for one quantity, and any warning. `all` has its values on each grid, from this
    /// one back.
    fn judge(
        &self,
        quantity: Quantity,
        lineage: &Lineage,
        targets: &[Vec3],
        all: &[&Values],
        spoiled: &[f64],
    ) -> (f64, Option<Warning>) {
        let (ranks, k) = (self.grid.ranks(), quantity as usize);
        // `max` passes over the NaN of a target on the other side.
        let largest =
            |of: &dyn Fn(usize) -> f64| ranks.max((0..targets.len()).map(of).fold(0.0, f64::max));
        let length = |v: Vec3| v.x.hypot(v.y).hypot(v.z);
        let change = |grid: usize, i: usize| {
            length(quantity.at(all[grid], i) - quantity.at(all[grid + 1], i))
        };
        let local =
            |i: usize| spoiled[i] * length(all[0].gradient[i]) * [self.measures().delta, 1.0][k];
        let size = largest(&|i| length(quantity.at(all[0], i)));
        let changes: Vec<f64> = (1..all.len()).map(|g| largest(&|i| change(g - 1, i))).collect();
        let spacings: Vec<f64> =
            std::iter::once(self).chain(&lineage.coarser).map(|own| own.measures().h).collect();
        let ratios: Vec<f64> = spacings.windows(2).map(|two| two[1] / two[0]).collect();
        let orders = if self.surface().is_sharp() { ORDERS_AT_EDGES } else { ORDERS_IF_SMOOTH };
        let settling = if changes.is_empty() {
            size
        } else {
            SAFETY * error_after(&changes, &ratios, orders[k])
        };
        let unseen: f64 = lineage.unresolved.iter().map(Detail::harm).sum();
        let error = settling.max(largest(&local)) + unseen * size;
        let estimate = if error == 0.0 { 0.0 } else { (error / size).min(1.0) };

        // A value that is zero within the tolerance, as on a plane of symmetry, has no digits to lose.
        let (bounds, tolerance) = (self.surface().level_set().bounds(), lineage.tolerance);
        let radius = bounds.size().max() / 2.0;
        let nearness = largest(&|i| (radius / length(targets[i] - bounds.centre())).min(1.0));
        let usual = self.grid.norms(&self.potential).rms * nearness * [1.0, nearness / radius][k];
        let is_zero = estimate >= NO_DIGITS && error <= FAR_ABOVE[k] * tolerance * usual;
        if is_zero || estimate <= (FAR_ABOVE[k] * tolerance).min(NO_DIGITS / 2.0).max(tolerance) {
            return (estimate, None);
        }
        let doubt = |i: usize| local(i).max(if changes.is_empty() { 0.0 } else { change(0, i) });
        let own: Vec<[f64; 4]> = (0..targets.len())
            .filter(|&i| !doubt(i).is_nan())
            .max_by(|&a, &b| doubt(a).total_cmp(&doubt(b)))
            .map(|i| [doubt(i), targets[i].x, targets[i].y, targets[i].z])
            .into_iter()
            .collect();
        let worst = ranks.rows(&own).into_iter().max_by(|a, b| a[0].total_cmp(&b[0]));
        let warning = |[_, x, y, z]: [f64; 4]| Warning::UnsettledTargets {
            quantity: ["u", "the gradient"][k],
            estimate,
            tolerance,
            worst: Vec3::new(x, y, z),
        };
        (estimate, worst.map(warning))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_error_of_a_power_law_is_found_for_uneven_ratios_and_despite_luck() {
        let spacings = [1.0_f64, 1.3, 2.6];
        let ratios = [1.3, 2.0];
        for order in [1.0, 2.0, 3.4, 5.0] {
            let errors = spacings.map(|h| h.powf(order));
            let changes = [errors[1] - errors[0], errors[2] - errors[1]];
            assert!((1.0 - 1e-9..1.3).contains(&error_after(&changes, &ratios, (1.0, 5.0))));
        }
        assert!(error_after(&[0.0, 1.3], &ratios, (0.5, 1.0)) > 0.99);
    }
}
