//! One smoothing of the kernel, planned on one set of points.

use std::f64::consts::PI;
use std::sync::Arc;

use layerpot_geometry::{Quadrature, Vec3};
use layerpot_kernels::Smoothing;
use layerpot_treecode::{Dipole, Field, Plan, Potential, SumMethod, SumOptions, Timing};
use rayon::prelude::*;

use super::rows::Row;
use crate::grid::{Grid, Measures, memory};
use crate::once::Once;

/// Products of this tolerance or looser get a second plan. It repays its making only if the grid's
/// own tolerance is at most the next one.
const LOOSE_TOLERANCE: f64 = 1e-5;
const SECOND_PLAN_BELOW: f64 = 1e-8;

/// (A f)_i = n_i · Σ_j K_ij w_j f_j + d_i f_i, with the diagonal d_i = Σ_j K_ij · n_j w_j.
pub(crate) struct Layer {
    pub(super) grid: Arc<Grid>,
    plan: Plan,
    /// A second plan for loose products, whose near field is smaller. It is made when first needed.
    loose: Once<Option<Plan>>,
    diagonal: Once<Vec<f64>>,
}

impl Layer {
    pub(super) fn new(grid: &Arc<Grid>, plan: Plan) -> Self {
        Self { grid: grid.clone(), plan, loose: Once::default(), diagonal: Once::default() }
    }

    /// d, which is summed when it is first needed.
    pub fn diagonal(&self) -> &[f64] {
        self.diagonal.get_or(|| {
            let mut diagonal = vec![0.0; self.grid.len()];
            self.plan.apply(Dipole, dipoles(self.grid.quadrature()), |_, [sum]| sum, &mut diagonal);
            diagonal
        })
    }

    /// The bytes that it holds, counting the seven numbers of each quadrature point.
    pub fn bytes(&self) -> usize {
        self.plan.bytes() + (7 + 1) * size_of::<f64>() * self.grid.len()
    }

    /// The bytes that this rank receives from the others in one product.
    pub fn bytes_received(&self) -> usize {
        self.plan.bytes_received()
    }

    /// Groups of up to eight neighbouring points.
    pub(super) fn clusters(&self) -> impl IndexedParallelIterator<Item = &[u32]> {
        self.plan.clusters()
    }

    /// The tolerance of the cheapest product that meets the `wanted` one, if it is no full product.
    pub(super) fn loose_tolerance(&self, wanted: f64) -> Option<f64> {
        Some(self.plan_for(wanted).tolerance_for(wanted)).filter(|&t| t > self.grid.sum_tolerance())
    }

    /// The plan whose sums to this tolerance are the cheapest.
    fn plan_for(&self, tolerance: f64) -> &Plan {
        let (settings, Measures { points, order, delta, .. }) =
            (self.grid.settings(), self.grid.measures());
        let is_dear = self.grid.sum_tolerance() <= SECOND_PLAN_BELOW
            || settings.sum.method != SumMethod::DualTree;
        let pays =
            is_dear && points <= memory::SECOND_PLAN_POINTS && !settings.sum.overrides_accuracy();
        let plan = || {
            let mut options = SumOptions::default();
            options.simd = settings.sum.simd;
            let points = self.grid.quadrature().points();
            Plan::across(&settings.ranks, points, None, (order, delta), LOOSE_TOLERANCE, &options)
                .ok()
        };
        let loose =
            (pays && tolerance >= LOOSE_TOLERANCE).then(|| self.loose.get_or(plan).as_ref());
        loose.flatten().unwrap_or(&self.plan)
    }

    /// Frees the plan for loose products, and returns the bytes that it held.
    pub(super) fn drop_loose(&mut self) -> usize {
        self.loose.take().flatten().map_or(0, |plan| plan.bytes())
    }

    /// `product` ← (A + `shift`) `density`.
    pub fn apply(&self, shift: f64, density: &[f64], product: &mut [f64]) -> Timing {
        let row = Row { adjoint: 1.0, own: shift, ..Row::default() };
        self.apply_adjoint(0.0, |_| row, density, product)
    }

    /// `product` ← the terms in A f and in f of each `row`, to this tolerance if it is looser than
    /// the grid's.
    pub(super) fn apply_adjoint(
        &self,
        tolerance: f64,
        row: impl Fn(usize) -> Row + Sync,
        density: &[f64],
        product: &mut [f64],
    ) -> Timing {
        let (quadrature, diagonal) = (self.grid.quadrature(), self.diagonal());
        let finish = |i: usize, field: [f64; 3]| {
            let Row { adjoint, own, .. } = row(i);
            adjoint * quadrature.normals()[i].dot(&Vec3::from(field))
                + (adjoint * diagonal[i] + own) * density[i]
        };
        let charges = charges(quadrature, density);
        self.plan_for(tolerance).apply_within(tolerance, Field, charges, finish, product)
    }

    /// `product` ← `finish`(i, S `density` at point i), for the rows of a system.
    ///
    /// A smoothed kernel all but removes a rough density, so a system of it has no useful solution.
    /// This S is the soft sum plus its local term. It has the same order, and keeps rough densities.
    pub(super) fn apply_single(
        &self,
        tolerance: f64,
        density: &[f64],
        finish: impl Fn(usize, f64) -> f64 + Sync,
        product: &mut [f64],
    ) {
        let (local, charges) = (self.local_term(), charges(self.grid.quadrature(), density));
        let finish = |i: usize, [sum]: [f64; 1]| finish(i, local * density[i] - sum);
        self.plan_for(tolerance).apply_within(tolerance, Potential::Soft, charges, finish, product);
    }

    /// What the soft sum lacks of S f, over f.
    pub(super) fn local_term(&self) -> f64 {
        let Measures { order, delta, .. } = self.grid.measures();
        -delta * Smoothing::soft(order).local_share()
    }

    /// `product` ← Aᵀ `values`. The kernel is odd, so this is a sum of dipoles along −n.
    pub fn apply_transpose(&self, values: &[f64], product: &mut [f64]) {
        let (quadrature, diagonal) = (self.grid.quadrature(), self.diagonal());
        let finish =
            |j: usize, [sum]: [f64; 1]| diagonal[j] * values[j] - unit_charge(quadrature, j) * sum;
        self.plan.apply(Dipole, |i| (values[i] * quadrature.normals()[i]).into(), finish, product);
    }

    /// `potential` ← S `density`.
    pub fn single_layer(&self, density: &[f64], potential: &mut [f64]) {
        self.plan.apply(
            Potential::Whole,
            charges(self.grid.quadrature(), density),
            |_, [sum]| -sum,
            potential,
        );
    }

    /// The product of A and `density` at some of the points, by direct sums to rounding error.
    pub fn exact_at(&self, density: &[f64], sample: &[usize]) -> Vec<f64> {
        let fields = self.plan.direct_at(Field, charges(self.grid.quadrature(), density), sample);
        let diagonal = self.plan.direct_at(Dipole, dipoles(self.grid.quadrature()), sample);
        let normals = self.grid.quadrature().normals();
        (sample.iter().zip(fields).zip(diagonal))
            .map(|((&i, field), [d])| normals[i].dot(&Vec3::from(field)) + d * density[i])
            .collect()
    }
}

/// The charge that point j stands for at a density of 1: w_j/4π.
pub(crate) fn unit_charge(quadrature: &Quadrature, j: usize) -> f64 {
    quadrature.weights()[j] * (0.25 / PI)
}

/// The charge of each point: w_j f_j/4π.
pub(crate) fn charges(
    quadrature: &Quadrature,
    density: &[f64],
) -> impl Fn(usize) -> [f64; 1] + Sync {
    |j| [unit_charge(quadrature, j) * density[j]]
}

/// The dipole of each point: w_j n_j/4π.
fn dipoles(quadrature: &Quadrature) -> impl Fn(usize) -> [f64; 3] + Sync {
    |j| (unit_charge(quadrature, j) * quadrature.normals()[j]).into()
}
