//! The plain fast sum, for those who bring their own method.

use layerpot_geometry::Vec3;
use layerpot_treecode::{Field, Order, Plan, Potential, SumOptions};

use crate::error::{Error, check_overflow};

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
    if charges.len() != points.len() {
        return Err(Error::Length { expected: points.len(), found: charges.len() });
    } else if let Some(index) = charges.iter().position(|charge| !charge.is_finite()) {
        return Err(Error::Invalid(format!("charge {index} (counting from 0) is not finite")));
    }
    let plan = Plan::between(
        points,
        targets,
        Order::Zero,
        0.0,
        Plan::tolerance_for_clouds(tolerance),
        options,
    )?;
    let len = targets.unwrap_or(points).len();
    let (mut potential, mut gradient) = (vec![0.0; len], vec![Vec3::zeros(); len]);
    plan.apply(Potential::Whole, |j| [charges[j]], |_, [sum]| sum, &mut potential);
    plan.apply(Field, |j| [charges[j]], |_, field| -Vec3::from(field), &mut gradient);
    check_overflow(&potential).and(check_overflow(bytemuck::cast_slice(&gradient)))?;
    Ok((potential, gradient))
}
