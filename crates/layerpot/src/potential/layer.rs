//! The single layer S f (x) = ∫ G(x − y) f(y) dS, as sums over points.

use std::f64::consts::PI;
use std::sync::Arc;

use layerpot_base::Vec3;
use layerpot_treecode::{Order, Plan, Potential, SumOptions};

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
    /// The relative residual that a solver must reach. Sums at the points are linear to within that.
    pub residual: f64,
    /// Whether sums of a density have the near correction.
    pub corrects_near: bool,
}

impl Summation {
    /// The default sum to this `tolerance`, with the same instruction set.
    pub fn loosened(&self, tolerance: f64) -> Self {
        let mut options = SumOptions::default();
        options.simd = self.options.simd;
        Self { options, tolerance, residual: tolerance, ..*self }
    }

    /// A plan for sums at some `points`, or from them at `targets` in this rank's territory.
    pub(super) fn plan(
        &self,
        points: &PointSet,
        order: Order,
        targets: Option<&[Vec3]>,
    ) -> Result<Plan, Error> {
        let (ranks, sources, smoothing) =
            (&points.ranks, points.positions(), (order, points.delta));
        let plan = Plan::across(ranks, sources, targets, smoothing, self.tolerance, &self.options)?;
        Ok(if targets.is_some() { plan } else { plan.linear_to(self.residual) })
    }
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
    /// The charge of point j, where the density is `density`(j).
    pub(super) fn charges(
        &self,
        density: impl Fn(usize) -> f64 + Sync,
    ) -> impl Fn(usize) -> [f64; 1] + Sync {
        let weights = self.points.weights();
        move |j| [unit_charge(weights[j]) * density(j)]
    }

    /// `values` ← S `density`, at the targets of a plan.
    pub(super) fn sum_values(&self, plan: &Plan, density: &[f64], values: &mut [f64]) {
        plan.apply(Potential::Whole, self.charges(|j| density[j]), |_, [sum]| sum, values);
    }

    /// S f by the plain quadrature, at one target that is many cells from the surface.
    pub fn unsmoothed(&self, density: &[f64], target: Vec3) -> f64 {
        let distance = |j: usize| (self.points.positions()[j] - target).norm();
        unit_charge(self.points.integral(|j| density[j] / distance(j)))
    }
}
