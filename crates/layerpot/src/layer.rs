//! One smoothing of the kernel, planned on one set of points.

use std::f64::consts::PI;
use std::sync::Arc;

use layerpot_treecode::{Dipole, Field, Plan, Potential, Timing};

use crate::discretisation::Discretisation;
use crate::{Order, Quadrature, SumOptions, Vec3};

/// (A f)_i = n_i · Σ_j K_ij w_j f_j + d_i f_i, where d_i = Σ_j K_ij · n_j w_j. Nothing is checked.
pub(crate) struct Layer {
    grid: Arc<Discretisation>,
    pub plan: Plan,
    pub diagonal: Vec<f64>,
}

impl Layer {
    pub fn new(grid: &Arc<Discretisation>, plan: Plan) -> Self {
        let mut diagonal = vec![0.0; grid.len()];
        plan.apply(Dipole, dipoles(&grid.rule), |_, [sum]| sum, &mut diagonal);
        Self { grid: grid.clone(), plan, diagonal }
    }

    pub fn bytes(&self) -> usize {
        self.plan.bytes() + size_of_val(&self.diagonal[..])
    }

    /// A layer that agrees with this one to about three digits, at a sixth of the cost: narrow
    /// smoothing of low order, and a loose far field.
    pub fn rough(&self) -> Option<Self> {
        let mut options = SumOptions::default();
        (options.simd, options.opening_angle) = (self.grid.settings.sum.simd, Some(0.6));
        let (points, delta) = (self.grid.rule.points(), 1.2 * self.grid.rule.h());
        let mut plan =
            Plan::across(&self.grid.settings.ranks, points, Order::Three, delta, 2e-3, &options)
                .ok()?;
        plan.share_workspace(&self.plan);
        Some(Self::new(&self.grid, plan))
    }

    /// `product` ← (A + `shift`) `density`.
    pub fn apply(&self, shift: f64, density: &[f64], product: &mut [f64]) -> Timing {
        let normals = self.grid.rule.normals();
        let finish = |i: usize, field: [f64; 3]| {
            normals[i].dot(&Vec3::from(field)) + (self.diagonal[i] + shift) * density[i]
        };
        self.plan.apply(Field, charges(&self.grid.rule, density), finish, product)
    }

    /// `product` ← Aᵀ `values`. The kernel is odd, so this is a sum of dipoles along −n.
    pub fn apply_transpose(&self, values: &[f64], product: &mut [f64]) {
        let rule = &self.grid.rule;
        let finish =
            |j: usize, [sum]: [f64; 1]| self.diagonal[j] * values[j] - unit_charge(rule, j) * sum;
        self.plan.apply(Dipole, |i| (values[i] * rule.normals()[i]).into(), finish, product);
    }

    /// `potential` ← S `density`.
    pub fn single_layer(&self, density: &[f64], potential: &mut [f64]) {
        self.plan.apply(Potential, charges(&self.grid.rule, density), |_, [sum]| -sum, potential);
    }

    /// A `density` at some of the points, by direct sums to rounding error.
    pub fn exact_at(&self, density: &[f64], sample: &[usize]) -> Vec<f64> {
        let fields = self.plan.direct_at(Field, charges(&self.grid.rule, density), sample);
        let diagonal = self.plan.direct_at(Dipole, dipoles(&self.grid.rule), sample);
        let normals = self.grid.rule.normals();
        (sample.iter().zip(fields).zip(diagonal))
            .map(|((&i, field), [d])| normals[i].dot(&Vec3::from(field)) + d * density[i])
            .collect()
    }
}

/// w_j/4π.
pub(crate) fn unit_charge(rule: &Quadrature, j: usize) -> f64 {
    rule.weights()[j] * (0.25 / PI)
}

/// w_j f_j/4π.
pub(crate) fn charges(rule: &Quadrature, density: &[f64]) -> impl Fn(usize) -> [f64; 1] + Sync {
    |j| [unit_charge(rule, j) * density[j]]
}

/// w_j n_j/4π.
pub(crate) fn dipoles(rule: &Quadrature) -> impl Fn(usize) -> [f64; 3] + Sync {
    |j| (unit_charge(rule, j) * rule.normals()[j]).into()
}
