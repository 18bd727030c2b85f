//! u and ∇u at any point: which side it is on, and what is added to S f there.

use layerpot_base::{Collective, Ranks, Vec3};
use layerpot_geometry::{ASKEW, Component, LevelSet, Sample, Side};
use rayon::prelude::*;

use super::state::Solution;
use crate::diagnostics::{Error, Refusal, check_overflow};
use crate::grid::memory;
use crate::potential::Vicinity;
use crate::settings::Progress;

/// A close target is within one reach of a territory, the closest point of the surface within two, and
/// the points that give f there within three.
const HALO_REACHES: f64 = 3.0;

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
        let differ = ranks.any(lengths != [targets.len(); 3]);
        if differ { Err(Refusal::OtherTargets.into()) } else { Ok(()) }
    }
}

impl Solution {
    /// ∇u at the quadrature points, from the side that was solved for, or from inside if both were.
    /// The first call computes it, for about half the cost of the solve.
    pub fn gradient(&self) -> Result<&[Vec3], Error> {
        let find = || {
            self.grid.settings.observer.notify(Progress::Potential)?;
            let mut gradient = self.grid.layer.gradients(&self.density, self.holds_inside())?;
            let field = self.ambient_at_points()?;
            gradient.iter_mut().zip(field).for_each(|(own, u)| *own += u.gradient);
            self.ranks().agreed(check_overflow(bytemuck::cast_slice(&gradient))).map(|()| gradient)
        };
        self.gradient.get_or_try(find).map(Vec::as_slice)
    }

    /// u and ∇u at any targets: far from the surface, near it, or on it.
    ///
    /// With several ranks, all call it together. Each gives any targets, or none, and gets their
    /// values.
    pub fn evaluate(&self, targets: &[Vec3]) -> Result<Values, Error> {
        self.evaluate_with(targets, |points, vicinity| self.are_inside(points, vicinity))
    }

    /// Σ `weights`\[k\] u(`targets`\[k\]), where every rank is given all the targets.
    pub(crate) fn weighted_sum(&self, targets: &[Vec3], weights: &[f64]) -> Result<f64, Error> {
        let own = self.ranks().share(targets.len());
        let values = self.evaluate(&targets[own.clone()])?.potential;
        Ok(self.ranks().sum(weights[own].iter().zip(values).map(|(weight, u)| weight * u).sum()))
    }

    /// u and ∇u at targets that count as on the surface, whichever side of it they fall on.
    pub(super) fn evaluate_on_surface(&self, targets: &[Vec3]) -> Result<Values, Error> {
        self.evaluate_with(targets, |points, _| vec![self.holds_inside(); points.len()])
    }

    /// Whether values on the surface are those from inside.
    fn holds_inside(&self) -> bool {
        self.side != Some(Side::Exterior)
    }

    fn evaluate_with(
        &self,
        targets: &[Vec3],
        are_inside: impl Fn(&[Vec3], &Vicinity) -> Vec<bool>,
    ) -> Result<Values, Error> {
        let fault = targets.iter().position(|x| !x.iter().all(|c| c.is_finite()));
        let refusal = |index| Err(Error::from(Refusal::Target { index, point: targets[index] }));
        self.ranks().agreed(fault.map_or(Ok(()), refusal))?;
        let vicinity = Vicinity::for_targets(&self.grid.layer, &self.density, HALO_REACHES);
        let mut values = Values::default();
        values.potential.reserve_exact(targets.len());
        values.gradient.reserve_exact(targets.len());
        let mut batches = targets.chunks(memory::BATCH.max(self.density.len()));
        for _ in 0..self.ranks().most(batches.len()) {
            self.grid.settings.observer.notify(Progress::Potential)?;
            let find = |own: &[Vec3]| self.samples_at(own, &are_inside(own, &vicinity), &vicinity);
            let batch = batches.next().unwrap_or_default();
            for (u, inside) in vicinity.territories.at_owners(batch, find)? {
                values.potential.push(u.value);
                values.gradient.push(u.gradient);
                values.inside.push(inside);
            }
        }
        Ok(values)
    }

    /// u, ∇u and the side, at targets in this rank's territory.
    fn samples_at(
        &self,
        targets: &[Vec3],
        inside: &[bool],
        vicinity: &Vicinity,
    ) -> Result<Vec<(Sample, bool)>, Error> {
        let solved = self.solved_among(targets, inside, vicinity);
        let points: Vec<Vec3> = solved.iter().map(|&i| targets[i]).collect();
        let closest =
            |target, start| self.surface().parts().closest_point(target, start, self.grid.h());
        let of_layer = self.grid.layer.at(vicinity, &points, |k| inside[solved[k]], closest)?;
        let constants = self.constants_at(&points, || components_at(&points, vicinity));

        let unknown = Sample { value: f64::NAN, gradient: Vec3::repeat(f64::NAN) };
        let mut samples: Vec<_> = inside.iter().map(|&inside| (unknown, inside)).collect();
        let outcome = solved.into_iter().enumerate().try_for_each(|(k, i)| {
            let field = self.ambient.as_ref().map(|ambient| ambient.at_point(targets[i]));
            let field = field.transpose()?.unwrap_or_default();
            let value = of_layer[k].value + constants[k] + field.value;
            let gradient = of_layer[k].gradient + field.gradient;
            samples[i].0 = Sample { value, gradient };
            check_overflow(&[value, gradient.x, gradient.y, gradient.z])
        });
        self.ranks().agreed(outcome).map(|()| samples)
    }

    /// The indices of the targets at which u holds.
    fn solved_among(&self, targets: &[Vec3], inside: &[bool], vicinity: &Vicinity) -> Vec<usize> {
        let is_on_side =
            |&i: &usize| self.side.is_none_or(|side| inside[i] == (side == Side::Interior));
        let (mut solved, others): (Vec<usize>, Vec<usize>) =
            (0..targets.len()).partition(is_on_side);
        if !self.dielectrics.is_empty() {
            let components =
                components_at(&Vec::from_iter(others.iter().map(|&i| targets[i])), vicinity);
            let holds = |k: &usize| self.dielectrics.contains(&components[*k].body);
            solved.extend((0..others.len()).filter(holds).map(|k| others[k]));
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
        let (h, parts) = (self.grid.h(), self.surface().parts());
        let bounds = parts.bounds();
        if !bounds.grown(h).contains(point) {
            return Some(false);
        }
        let rounding = 16.0 * f64::EPSILON * point.amax().max(bounds.size().max());
        // The first-order distance means little far from the surface, where ∇φ may blow up. A point
        // of the column rule counts as on the surface, though it is a mean of points that are.
        let is_on_surface = |nearest: usize| {
            (vicinity.source(nearest).place.point - point).norm() <= rounding
                || parts.sample(point).distance().abs() <= rounding
        };
        if vicinity.neighbours.nearest(point, 2.0 * h).is_some_and(is_on_surface) {
            return Some(self.holds_inside());
        }
        // Where two bodies of a union abut, φ is zero between them. A nudge steps off that plane.
        parts.contains(point + rounding / 4.0 * ASKEW)
    }

    /// The constant of the region that holds each point of the solved side. It asks for their nearest
    /// `components` only if there are several constants.
    pub(super) fn constants_at(
        &self,
        points: &[Vec3],
        components: impl FnOnce() -> Vec<Component>,
    ) -> Vec<f64> {
        let side = self.side.unwrap_or(Side::Exterior);
        if self.constants.len() == usize::from(side == Side::Interior)
            || self.constants.iter().all(|c| *c == 0.0)
        {
            return vec![self.constants.first().copied().unwrap_or(0.0); points.len()];
        }
        let constant = |component: Component| {
            component.region(side).map_or(0.0, |k| self.constants[k as usize])
        };
        components().into_iter().map(constant).collect()
    }
}

/// The component that is nearest to each point.
pub(super) fn components_at(points: &[Vec3], vicinity: &Vicinity) -> Vec<Component> {
    vicinity.nearest(points).into_iter().map(|nearest| nearest.component).collect()
}
