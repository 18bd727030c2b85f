//! One smoothing of the kernel, planned on one set of points.

use std::f64::consts::PI;
use std::sync::Arc;

use layerpot_geometry::{Quadrature, Vec3};
use layerpot_treecode::{Dipole, Field, Order, Plan, Potential, SumOptions, Timing};

use crate::grid::Grid;

/// The rough layer's δ/h, and the tolerance and the opening angle of its sum. With order 3 they give
/// about three digits at a sixth of the accurate layer's cost; see docs/solvers.md.
const ROUGH_DELTA: f64 = 1.2;
const ROUGH_TOLERANCE: f64 = 2e-3;
const ROUGH_OPENING_ANGLE: f64 = 0.6;

/// (A f)_i = n_i · Σ_j K_ij w_j f_j + d_i f_i, with the diagonal d_i = Σ_j K_ij · n_j w_j.
pub(crate) struct Layer {
    grid: Arc<Grid>,
    plan: Plan,
    pub(super) diagonal: Vec<f64>,
}

impl Layer {
    pub(super) fn new(grid: &Arc<Grid>, plan: Plan) -> Self {
        let mut diagonal = vec![0.0; grid.len()];
        plan.apply(Dipole, dipoles(grid.quadrature()), |_, [sum]| sum, &mut diagonal);
        Self { grid: grid.clone(), plan, diagonal }
    }

    pub fn bytes(&self) -> usize {
        self.plan.bytes() + size_of_val(&self.diagonal[..])
    }

    /// The bytes that this rank receives from the others in one product.
    pub fn bytes_received(&self) -> usize {
        self.plan.bytes_received()
    }

    /// A cheap layer that is close to this one: it has narrow smoothing of low order, and a loose
    /// far field.
    pub(super) fn rough(&self) -> Option<Self> {
        let mut options = SumOptions::default();
        (options.simd, options.opening_angle) =
            (self.grid.settings().sum.simd, Some(ROUGH_OPENING_ANGLE));
        let (points, delta) =
            (self.grid.quadrature().points(), ROUGH_DELTA * self.grid.quadrature().h());
        let mut plan = Plan::across(
            &self.grid.settings().ranks,
            points,
            Order::Three,
            delta,
            ROUGH_TOLERANCE,
            &options,
        )
        .ok()?;
        plan.share_workspace(&self.plan);
        Some(Self::new(&self.grid, plan))
    }

    /// `product` ← (A + `shift`) `density`.
    pub fn apply(&self, shift: f64, density: &[f64], product: &mut [f64]) -> Timing {
        let normals = self.grid.quadrature().normals();
        let finish = |i: usize, field: [f64; 3]| {
            normals[i].dot(&Vec3::from(field)) + (self.diagonal[i] + shift) * density[i]
        };
        self.plan.apply(Field, charges(self.grid.quadrature(), density), finish, product)
    }

    /// `product` ← Aᵀ `values`. The kernel is odd, so this is a sum of dipoles along −n.
    pub fn apply_transpose(&self, values: &[f64], product: &mut [f64]) {
        let quadrature = self.grid.quadrature();
        let finish = |j: usize, [sum]: [f64; 1]| {
            self.diagonal[j] * values[j] - unit_charge(quadrature, j) * sum
        };
        self.plan.apply(Dipole, |i| (values[i] * quadrature.normals()[i]).into(), finish, product);
    }

    /// `potential` ← S `density`.
    pub fn single_layer(&self, density: &[f64], potential: &mut [f64]) {
        self.plan.apply(
            Potential,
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
