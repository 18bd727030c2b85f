//! The points around this rank's territory: its own, and then a halo of those of other ranks.

use std::borrow::Cow;

use layerpot_base::{Territories, Vec3};
use layerpot_geometry::{Component, SurfacePoint};
use layerpot_treecode::Neighbours;
use serde::{Deserialize, Serialize};

use super::layer::SingleLayer;
use super::near::{Crowded, Surroundings};
use crate::points::PointSet;

/// One point, with a value there.
#[derive(Clone, Copy, Deserialize, Serialize)]
pub(crate) struct Source {
    pub place: SurfacePoint,
    pub(super) weight: f64,
    pub(super) value: f64,
    component: usize,
}

impl Source {
    fn new(points: &PointSet, values: &[f64], j: usize) -> Self {
        let (weight, component) = (points.weights()[j], points.regions.number(j));
        Self { place: points.place(j), weight, value: values[j], component }
    }
}

/// What the nearest point of the surface says of a target.
#[derive(Default)]
pub(crate) struct Nearest {
    pub component: Component,
    pub is_behind: bool,
}

pub(crate) struct Vicinity<'a> {
    pub(super) points: &'a PointSet,
    pub(super) values: &'a [f64],
    pub territories: Territories,
    pub neighbours: Neighbours,
    halo: Vec<Source>,
    /// The same points for the near correction, with their values, if the layer has one.
    near: Option<(Surroundings, Cow<'a, [f64]>)>,
}

impl<'a> Vicinity<'a> {
    /// With `values` at the points, and a halo that is so many times as wide as a bell reaches.
    pub fn new(layer: &'a SingleLayer, values: &'a [f64], reaches: f64) -> Self {
        let (points, tolerance) = (&*layer.points, layer.summation.tolerance);
        let (territories, mut all) = (points.territories(), Cow::from(points.positions()));
        let reach = reaches * Neighbours::reach(tolerance) * points.delta;
        let halo = territories.halo(&all, reach, |j| Source::new(points, values, j));
        halo.iter().for_each(|source| all.to_mut().push(source.place.point));
        let neighbours =
            Neighbours::new(&all, points.delta, tolerance, layer.summation.options.simd);
        Self { points, values, territories, neighbours, halo, near: None }
    }

    /// The same, for sums at targets.
    pub fn for_targets(layer: &'a SingleLayer, values: &'a [f64], reaches: f64) -> Self {
        let near = Surroundings::new(layer, reaches * Neighbours::reach(layer.summation.tolerance));
        let near = near.map(|near| (near.spread(values), near)).map(|(all, near)| (near, all));
        Self { near, ..Self::new(layer, values, reaches) }
    }

    /// The point that is `closest` to a target, if it needs the near correction, with the values at its
    /// neighbours.
    pub(super) fn crowded(
        &self,
        target: Vec3,
        closest: SurfacePoint,
    ) -> Option<(Crowded<'_>, &[f64])> {
        let (near, values) = self.near.as_ref()?;
        Some((near.at_target(target, closest, self.neighbours.cutoff())?, values))
    }

    /// The normal at point j if it is on a closed body, and else zero.
    pub(super) fn closed_normal(&self, j: usize) -> Vec3 {
        let Source { place, component, .. } = self.source(j);
        let is_sheet = self.points.regions.components()[component].is_sheet;
        if is_sheet { Vec3::zeros() } else { place.normal }
    }

    pub(super) fn len(&self) -> usize {
        self.points.len() + self.halo.len()
    }

    /// Point j of the neighbours.
    pub fn source(&self, j: usize) -> Source {
        let in_halo = j.checked_sub(self.points.len());
        in_halo.map_or_else(|| Source::new(self.points, self.values, j), |k| self.halo[k])
    }

    /// For each target, the nearest point on any rank. All ranks must call it together.
    pub fn nearest(&self, targets: &[Vec3]) -> Vec<Nearest> {
        let find = |target: Vec3, limit: f64| {
            let Source { place, component, .. } =
                self.source(self.neighbours.nearest(target, limit)?);
            let offset = target - place.point;
            Some((offset.norm(), (component, offset.dot(&place.normal) < 0.0)))
        };
        let components = self.points.regions.components();
        let nearest = |(component, is_behind): (usize, _)| Nearest {
            component: components[component],
            is_behind,
        };
        let found = self.territories.nearest(targets, find).into_iter();
        found.map(|found| found.map(nearest).unwrap_or_default()).collect()
    }
}
