//! u and ∇u at any point: which side it is on, and the sums that all targets share.

use layerpot_geometry::{ASKEW, LevelSet, Side, Vec3, show};
use layerpot_treecode::{Field, Neighbours, Order, Potential};
use rayon::prelude::*;

use super::close::Close;
use super::interpolant::Interpolant;
use super::state::Solution;
use crate::error::{Error, check_overflow};
use crate::grid::memory;
use crate::operator::{charges, unit_charge};
use crate::settings::Progress;

/// From further away than this many times its size, a body is a point charge to rounding error.
const REMOTE: f64 = 1e13;

/// u and ∇u at some targets, in their order. On the side that was not solved for they are NaN, except
/// within a dielectric.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Values {
    /// u.
    pub potential: Vec<f64>,
    /// ∇u.
    pub gradient: Vec<Vec3>,
    /// Whether each target is in the body. One within rounding of the surface is on the solved side.
    pub inside: Vec<bool>,
}

impl Solution {
    /// u and ∇u at any targets: far from the surface, near it, or on it.
    pub fn evaluate(&self, targets: &[Vec3]) -> Result<Values, Error> {
        self.evaluate_with(targets, |point, neighbours| self.is_inside(point, neighbours))
    }

    /// The same at targets that count as on the surface, whichever side of it they fall on.
    pub(super) fn evaluate_on_surface(&self, targets: &[Vec3]) -> Result<Values, Error> {
        self.evaluate_with(targets, |_, _| self.side != Some(Side::Exterior))
    }

    fn evaluate_with(
        &self,
        targets: &[Vec3],
        is_inside: impl Fn(Vec3, &Neighbours) -> bool + Sync,
    ) -> Result<Values, Error> {
        self.grid.settings().check_alone("finding values at targets")?;
        if let Some(index) = targets.iter().position(|x| !x.iter().all(|c| c.is_finite())) {
            let cause = format!("target {index} (counting from 0) is {}", show(&targets[index]));
            return Err(Error::Invalid(format!("{cause}: every coordinate must be finite")));
        }
        let (mut values, neighbours) = (Values::default(), self.grid.neighbours());
        values.potential.reserve_exact(targets.len());
        values.gradient.reserve_exact(targets.len());
        for batch in targets.chunks(memory::BATCH.max(self.grid.len())) {
            self.grid.settings().observer.notify(Progress::Potential)?;
            let inside: Vec<bool> = batch.par_iter().map(|x| is_inside(*x, &neighbours)).collect();
            self.evaluate_batch(batch, &inside, &neighbours, &mut values)?;
        }
        Ok(values)
    }

    fn evaluate_batch(
        &self,
        targets: &[Vec3],
        inside: &[bool],
        neighbours: &Neighbours,
        out: &mut Values,
    ) -> Result<(), Error> {
        let (quadrature, parts) = (self.grid.quadrature(), self.grid.surface().parts());
        let bounds = parts.bounds();
        let is_solved = |&i: &usize| self.holds_at(targets[i], inside[i], neighbours);
        let is_remote =
            |&i: &usize| (targets[i] - bounds.centre()).amax() > REMOTE * bounds.size().max();
        let (remote, summed): (Vec<usize>, Vec<usize>) =
            (0..targets.len()).filter(is_solved).partition(is_remote);
        let points: Vec<Vec3> = summed.iter().map(|&i| targets[i]).collect();
        let mut values = self.shared_sums(&points)?;

        let interpolant =
            Interpolant::new(self.measures(), quadrature.weights(), neighbours, &self.density);
        let locate = |(at, &point): (usize, &Vec3)| {
            let nearest = neighbours
                .nearest(point, neighbours.cutoff() - self.grid.measures().delta / 2.0)?;
            let foot = parts.foot_under(point, quadrature.foot(nearest), quadrature.h());
            let (inside, density) = (inside[summed[at]], interpolant.at(foot.point));
            Some((at, Close { point, foot, inside, density }))
        };
        let (places, close): (Vec<usize>, Vec<Close>) =
            points.par_iter().enumerate().filter_map(locate).unzip();
        if !close.is_empty() {
            let points: Vec<Vec3> = close.iter().map(|target| target.point).collect();
            let mut corrected: Vec<_> = places.iter().map(|&at| values[at]).collect();
            let plan = self.grid.plan_at(Order::Three, &points)?;
            self.correct(&plan, neighbours, &[], |i| close[i], &mut corrected);
            places.into_iter().zip(corrected).for_each(|(at, value)| values[at] = value);
        }
        values
            .par_iter_mut()
            .zip(&points)
            .for_each(|((u, _), x)| *u += self.constant_at(*x, Some(neighbours)));

        let total: f64 =
            (0..self.grid.len()).map(|j| unit_charge(quadrature, j) * self.density[j]).sum();
        let monopole = |&i: &usize| {
            let offset = targets[i] - bounds.centre();
            let (scale, direction) = (offset.amax(), offset / offset.amax());
            let u = -total / scale / direction.norm();
            (i, (u, direction * (-u / scale / direction.norm_squared())))
        };
        let first = out.potential.len();
        out.potential.resize(first + targets.len(), f64::NAN);
        out.gradient.resize(first + targets.len(), Vec3::repeat(f64::NAN));
        let solved: Vec<Vec3> = summed.iter().chain(&remote).map(|&i| targets[i]).collect();
        let ambient = self.ambient.as_ref().map(|u| u.at(&solved)).transpose()?;
        let mut ambient = ambient.into_iter().flatten();
        for (i, (u, gradient)) in
            summed.iter().copied().zip(values).chain(remote.iter().map(monopole))
        {
            let field = ambient.next().unwrap_or_default();
            let (u, gradient) = (u + field.value, gradient + field.gradient);
            check_overflow(&[u, gradient.sum()])?;
            (out.potential[first + i], out.gradient[first + i]) = (u, gradient);
        }
        out.inside.extend(inside);
        Ok(())
    }

    /// S f and its gradient, with the smoothing of order 3.
    fn shared_sums(&self, points: &[Vec3]) -> Result<Vec<(f64, Vec3)>, Error> {
        let (mut potentials, mut values) =
            (vec![0.0; points.len()], vec![Default::default(); points.len()]);
        if !points.is_empty() {
            let (plan, charges) = (
                self.grid.plan_at(Order::Three, points)?,
                charges(self.grid.quadrature(), &self.density),
            );
            plan.apply(Potential::Whole, &charges, |_, [sum]| -sum, &mut potentials);
            plan.apply(Field, &charges, |i, field| (potentials[i], field.into()), &mut values);
        }
        Ok(values)
    }

    /// Whether u holds at a point that is `inside` a body or not.
    fn holds_at(&self, point: Vec3, inside: bool, neighbours: &Neighbours) -> bool {
        let is_dielectric = |i: usize| self.dielectrics.contains(&(self.grid.body(i) as u32));
        self.side.is_none_or(|side| inside == (side == Side::Interior))
            || (!self.dielectrics.is_empty()
                && neighbours.nearest(point, f64::INFINITY).is_some_and(is_dielectric))
    }

    fn is_inside(&self, point: Vec3, neighbours: &Neighbours) -> bool {
        let (quadrature, parts) = (self.grid.quadrature(), self.grid.surface().parts());
        let bounds = parts.bounds();
        if !bounds.grown(quadrature.h()).contains(point) {
            return false;
        }
        let rounding = 16.0 * f64::EPSILON * point.amax().max(bounds.size().max());
        // The first-order distance means little far from the surface, where ∇φ may blow up. A point
        // of the column rule counts as on the surface, though it is a mean of points that are.
        let is_on_surface = |nearest: usize| {
            (quadrature.points()[nearest] - point).norm() <= rounding
                || parts.sample(point).distance().abs() <= rounding
        };
        if neighbours.nearest(point, 2.0 * quadrature.h()).is_some_and(is_on_surface) {
            return self.side != Some(Side::Exterior);
        }
        let is_behind =
            |i: usize| (point - quadrature.points()[i]).dot(&quadrature.normals()[i]) < 0.0;
        // Where two bodies of a union abut, φ is zero between them. A nudge steps off that plane.
        let nudged = point + rounding / 4.0 * ASKEW;
        (parts.contains(nudged))
            .unwrap_or_else(|| neighbours.nearest(point, f64::INFINITY).is_some_and(is_behind))
    }

    /// Whether the constant depends on the region that a point is in.
    pub(super) fn has_several_constants(&self) -> bool {
        self.constants.len() > usize::from(self.side == Some(Side::Interior))
    }

    /// The constant of the region that holds a point of the solved side. It needs the `neighbours`
    /// only if there are several.
    pub(super) fn constant_at(&self, point: Vec3, neighbours: Option<&Neighbours>) -> f64 {
        let (Some(side), Some(&first)) = (self.side, self.constants.first()) else { return 0.0 };
        let Some(neighbours) = neighbours.filter(|_| self.has_several_constants()) else {
            return first;
        };
        let nearest = neighbours.nearest(point, f64::INFINITY);
        let region = nearest.and_then(|i| self.grid.regions().at(i, side));
        region.map_or(0.0, |k| self.constants[k as usize])
    }
}
