//! The search for the sources around a target, which passes quickly over plain stretches of surface.

use std::borrow::Cow;
use std::sync::Arc;

use layerpot_base::{Aabb, Collective, Territories, Vec3};
use layerpot_treecode::Neighbours;
use rayon::prelude::*;

use super::pair::{ALIKE, Pair, Site};
use super::profile::{Profiles, REACH};
use crate::points::PointSet;
use crate::potential::layer::SingleLayer;

/// What some points have in common.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    pub bounds: Aabb,
    pub normals: Aabb,
    /// Their body, if they are all on one that is closed.
    pub body: Option<u32>,
}

impl Summary {
    fn of(sites: &[Site]) -> Self {
        let body = sites.first().map(|site| site.body);
        Self {
            bounds: Aabb::enclosing(sites.iter().map(|site| site.place.point)),
            normals: Aabb::enclosing(sites.iter().map(|site| site.place.normal)),
            body: body.filter(|&body| sites.iter().all(|site| site.body == body && !site.is_sheet)),
        }
    }

    /// Whether all pairs of points from the two are sure to be on one side of a closed body.
    fn is_on_one_side_with(&self, other: &Self) -> bool {
        let (a, b) = (&self.normals, &other.normals);
        let products = [(a.min, b.min), (a.min, b.max), (a.max, b.min), (a.max, b.max)];
        let [p, q, r, s] = products.map(|(x, y)| x.component_mul(&y));
        self.body.is_some() && self.body == other.body && p.inf(&q).inf(&r).inf(&s).sum() > -ALIKE
    }
}

/// Which neighbours of the points are wanted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    All,
    /// Those that are not on one side with the point.
    Others,
}

/// The points of a layer, and then those of other ranks that are within some reach.
pub(in crate::potential) struct Surroundings {
    pub(super) points: Arc<PointSet>,
    pub territories: Territories,
    reach: f64,
    /// Each point of the halo, with its weight.
    halo: Vec<(Site, f64)>,
    neighbours: Neighbours,
    leaves: Vec<Summary>,
}

impl Surroundings {
    /// For targets that look so many δ around them. There are none for a layer with no correction.
    pub fn new<P>(layer: &SingleLayer<P>, reach: f64) -> Option<Self> {
        let (points, summation) = (layer.points.clone(), layer.summation);
        if !summation.corrects_near {
            return None;
        }
        let (territories, reach) = (points.territories(), reach * points.delta);
        let mut all = Cow::from(points.positions());
        let halo = territories.halo(&all, reach, |j| (Site::of(&points, j), points.weights()[j]));
        halo.iter().for_each(|(site, _)| all.to_mut().push(site.place.point));
        let neighbours =
            Neighbours::new(&all, points.delta, summation.tolerance, summation.options.simd);
        let mut own = Self { points, territories, reach, halo, neighbours, leaves: Vec::new() };
        let summary =
            |leaf| Summary::of(&Vec::from_iter(own.members(leaf).map(|(_, site, _)| site)));
        own.leaves = (0..own.neighbours.leaf_limit()).into_par_iter().map(summary).collect();
        Some(own)
    }

    /// For the layer's own points.
    pub(super) fn of_points<P>(layer: &SingleLayer<P>) -> Option<Self> {
        Self::new(layer, REACH)
    }

    pub(super) fn profiles(&self) -> &'static Profiles {
        Profiles::of(self.points.order)
    }

    /// `values` at the points, followed by those of the halo. All ranks must call it together.
    pub fn spread<'a>(&self, values: &'a [f64]) -> Cow<'a, [f64]> {
        let halo = self.territories.halo(self.points.positions(), self.reach, |j| values[j]);
        if halo.is_empty() { values.into() } else { [values, &halo].concat().into() }
    }

    /// Source `j`, with its weight.
    pub(super) fn source(&self, j: usize) -> (Site, f64) {
        match j.checked_sub(self.points.len()) {
            Some(k) => self.halo[k],
            None => (Site::of(&self.points, j), self.points.weights()[j]),
        }
    }

    fn members(&self, leaf: usize) -> impl Iterator<Item = (u32, Site, f64)> {
        self.neighbours
            .members(leaf)
            .map(|j| (j, self.source(j)))
            .map(|(j, (site, w))| (j as u32, site, w))
    }

    /// The sources within a `distance` of some bounds.
    pub(super) fn sources_near(&self, bounds: Aabb, distance: f64) -> Vec<(u32, Site, f64)> {
        let is_near = |point| bounds.gap(&Aabb::around(point, Vec3::zeros())) < distance;
        let leaves = self.neighbours.leaves_near(bounds, distance);
        leaves
            .flat_map(|leaf| self.members(leaf))
            .filter(|(_, site, _)| is_near(site.place.point))
            .collect()
    }

    /// Whether some targets are sure to have only one side of a closed body within a `distance`. If they
    /// name no body, any one will do.
    pub(super) fn is_plain(&self, mut targets: Summary, distance: f64) -> bool {
        self.neighbours.leaves_near(targets.bounds, distance).all(|leaf| {
            targets.body = targets.body.or(self.leaves[leaf].body);
            targets.is_on_one_side_with(&self.leaves[leaf])
        })
    }

    /// The leaves whose points may have any `wanted` neighbours.
    fn leaves_with(&self, wanted: Wanted) -> impl ParallelIterator<Item = usize> {
        (0..self.leaves.len()).into_par_iter().filter(move |&leaf| {
            self.neighbours.members(leaf).any(|i| i < self.points.len())
                && (wanted == Wanted::All
                    || !self.is_plain(self.leaves[leaf], REACH * self.points.delta))
        })
    }

    /// Whether any point of any rank may have neighbours that are not on its own side.
    pub(super) fn has_others(&self) -> bool {
        self.points.ranks.any(self.leaves_with(Wanted::Others).any(|_| true))
    }

    /// `row`(i, its `wanted` neighbours) for each point i that has any, in order.
    pub(super) fn rows<T: Send>(
        &self,
        wanted: Wanted,
        row: impl Fn(usize, &[Pair]) -> T + Sync,
    ) -> Vec<(u32, T)> {
        let mut rows: Vec<(u32, T)> = self
            .leaves_with(wanted)
            .flat_map_iter(|leaf| self.rows_in(leaf, wanted, &row))
            .collect();
        rows.par_sort_unstable_by_key(|(i, _)| *i);
        rows
    }

    /// About how many neighbours on other sides this rank's points have, from one leaf in `stride`.
    pub(super) fn count_others(&self, stride: usize) -> usize {
        let sample = self.leaves_with(Wanted::Others).filter(|leaf| leaf % stride == 0);
        let counts =
            sample.flat_map_iter(|leaf| self.rows_in(leaf, Wanted::Others, |_, pairs| pairs.len()));
        stride * counts.map(|(_, count)| count).sum::<usize>()
    }

    fn rows_in<T>(
        &self,
        leaf: usize,
        wanted: Wanted,
        row: impl Fn(usize, &[Pair]) -> T,
    ) -> Vec<(u32, T)> {
        let (sources, mut pairs) =
            (self.sources_near(self.leaves[leaf].bounds, REACH * self.points.delta), Vec::new());
        let own = self.members(leaf).filter(|(i, ..)| (*i as usize) < self.points.len());
        let rows = own.filter_map(|(i, target, _)| {
            pairs.clear();
            pairs.extend(self.pairs(&target, &sources, wanted));
            (!pairs.is_empty()).then(|| (i, row(i as usize, &pairs)))
        });
        rows.collect()
    }

    /// Those of some `sources` that are `wanted` neighbours of a target.
    pub(super) fn pairs(
        &self,
        target: &Site,
        sources: &[(u32, Site, f64)],
        wanted: Wanted,
    ) -> impl Iterator<Item = Pair> {
        let delta = self.points.delta;
        let is_wanted = move |source: &Site| {
            (source.place.point - target.place.point).norm_squared() < (REACH * delta).powi(2)
                && (wanted == Wanted::All || !target.is_on_one_side_with(source))
        };
        let near = sources.iter().filter(move |(_, source, _)| is_wanted(source));
        near.map(move |(j, source, weight)| Pair::new(target, (*j, source, *weight), delta))
    }
}
