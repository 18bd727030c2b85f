//! u and ∇u at targets on the surface or close to it.
//!
//! Each close target needs a smoothing of its own, which depends on its distance from the surface.
//! So all targets first share fast sums with the smoothing of order 3. A close one then adds the
//! difference from its own kernel, a bell that reaches only its neighbours. Sums of the normal take
//! the singular part out of its gradient; docs/method.md has the formula.

use std::f64::consts::PI;

use layerpot_geometry::{Foot, Side, Vec3};
use layerpot_kernels::Bell;
use layerpot_treecode::{Field, Order, Plan};
use rayon::prelude::*;

use super::state::Solution;
use super::vicinity::{Source, Vicinity};
use crate::error::{Error, agreed, check_overflow};
use crate::grid::Measures;
use crate::operator::charges;
use crate::settings::Progress;

/// A target within the cut-off of the surface.
#[derive(Clone, Copy)]
pub(super) struct Close {
    pub point: Vec3,
    pub foot: Foot,
    pub inside: bool,
    /// f at the foot, which is the closest point of the surface.
    pub density: f64,
}

impl Solution {
    /// ∇u at the quadrature points, from the side that was solved for, or from inside if both were.
    /// The first call computes it, for about half the cost of the solve.
    pub fn gradient(&self) -> Result<&[Vec3], Error> {
        self.gradient.get_or_try(|| self.find_gradient()).map(Vec::as_slice)
    }

    fn find_gradient(&self) -> Result<Vec<Vec3>, Error> {
        self.grid.settings().observer.notify(Progress::Potential)?;
        let (quadrature, inside) = (self.grid.quadrature(), self.side != Some(Side::Exterior));
        let close = |i: usize| {
            let (point, normal) = (quadrature.points()[i], quadrature.normals()[i]);
            Close { point, foot: Foot { point, normal }, inside, density: self.density[i] }
        };
        let plan = self.grid.plan(Order::Three)?;
        let mut values = vec![(0.0, Vec3::zeros()); self.grid.len()];
        plan.apply(
            Field,
            charges(quadrature, &self.density),
            |_, field| (0.0, field.into()),
            &mut values,
        );
        self.correct(&plan, &Vicinity::new(&self.grid, &self.density, 1.0), close, &mut values);
        let mut gradient: Vec<Vec3> = values.into_iter().map(|(_, gradient)| gradient).collect();
        gradient.iter_mut().zip(self.ambient_at_points()?).for_each(|(own, u)| *own += u.gradient);
        agreed(self.grid.ranks(), check_overflow(bytemuck::cast_slice(&gradient)))?;
        Ok(gradient)
    }

    /// Raises `values`, the shared sums at the plan's targets, to the scheme's order. The
    /// `vicinity` has the density.
    pub(super) fn correct(
        &self,
        plan: &Plan,
        vicinity: &Vicinity,
        close: impl Fn(usize) -> Close + Sync,
        values: &mut [(f64, Vec3)],
    ) {
        // The charge w f/4π of point j, and the three components of its dipole w n/4π.
        let strengths = |j: usize| {
            let Source { foot: Foot { normal, .. }, weight, value } = vicinity.source(j);
            [value, normal.x, normal.y, normal.z].map(|factor| weight * (0.25 / PI) * factor)
        };
        // The part of (Σ w n·K) n₀ + (Σ w n × K) × n₀ that comes from one component of n.
        let singular_part = |axis: usize, field: Vec3, normal: Vec3| {
            field[axis] * normal + Vec3::ith(axis, 1.0).cross(&field).cross(&normal)
        };
        let mut fields = vec![Vec3::zeros(); values.len()];
        for axis in 0..3 {
            plan.apply(Field, |j| [strengths(j)[1 + axis]], |_, field| field.into(), &mut fields);
            values.par_iter_mut().zip(&fields).enumerate().for_each(
                |(i, ((_, gradient), field))| {
                    let Close { foot, density, .. } = close(i);
                    *gradient -= density * singular_part(axis, *field, foot.normal);
                },
            );
        }
        let Measures { order, delta, .. } = self.grid.measures();
        let (neighbours, strengths) =
            (&vicinity.neighbours, vicinity.neighbours.arrange(strengths));
        values.par_iter_mut().enumerate().for_each(|(i, (u, gradient))| {
            let Close { point, foot, inside, density } = close(i);
            let bells = Bell::corrections(order, (point - foot.point).norm() / delta);
            let (potential, fields) = neighbours.potential_and_fields(point, bells, &strengths);
            let bracket: Vec3 =
                (0..3).map(|axis| singular_part(axis, fields[1 + axis], foot.normal)).sum();
            *u -= potential;
            *gradient += fields[0] - density * (bracket + f64::from(inside) * foot.normal);
        });
    }
}
