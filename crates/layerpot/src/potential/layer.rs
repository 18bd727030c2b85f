//! The single layer S f (x) = ∫ G(x − y) f(y) dS, as sums over points.

use std::f64::consts::PI;
use std::sync::Arc;

use layerpot_base::Vec3;
use layerpot_treecode::{Field, Order, Plan, Potential, SumOptions, Timing};

use crate::diagnostics::Error;
use crate::points::PointSet;

/// G is this over r.
const KERNEL: f64 = -0.25 / PI;

/// The gradient of Σ q/r, from the field that a fast sum gives.
pub(super) fn gradient(field: impl Into<Vec3>) -> Vec3 {
    -field.into()
}

/// The charge that a density of 1 puts on a piece of surface with this `weight`.
pub(super) fn unit_charge(weight: f64) -> f64 {
    KERNEL * weight
}

/// How to sum over all pairs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Summation {
    pub options: SumOptions,
    /// The relative error allowed in one sum.
    pub tolerance: f64,
    /// Sums at the points are linear in the density to within this, so that a solver can get there.
    pub rounding: f64,
}

/// The potential of any density on some points, and its gradient.
///
/// By itself it holds nothing large, and makes a plan for each set of targets. A
/// [`PlannedLayer`](super::PlannedLayer) also keeps the `plans` for its own points.
#[derive(Debug)]
pub(crate) struct SingleLayer<P = ()> {
    pub points: Arc<PointSet>,
    pub summation: Summation,
    pub(super) plans: P,
}

impl SingleLayer {
    pub fn new(points: PointSet, summation: Summation) -> Self {
        Self { points: Arc::new(points), summation, plans: () }
    }
}

impl<P> SingleLayer<P> {
    /// A plan for sums at the points, or at `targets` in this rank's territory.
    pub(super) fn plan(&self, order: Order, targets: Option<&[Vec3]>) -> Result<Plan, Error> {
        let (PointSet { ranks, delta, .. }, sources) = (&*self.points, self.points.positions());
        let Summation { options, tolerance, rounding } = self.summation;
        let plan = Plan::across(ranks, sources, targets, (order, *delta), tolerance, &options)?;
        Ok(if targets.is_some() { plan } else { plan.linear_to(rounding) })
    }

    /// The charge of point j, where the density is `density`(j).
    pub(super) fn charges(
        &self,
        density: impl Fn(usize) -> f64 + Sync,
    ) -> impl Fn(usize) -> [f64; 1] + Sync {
        let weights = self.points.weights();
        move |j| [unit_charge(weights[j]) * density(j)]
    }

    /// `out`\[i\] ← `finish`(i, S f at the plan's target i).
    pub(super) fn sum_values<T: Send>(
        &self,
        (plan, tolerance): (&Plan, f64),
        (kernel, density): (Potential, &[f64]),
        finish: impl Fn(usize, f64) -> T + Sync,
        out: &mut [T],
    ) {
        let charges = self.charges(|j| density[j]);
        plan.apply_within(tolerance, kernel, charges, |i, [sum]| finish(i, sum), out);
    }

    /// The same with ∇S f. On the surface, that is the mean of its two sides.
    pub(super) fn sum_gradients<T: Send>(
        &self,
        (plan, tolerance): (&Plan, f64),
        density: impl Fn(usize) -> f64 + Sync,
        finish: impl Fn(usize, Vec3) -> T + Sync,
        out: &mut [T],
    ) -> Timing {
        let charges = self.charges(density);
        plan.apply_within(tolerance, Field, charges, |i, field| finish(i, gradient(field)), out)
    }

    /// S f at other points of the surface, in this rank's territory.
    pub fn on_surface(&self, density: &[f64], targets: &[Vec3]) -> Result<Vec<f64>, Error> {
        let (plan, mut values) =
            (self.plan(self.points.order, Some(targets))?, vec![0.0; targets.len()]);
        self.sum_values((&plan, 0.0), (Potential::Whole, density), |_, u| u, &mut values);
        Ok(values)
    }

    /// S f by the plain quadrature, at one target that is many cells from the surface.
    pub fn unsmoothed(&self, density: &[f64], target: Vec3) -> f64 {
        let distance = |j: usize| (self.points.positions()[j] - target).norm();
        unit_charge(self.points.integral(|j| density[j] / distance(j)))
    }
}
