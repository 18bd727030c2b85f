//! u and ∇u at targets on the surface or close to it.
//!
//! All targets share fast sums with the smoothing of order 3. A close one then adds a bell of its
//! own, and takes the singular part out of its gradient with the sums of the normal.

use layerpot_geometry::Foot;
use layerpot_kernels::Bell;
use layerpot_treecode::{Field, Neighbours, Plan};
use rayon::prelude::*;

use crate::discretisation::Discretisation;
use crate::layer::{charges, unit_charge};
use crate::operator::check_overflow;
use crate::{Error, Measures, Order, Progress, Side, Solution, Vec3, share};

/// A target within the cut-off of the surface.
#[derive(Clone, Copy)]
pub(crate) struct Close {
    pub point: Vec3,
    pub foot: Foot,
    pub inside: bool,
    /// f at the foot.
    pub density: f64,
}

impl Solution {
    /// ∇u at the quadrature points, from the side that was solved for, or from inside if both were.
    /// The first call computes it, for about half the cost of the solve.
    pub fn gradient(&self) -> Result<&[Vec3], Error> {
        self.gradient.get_or_try(|| self.find_gradient()).map(Vec::as_slice)
    }

    fn find_gradient(&self) -> Result<Vec<Vec3>, Error> {
        self.grid.settings.observer.notify(Progress::Potential)?;
        let (rule, inside) = (&self.grid.rule, self.side != Some(Side::Exterior));
        let close = |i: usize| {
            let (point, normal) = (rule.points()[i], rule.normals()[i]);
            Close { point, foot: Foot { point, normal }, inside, density: self.density[i] }
        };
        let plan = self.grid.plan(Order::Three)?;
        let mut values = vec![(0.0, Vec3::zeros()); self.grid.len()];
        plan.apply(
            Field,
            charges(rule, &self.density),
            |_, field| (0.0, field.into()),
            &mut values,
        );
        let Discretisation { measures, tolerances, settings, .. } = &*self.grid;
        let reach = Neighbours::reach(tolerances.sum) * measures.delta;
        let (beyond, theirs) =
            share::halo(rule.points(), |j| self.strengths(j), reach, &settings.ranks);
        let neighbours = Neighbours::new(
            &[rule.points(), &beyond].concat(),
            measures.delta,
            tolerances.sum,
            settings.sum.simd,
        );
        self.correct(&plan, &neighbours, &theirs, close, &mut values);
        let gradient: Vec<Vec3> = values.into_iter().map(|(_, gradient)| gradient).collect();
        gradient.iter().try_for_each(|gradient| check_overflow(gradient.as_slice()))?;
        Ok(gradient)
    }

    /// w f and w n, over 4π.
    fn strengths(&self, j: usize) -> [f64; 4] {
        let normal = self.grid.rule.normals()[j];
        [self.density[j], normal.x, normal.y, normal.z]
            .map(|value| unit_charge(&self.grid.rule, j) * value)
    }

    /// Takes the shared sums at the plan's targets to the scheme's order. `halo` has the strengths
    /// of any `neighbours` that belong to other ranks.
    pub(crate) fn correct(
        &self,
        plan: &Plan,
        neighbours: &Neighbours,
        halo: &[[f64; 4]],
        close: impl Fn(usize) -> Close + Sync,
        values: &mut [(f64, Vec3)],
    ) {
        // The part of (Σ w n·K) n₀ + (Σ w n × K) × n₀ that comes from one component of n.
        let singular_part = |axis: usize, field: Vec3, normal: Vec3| {
            field[axis] * normal + Vec3::ith(axis, 1.0).cross(&field).cross(&normal)
        };
        let mut fields = vec![Vec3::zeros(); values.len()];
        for axis in 0..3 {
            plan.apply(
                Field,
                |j| [self.strengths(j)[1 + axis]],
                |_, field| field.into(),
                &mut fields,
            );
            values.par_iter_mut().zip(&fields).enumerate().for_each(
                |(i, ((_, gradient), field))| {
                    let Close { foot, density, .. } = close(i);
                    *gradient -= density * singular_part(axis, *field, foot.normal);
                },
            );
        }
        let Measures { order, delta, .. } = self.grid.measures;
        let strengths = neighbours.arrange(|j| {
            j.checked_sub(self.grid.len()).map_or_else(|| self.strengths(j), |k| halo[k])
        });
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
