//! The data of a problem at some points of its surface.

use layerpot_base::Collective;
use layerpot_geometry::{Sample, Vec3};
use rayon::prelude::*;

use super::conditions::Condition;
use super::problem::Laplace;
use super::scan::Scan;
use crate::diagnostics::Error;
use crate::operator::Equations;
use crate::points::{PointSet, check_values};
use crate::solution::Load;

/// Data that agrees with the ambient field to this share of their size is that field, but for rounding.
const SAME: f64 = 64.0 * f64::EPSILON;

pub(super) struct Sampled {
    /// The right-hand side of each point's condition.
    pub values: Vec<f64>,
    /// Robin's α at each point, or nothing if no condition has one.
    pub alpha: Vec<f64>,
}

impl Laplace {
    /// The index of the condition that holds at a point of the surface.
    pub(super) fn condition_at(&self, point: Vec3) -> usize {
        if self.conditions.len() == 1 { 0 } else { self.surface.parts().nearest(point).0 }
    }

    /// The index of the condition that holds on each body of some points.
    pub(super) fn owners(&self, points: &PointSet) -> Vec<usize> {
        if self.conditions.len() == 1 {
            return vec![0; points.bodies().count()];
        }
        let places = points.places_of(&points.bodies());
        places.iter().map(|place| self.condition_at(place.point)).collect()
    }

    /// Its equations and its right-hand side on some points.
    pub(super) fn stated_on(&self, points: &PointSet) -> Result<(Equations, Load), Error> {
        let owners = self.owners(points);
        let sampled = self.sample(points.positions(), points.normals(), |i| owners[points.body(i)]);
        let Sampled { values, alpha } = points.ranks.agreed(sampled)?;
        let conditions = owners.iter().map(|&k| &self.conditions[k]);
        let charge = |own: &Condition| if let Condition::Charge(q) = own { *q } else { 0.0 };
        let (kinds, charges) = conditions.map(|own| (own.kind(), charge(own))).unzip();
        let load = Load { values, charges, ambient: self.ambient.clone() };
        Ok((Equations::new(points, self.side, kinds, alpha), load))
    }

    /// The data at some points, where `condition`(i) is the index of the one at point i.
    pub(super) fn sample(
        &self,
        points: &[Vec3],
        normals: &[Vec3],
        condition: impl Fn(usize) -> usize + Sync,
    ) -> Result<Sampled, Error> {
        if let [only] = &self.conditions[..] {
            return self.sample_one(only, points, normals);
        }
        let mut members = vec![Vec::new(); self.conditions.len()];
        let owners: Vec<usize> = (0..points.len()).into_par_iter().map(&condition).collect();
        owners.into_iter().enumerate().for_each(|(i, owner)| members[owner].push(i));
        let alphas = if self.has_alpha() { points.len() } else { 0 };
        let mut all = Sampled { values: vec![0.0; points.len()], alpha: vec![0.0; alphas] };
        for (own, members) in self.conditions.iter().zip(members).filter(|(_, m)| !m.is_empty()) {
            let [points, normals] =
                [points, normals].map(|all| members.iter().map(|&i| all[i]).collect::<Vec<_>>());
            let Sampled { values, alpha } = self.sample_one(own, &points, &normals)?;
            members.iter().zip(values).for_each(|(&i, value)| all.values[i] = value);
            members.iter().zip(alpha).for_each(|(&i, alpha)| all.alpha[i] = alpha);
        }
        Ok(all)
    }

    /// The data at some points, scaled as the rows scale it, so that each value is like a flux.
    pub(super) fn as_fluxes(&self, points: &[Vec3], normals: &[Vec3]) -> Result<Sampled, Error> {
        let radius = self.surface.survey()?.radius();
        let owner = |i: usize| self.condition_at(points[i]);
        let mut sampled = self.sample(points, normals, owner)?;
        for (i, value) in sampled.values.iter_mut().enumerate() {
            let alpha = sampled.alpha.get(i).copied().unwrap_or(0.0);
            *value /= self.conditions[owner(i)].kind().data_over_flux(alpha, radius);
        }
        Ok(sampled)
    }

    /// The scans of those scaled right-hand sides, and of Robin's α.
    pub(super) fn scans(&self) -> Result<&[Scan; 2], Error> {
        let radius = self.surface.survey()?.radius();
        // A change in α matters most where the condition is half-way between a flux and a value.
        let angles = |points: &[Vec3], normals: &[Vec3]| {
            Ok(self.as_fluxes(points, normals)?.alpha.iter().map(|a| (radius * a).atan()).collect())
        };
        self.scans.get_or_try(|| {
            let of_alpha = self.has_alpha().then(|| Scan::new(&self.surface, &angles));
            let of_values = Scan::new(&self.surface, &|x, n| Ok(self.as_fluxes(x, n)?.values))?;
            Ok([of_values, of_alpha.transpose()?.unwrap_or_default()])
        })
    }

    fn sample_one(
        &self,
        condition: &Condition,
        points: &[Vec3],
        normals: &[Vec3],
    ) -> Result<Sampled, Error> {
        let alpha = condition.alpha().map(|alpha| alpha.at(points, normals)).transpose()?;
        let alpha = alpha.flatten().unwrap_or_default();
        let left_side = |i: usize, u: Sample| {
            condition.kind().left_side(u, normals[i], alpha.get(i).copied().unwrap_or(0.0))
        };
        let given = condition.given().map(|data| data.at(points, normals)).transpose()?;
        let mut values = match (given, &self.exact) {
            (Some(Some(values)), _) => values,
            (Some(None), Some(exact)) => {
                points.par_iter().enumerate().map(|(i, x)| left_side(i, (exact.u)(*x))).collect()
            }
            _ => vec![0.0; points.len()],
        };
        if let Some(ambient) = &self.ambient {
            let field = ambient.at(points)?.into_iter().enumerate();
            let field: Vec<f64> = field.map(|(i, u)| left_side(i, u)).collect();
            let rounding = SAME * field.iter().fold(0.0, |largest, u| u.abs().max(largest));
            for (value, field) in values.iter_mut().zip(field) {
                *value = if (*value - field).abs() <= rounding { 0.0 } else { *value - field };
            }
        }
        check_values(points, &values).map(|()| Sampled { values, alpha })
    }
}
