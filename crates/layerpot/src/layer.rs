//! One smoothing of the kernel, planned on one set of points.

use std::f64::consts::PI;
use std::sync::Arc;

use layerpot_treecode::{Dipole, Field, Plan, Potential, Timing};

use crate::{Order, Quadrature, SimdLevel, SumOptions, Vec3};

const FOUR_PI: f64 = 4.0 * PI;

/// (A f)_i = n_i · Σ_j K_ij w_j f_j + d_i f_i, where d_i = Σ_j K_ij · n_j w_j. Nothing is checked.
pub(crate) struct Layer {
    quadrature: Arc<Quadrature>,
    pub plan: Plan,
    pub diagonal: Vec<f64>,
}

impl Layer {
    pub fn new(quadrature: &Arc<Quadrature>, plan: Plan) -> Self {
        let mut diagonal = vec![0.0; quadrature.points().len()];
        plan.apply(Dipole, dipoles(quadrature), |_, [sum]| sum, &mut diagonal);
        Self { quadrature: quadrature.clone(), plan, diagonal }
    }

    /// A layer that agrees with this one to about three digits, at a sixth of the cost: narrow
    /// smoothing of low order, and a loose far field.
    pub fn rough(&self, simd: SimdLevel) -> Option<Self> {
        let mut options = SumOptions::default();
        (options.simd, options.opening_angle) = (simd, Some(0.6));
        let (points, delta) = (self.quadrature.points(), 1.2 * self.quadrature.h());
        let mut plan = Plan::new(points, Order::Three, delta, 2e-3, &options).ok()?;
        plan.share_workspace(&self.plan);
        Some(Self::new(&self.quadrature, plan))
    }

    /// `product` ← (A + `shift`) `density`.
    pub fn apply(&self, shift: f64, density: &[f64], product: &mut [f64]) -> Timing {
        let normals = self.quadrature.normals();
        let finish = |i: usize, field: [f64; 3]| {
            normals[i].dot(&Vec3::from(field)) + (self.diagonal[i] + shift) * density[i]
        };
        self.plan.apply(Field, charges(&self.quadrature, density), finish, product)
    }

    /// `potential` ← S `density`.
    pub fn single_layer(&self, density: &[f64], potential: &mut [f64]) {
        self.plan.apply(Potential, charges(&self.quadrature, density), |_, [sum]| -sum, potential);
    }

    /// A `density` at some of the points, by direct sums to rounding error.
    pub fn exact_at(&self, density: &[f64], sample: &[usize]) -> Vec<f64> {
        let fields = self.plan.direct_at(Field, charges(&self.quadrature, density), sample);
        let diagonal = self.plan.direct_at(Dipole, dipoles(&self.quadrature), sample);
        let normals = self.quadrature.normals();
        (sample.iter().zip(fields).zip(diagonal))
            .map(|((&i, field), [d])| normals[i].dot(&Vec3::from(field)) + d * density[i])
            .collect()
    }
}

/// w_j f_j/4π.
pub(crate) fn charges(
    quadrature: &Quadrature,
    density: &[f64],
) -> impl Fn(usize) -> [f64; 1] + Sync {
    |j| [quadrature.weights()[j] / FOUR_PI * density[j]]
}

/// w_j n_j/4π.
pub(crate) fn dipoles(quadrature: &Quadrature) -> impl Fn(usize) -> [f64; 3] + Sync {
    |j| (quadrature.weights()[j] / FOUR_PI * quadrature.normals()[j]).into()
}
