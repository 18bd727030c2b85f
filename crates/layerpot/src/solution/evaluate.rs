//! u and ∇u at any point: which side it is on, and the sums that all targets share.

use layerpot_geometry::{ASKEW, LevelSet, Ranks, Side, Vec3, show};
use layerpot_treecode::{Field, Order, Potential};
use rayon::prelude::*;

use super::close::Close;
use super::interpolant::Interpolant;
use super::state::Solution;
use super::vicinity::{Nearest, Vicinity};
use crate::error::{Error, agreed, check_overflow};
use crate::grid::memory;
use crate::operator::{charges, unit_charge};
use crate::settings::Progress;

/// A close target is within one reach of a territory, its foot within two, and the points that give f
/// there within three.
const HALO_REACHES: f64 = 3.0;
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

impl Values {
    pub(super) fn check_targets(&self, targets: &[Vec3], ranks: &Ranks) -> Result<(), Error> {
        let lengths = [self.potential.len(), self.gradient.len(), self.inside.len()];
        let fault = || Error::Invalid("these are not the targets of these values".into());
        agreed(ranks, if lengths == [targets.len(); 3] { Ok(()) } else { Err(fault()) })
    }
}

impl Solution {
    /// u and ∇u at any targets: far from the surface, near it, or on it.
    ///
    /// With several ranks, all call it together. Each gives any targets, or none, and gets their
    /// values.
    pub fn evaluate(&self, targets: &[Vec3]) -> Result<Values, Error> {
        self.evaluate_with(targets, |points, vicinity| self.are_inside(points, vicinity))
    }

    /// The same at targets that count as on the surface, whichever side of it they fall on.
    pub(super) fn evaluate_on_surface(&self, targets: &[Vec3]) -> Result<Values, Error> {
        self.evaluate_with(targets, |points, _| {
            vec![self.side != Some(Side::Exterior); points.len()]
        })
    }

    fn evaluate_with(
        &self,
        targets: &[Vec3],
        are_inside: impl Fn(&[Vec3], &Vicinity) -> Vec<bool>,
    ) -> Result<Values, Error> {
        let ranks = self.grid.ranks();
        let fault = targets.iter().position(|x| !x.iter().all(|c| c.is_finite())).map(|index| {
            let cause = format!("target {index} (counting from 0) is {}", show(&targets[index]));
            Error::Invalid(format!("{cause}: every coordinate must be finite"))
        });
        agreed(ranks, fault.map_or(Ok(()), Err))?;
        let vicinity = Vicinity::new(&self.grid, &self.density, HALO_REACHES);
        let mut values = Values::default();
        values.potential.reserve_exact(targets.len());
        values.gradient.reserve_exact(targets.len());
        let mut batches = targets.chunks(memory::BATCH.max(self.grid.len()));
        for _ in 0..ranks.max(batches.len() as f64) as usize {
            self.grid.settings().observer.notify(Progress::Potential)?;
            let find = |own: &[Vec3]| self.rows_at(own, &are_inside(own, &vicinity), &vicinity);
            let batch = batches.next().unwrap_or_default();
            for [u, x, y, z, inside] in vicinity.territories.at_owners(batch, find)? {
                values.potential.push(u);
                values.gradient.push(Vec3::new(x, y, z));
                values.inside.push(inside > 0.0);
            }
        }
        Ok(values)
    }

    /// u, ∇u and the side, at targets in this rank's territory.
    fn rows_at(
        &self,
        targets: &[Vec3],
        inside: &[bool],
        vicinity: &Vicinity,
    ) -> Result<Vec<[f64; 5]>, Error> {
        let (quadrature, bounds) = (self.grid.quadrature(), self.surface().parts().bounds());
        let is_remote =
            |&i: &usize| (targets[i] - bounds.centre()).amax() > REMOTE * bounds.size().max();
        let (remote, summed): (Vec<usize>, Vec<usize>) =
            self.solved_among(targets, inside, vicinity).into_iter().partition(is_remote);
        let points: Vec<Vec3> = summed.iter().map(|&i| targets[i]).collect();
        let values = self.layer_at(&points, |at| inside[summed[at]], vicinity)?;

        let own = (0..self.grid.len()).map(|j| unit_charge(quadrature, j) * self.density[j]);
        let total = self.grid.ranks().sum(own.sum());
        let monopole = |&i: &usize| {
            let offset = targets[i] - bounds.centre();
            let (scale, direction) = (offset.amax(), offset / offset.amax());
            let u = -total / scale / direction.norm();
            (i, (u, direction * (-u / scale / direction.norm_squared())))
        };
        let row = |&is_inside: &bool| [f64::NAN, f64::NAN, f64::NAN, f64::NAN, is_inside.into()];
        let mut rows: Vec<[f64; 5]> = inside.iter().map(row).collect();
        let mut solved = summed.iter().copied().zip(values).chain(remote.iter().map(monopole));
        let outcome = solved.try_for_each(|(i, (u, gradient))| {
            let field = self.ambient.as_ref().map(|ambient| ambient.at_point(targets[i]));
            let field = field.transpose()?.unwrap_or_default();
            let (u, gradient) = (u + field.value, gradient + field.gradient);
            rows[i][..4].copy_from_slice(&[u, gradient.x, gradient.y, gradient.z]);
            check_overflow(&rows[i])
        });
        agreed(self.grid.ranks(), outcome).map(|()| rows)
    }

    /// S f plus its constant, and the gradient of that, at points where u holds.
    fn layer_at(
        &self,
        points: &[Vec3],
        is_inside: impl Fn(usize) -> bool + Sync,
        vicinity: &Vicinity,
    ) -> Result<Vec<(f64, Vec3)>, Error> {
        let (mut values, neighbours) = (self.shared_sums(points)?, &vicinity.neighbours);
        let (interpolant, measures) = (Interpolant::new(vicinity), self.measures());
        let locate = |(at, &point): (usize, &Vec3)| {
            let nearest = neighbours.nearest(point, neighbours.cutoff() - measures.delta / 2.0)?;
            let foot =
                self.surface().parts().foot_under(point, vicinity.source(nearest).foot, measures.h);
            let (inside, density) = (is_inside(at), interpolant.at(foot.point, neighbours));
            Some((at, Close { point, foot, inside, density }))
        };
        let (places, close): (Vec<usize>, Vec<Close>) =
            points.par_iter().enumerate().filter_map(locate).unzip();
        drop(interpolant);
        if self.grid.ranks().any(!close.is_empty()) {
            let points: Vec<Vec3> = close.iter().map(|target| target.point).collect();
            let mut corrected: Vec<_> = places.iter().map(|&at| values[at]).collect();
            let plan = self.grid.plan_at(Order::Three, Some(&points))?;
            self.correct(&plan, vicinity, |i| close[i], &mut corrected);
            places.into_iter().zip(corrected).for_each(|(at, value)| values[at] = value);
        }
        let constants = self.constants_at(points, || vicinity.nearest(points));
        values.iter_mut().zip(constants).for_each(|((u, _), constant)| *u += constant);
        Ok(values)
    }

    /// S f and its gradient, with the smoothing of order 3.
    fn shared_sums(&self, points: &[Vec3]) -> Result<Vec<(f64, Vec3)>, Error> {
        let (mut potentials, mut values) =
            (vec![0.0; points.len()], vec![Default::default(); points.len()]);
        if self.grid.ranks().any(!points.is_empty()) {
            let (plan, charges) = (
                self.grid.plan_at(Order::Three, Some(points))?,
                charges(self.grid.quadrature(), &self.density),
            );
            plan.apply(Potential::Whole, &charges, |_, [sum]| -sum, &mut potentials);
            plan.apply(Field, &charges, |i, field| (potentials[i], field.into()), &mut values);
        }
        Ok(values)
    }

    /// The indices of the targets at which u holds.
    fn solved_among(&self, targets: &[Vec3], inside: &[bool], vicinity: &Vicinity) -> Vec<usize> {
        let is_on_side =
            |&i: &usize| self.side.is_none_or(|side| inside[i] == (side == Side::Interior));
        let (mut solved, others): (Vec<usize>, Vec<usize>) =
            (0..targets.len()).partition(is_on_side);
        if !self.dielectrics.is_empty() {
            let nearest = vicinity.nearest(&others.iter().map(|&i| targets[i]).collect::<Vec<_>>());
            let within = others.into_iter().zip(nearest);
            solved.extend(
                within.filter(|(_, at)| self.dielectrics.contains(&at.regions.0)).map(|(i, _)| i),
            );
        }
        solved
    }

    fn are_inside(&self, points: &[Vec3], vicinity: &Vicinity) -> Vec<bool> {
        let known: Vec<Option<bool>> =
            points.par_iter().map(|x| self.is_inside(*x, vicinity)).collect();
        let unknown = points.iter().zip(&known).filter(|(_, known)| known.is_none());
        let mut nearest =
            vicinity.nearest(&unknown.map(|(x, _)| *x).collect::<Vec<_>>()).into_iter();
        let mut is_behind = || nearest.next().is_some_and(|nearest| nearest.is_behind);
        known.into_iter().map(|known| known.unwrap_or_else(&mut is_behind)).collect()
    }

    /// There is no answer where the level set is not a number.
    fn is_inside(&self, point: Vec3, vicinity: &Vicinity) -> Option<bool> {
        let (h, parts) = (self.measures().h, self.surface().parts());
        let bounds = parts.bounds();
        if !bounds.grown(h).contains(point) {
            return Some(false);
        }
        let rounding = 16.0 * f64::EPSILON * point.amax().max(bounds.size().max());
        // The first-order distance means little far from the surface, where ∇φ may blow up. A point
        // of the column rule counts as on the surface, though it is a mean of points that are.
        let is_on_surface = |nearest: usize| {
            (vicinity.source(nearest).foot.point - point).norm() <= rounding
                || parts.sample(point).distance().abs() <= rounding
        };
        if vicinity.neighbours.nearest(point, 2.0 * h).is_some_and(is_on_surface) {
            return Some(self.side != Some(Side::Exterior));
        }
        // Where two bodies of a union abut, φ is zero between them. A nudge steps off that plane.
        parts.contains(point + rounding / 4.0 * ASKEW)
    }

    /// The constant of the region that holds each point of the solved side. It asks for their `nearest`
    /// points only if there are several constants.
    pub(super) fn constants_at(
        &self,
        points: &[Vec3],
        nearest: impl FnOnce() -> Vec<Nearest>,
    ) -> Vec<f64> {
        let is_interior = self.side == Some(Side::Interior);
        if self.constants.len() == usize::from(is_interior)
            || self.constants.iter().all(|c| *c == 0.0)
        {
            return vec![self.constants.first().copied().unwrap_or(0.0); points.len()];
        }
        let constant = |Nearest { regions: (body, cavity), .. }| {
            let region = if is_interior { Some(body) } else { cavity };
            region.map_or(0.0, |k| self.constants[k as usize])
        };
        nearest().into_iter().map(constant).collect()
    }
}
