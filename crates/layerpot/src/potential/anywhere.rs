//! S f and its gradient at any distance from the surface.
//!
//! Each close target needs a smoothing of its own, which depends on its distance from the surface.
//! So all targets first share fast sums with the smoothing of order 3. A close one then adds the
//! difference from its own kernel, a bell that reaches only its neighbours. Sums of the normal take
//! the singular part out of its gradient; docs/method.md has the formula. Sources on a sheet, or
//! across a wall or a gap, have the near correction in place of the bell.

use std::borrow::Cow;

use layerpot_base::{Collective, Vec3};
use layerpot_geometry::{Sample, SurfacePoint};
use layerpot_kernels::Bell;
use layerpot_treecode::{Field, Order, Plan};
use rayon::prelude::*;

use super::interpolant::{Interpolant, on_own_side};
use super::layer::{SingleLayer, gradient, unit_charge};
use super::vicinity::{Source, Vicinity};
use crate::diagnostics::Error;

/// From further away than this many times its size, a body is a point charge to rounding error.
const REMOTE: f64 = 1e13;

/// A target within the cut-off of the surface.
#[derive(Clone, Copy)]
struct Close {
    point: Vec3,
    inside: bool,
    /// The closest point of the surface, and f there. A sheet has no sums of the normal to take out its
    /// singular part, so there f counts as zero.
    closest: SurfacePoint,
    density: f64,
}

impl SingleLayer {
    /// ∇S f at the points, from `inside` or from outside.
    pub fn gradients(&self, density: &[f64], inside: bool) -> Result<Vec<Vec3>, Error> {
        let close = |i: usize| {
            let closest = self.points.place(i);
            let density = if self.points.regions.component(i).is_sheet { 0.0 } else { density[i] };
            Close { point: closest.point, inside, closest, density }
        };
        let plan = self.shared_plan(None)?;
        let mut samples = self.with_gradients(&plan, density, vec![0.0; density.len()]);
        self.correct(&plan, &Vicinity::for_targets(self, density, 1.0), close, &mut samples);
        Ok(samples.into_iter().map(|sample| sample.gradient).collect())
    }

    /// S f and its gradient at `targets` in this rank's territory, for the density of the `vicinity`.
    /// `closest`(target, start) searches the surface from one of the points.
    pub fn at(
        &self,
        vicinity: &Vicinity,
        targets: &[Vec3],
        is_inside: impl Fn(usize) -> bool + Sync,
        closest: impl Fn(Vec3, SurfacePoint) -> SurfacePoint + Sync,
    ) -> Result<Vec<Sample>, Error> {
        let (bounds, mut summed) = (vicinity.territories.bounds(), Cow::from(targets));
        let is_remote =
            |&i: &usize| (targets[i] - bounds.centre()).amax() > REMOTE * bounds.size().max();
        let remote: Vec<usize> = (0..targets.len()).filter(is_remote).collect();
        // No tree can hold a remote target, so another point stands in for it.
        remote.iter().for_each(|&i| summed.to_mut()[i] = bounds.max + bounds.size());
        let mut samples = Vec::new();
        if self.points.ranks.any(!targets.is_empty()) {
            let (plan, mut values) = (self.shared_plan(Some(&summed))?, vec![0.0; targets.len()]);
            self.sum_values(&plan, vicinity.values, &mut values);
            samples = self.with_gradients(&plan, vicinity.values, values);
        }

        let (interpolant, neighbours) = (Interpolant::new(vicinity), &vicinity.neighbours);
        let locate = |(i, &point): (usize, &Vec3)| {
            let nearest =
                neighbours.nearest(point, neighbours.cutoff() - self.points.delta / 2.0)?;
            let closest = closest(point, vicinity.source(nearest).place);
            let density = match vicinity.crowded(point, closest) {
                Some((crowded, _)) if crowded.site.is_sheet => 0.0,
                Some((crowded, all)) => {
                    on_own_side(&crowded, self.points.order, all).unwrap_or(0.0)
                }
                None => interpolant.at(closest.point, neighbours),
            };
            Some((i, Close { point, inside: is_inside(i), closest, density }))
        };
        let (indices, close): (Vec<usize>, Vec<Close>) =
            summed.par_iter().enumerate().filter_map(locate).unzip();
        drop(interpolant);
        if self.points.ranks.any(!close.is_empty()) {
            let points: Vec<Vec3> = close.iter().map(|target| target.point).collect();
            let mut corrected: Vec<Sample> = indices.iter().map(|&i| samples[i]).collect();
            self.correct(&self.shared_plan(Some(&points))?, vicinity, |k| close[k], &mut corrected);
            indices.into_iter().zip(corrected).for_each(|(i, sample)| samples[i] = sample);
        }
        let total = unit_charge(self.points.integral(|j| vicinity.values[j]));
        remote.into_iter().for_each(|i| samples[i] = monopole(total, targets[i] - bounds.centre()));
        Ok(samples)
    }

    fn shared_plan(&self, targets: Option<&[Vec3]>) -> Result<Plan, Error> {
        self.summation.plan(&self.points, Order::Three, targets)
    }

    /// Some `values` at the plan's targets, each with ∇S f there.
    fn with_gradients(&self, plan: &Plan, density: &[f64], values: Vec<f64>) -> Vec<Sample> {
        let mut samples = vec![Sample::default(); values.len()];
        let sample = |i: usize, field| Sample { value: values[i], gradient: gradient(field) };
        plan.apply(Field, self.charges(|j| density[j]), sample, &mut samples);
        samples
    }

    /// Raises `samples`, the shared sums at the plan's targets, to the scheme's order.
    fn correct(
        &self,
        plan: &Plan,
        vicinity: &Vicinity,
        close: impl Fn(usize) -> Close + Sync,
        samples: &mut [Sample],
    ) {
        // The part of (Σ w n·K) n₀ + (Σ w n × K) × n₀ that comes from one component of n.
        let singular_part = |axis: usize, sum: Vec3, normal: Vec3| {
            sum[axis] * normal + Vec3::ith(axis, 1.0).cross(&sum).cross(&normal)
        };
        let mut sums = vec![Vec3::zeros(); samples.len()];
        for axis in 0..3 {
            plan.apply(
                Field,
                self.charges(|j| vicinity.closed_normal(j)[axis]),
                |_, sum| gradient(sum),
                &mut sums,
            );
            samples.par_iter_mut().zip(&sums).enumerate().for_each(|(i, (sample, sum))| {
                let Close { closest, density, .. } = close(i);
                sample.gradient -= density * singular_part(axis, *sum, closest.normal);
            });
        }
        // The charges of f, and of the three components of n.
        let charges = vicinity.neighbours.arrange(|j| {
            let (Source { weight, value, .. }, normal) =
                (vicinity.source(j), vicinity.closed_normal(j));
            [value, normal.x, normal.y, normal.z].map(|f| unit_charge(weight) * f)
        });
        samples.par_iter_mut().enumerate().for_each(|(i, sample)| {
            let Close { point, inside, closest, density } = close(i);
            let height = (point - closest.point).norm() / self.points.delta;
            let bells = Bell::corrections(self.points.order, height);
            let (mut value, fields) =
                vicinity.neighbours.potential_and_fields(point, bells, &charges);
            let mut sums = fields.map(gradient);
            if let Some((crowded, all)) = vicinity.crowded(point, closest) {
                let (gain, slopes) = crowded.gains(point, bells, all);
                value += gain;
                sums.iter_mut().zip(slopes).for_each(|(sum, slope)| *sum += slope);
            }
            let singular: Vec3 =
                (0..3).map(|k| singular_part(k, sums[1 + k], closest.normal)).sum();
            sample.value += value;
            sample.gradient += sums[0] - density * (singular + f64::from(inside) * closest.normal);
        });
    }
}

/// q/r and its gradient, at an `offset` whose square may overflow.
fn monopole(charge: f64, offset: Vec3) -> Sample {
    let (scale, direction) = (offset.amax(), offset / offset.amax());
    let value = charge / scale / direction.norm();
    Sample { value, gradient: gradient(direction * (value / scale / direction.norm_squared())) }
}
