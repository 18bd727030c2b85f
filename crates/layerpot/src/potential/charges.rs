//! The potential of point charges.

use layerpot_base::Vec3;
use layerpot_treecode::{Field, Order, Plan, Potential, SumOptions};

use super::layer::{Summation, gradient};
use crate::diagnostics::{Error, Refusal, check_overflow};
use crate::points::check_length;

/// Σ q_j/|y − x_j|, planned for some targets y.
pub(crate) struct PointCharges<'a> {
    charges: &'a [f64],
    plan: Plan,
    targets: usize,
}

impl<'a> PointCharges<'a> {
    /// With no `targets`, the sums are at the charges themselves.
    pub fn new(
        points: &[Vec3],
        charges: &'a [f64],
        targets: Option<&[Vec3]>,
        Summation { options, tolerance, .. }: Summation,
    ) -> Result<Self, Error> {
        let tolerance = Plan::tolerance_for_clouds(tolerance);
        let plan = Plan::between(points, targets, Order::Zero, 0.0, tolerance, &options)?;
        Ok(Self { charges, plan, targets: targets.unwrap_or(points).len() })
    }

    fn values(&self) -> Vec<f64> {
        let mut values = vec![0.0; self.targets];
        self.plan.apply(Potential::Whole, |j| [self.charges[j]], |_, [sum]| sum, &mut values);
        values
    }

    /// `finish`(i, the gradient at target i), for each target.
    pub fn gradients<T: Clone + Default + Send>(
        &self,
        finish: impl Fn(usize, Vec3) -> T + Sync,
    ) -> Vec<T> {
        let mut out = vec![T::default(); self.targets];
        let finish = |i: usize, field| finish(i, gradient(field));
        self.plan.apply(Field, |j| [self.charges[j]], finish, &mut out);
        out
    }
}

/// Σ q_j/|y − x_j| and its gradient, at the `targets` or else at the points themselves. Pairs that
/// coincide to rounding error are left out.
///
/// `tolerance` bounds the RMS error over the RMS size, for charges that do not largely cancel.
pub fn coulomb_sum(
    points: &[Vec3],
    charges: &[f64],
    targets: Option<&[Vec3]>,
    tolerance: f64,
    options: &SumOptions,
) -> Result<(Vec<f64>, Vec<Vec3>), Error> {
    options.validate(tolerance)?;
    check_length(points.len(), charges)?;
    if let Some(index) = charges.iter().position(|charge| !charge.is_finite()) {
        return Err(Refusal::SummedCharge(index).into());
    }
    let summation =
        Summation { options: *options, tolerance, residual: tolerance, corrects_near: false };
    let sums = PointCharges::new(points, charges, targets, summation)?;
    let (values, gradients) = (sums.values(), sums.gradients(|_, gradient| gradient));
    check_overflow(&values).and(check_overflow(bytemuck::cast_slice(&gradients)))?;
    Ok((values, gradients))
}
