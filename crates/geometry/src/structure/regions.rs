//! The connected regions that a surface divides space into.

use std::cell::OnceCell;
use std::f64::consts::PI;
use std::fmt;

use super::body::{Body, in_order};
use crate::quadrature::Quadrature;
use crate::space::{Aabb, Foot, PointIndex, Vec3};

/// One side of the surface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Side {
    /// In the body, where φ < 0.
    #[default]
    Interior,
    /// Around the body, and in its cavities.
    Exterior,
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Interior { "interior" } else { "exterior" })
    }
}

/// Which region lies on each side of each quadrature point.
///
/// A hollow shell has two sheets of surface, one interior region, and one cavity.
#[derive(Clone, Debug)]
pub struct Regions {
    /// The sheet of each point. Empty if there is only one.
    sheet_of: Vec<u32>,
    /// For each sheet, the region within the body, and the cavity outside it if it is in one.
    beside: Vec<(u32, Option<u32>)>,
}

/// A *sheet*: a connected piece of surface.
#[derive(Default)]
struct Sheet {
    members: Vec<usize>,
    /// Negative for the wall of a cavity.
    volume: f64,
    area: f64,
    centroid: Vec3,
    /// Its points, in the order of `members`. It is made when a point is first tested against them.
    index: OnceCell<PointIndex>,
}

impl Regions {
    /// For a surface that is known to be all one sheet.
    pub fn connected() -> Self {
        Self { sheet_of: Vec::new(), beside: vec![(0, None)] }
    }

    /// Finds the regions from the [sheet](super::sheets) of each point. They are numbered by `rank` at
    /// a point of their surface, and then by the x, y and z of their centroid.
    pub fn new(quadrature: &Quadrature, sheet_of: Vec<u32>, rank: impl Fn(Foot) -> usize) -> Self {
        let count = sheet_of.iter().max().map_or(0, |last| *last as usize + 1);
        let mut all: Vec<Sheet> = (0..count).map(|_| Sheet::default()).collect();
        if all.len() <= 1 {
            return Self::connected();
        }
        sheet_of.iter().enumerate().for_each(|(i, &sheet)| all[sheet as usize].members.push(i));
        all.iter_mut().for_each(|sheet| sheet.measure(quadrature));

        let boxes: Vec<Aabb> = all
            .iter()
            .map(|s| Aabb::enclosing(s.members.iter().map(|&i| quadrature.points()[i])))
            .collect();
        let is_outer = |k: usize| all[k].volume >= 0.0;
        // The smallest sheet of the other kind around each one.
        let parent = |k: usize| {
            let point = quadrature.points()[all[k].members[0]];
            let around = |&j: &usize| {
                is_outer(j) != is_outer(k)
                    && all[j].volume.abs() > all[k].volume.abs()
                    && boxes[j].contains(point)
                    && all[j].encloses(point, quadrature)
            };
            (0..all.len())
                .filter(around)
                .min_by(|&a, &b| all[a].volume.abs().total_cmp(&all[b].volume.abs()))
        };
        let parents: Vec<Option<usize>> = (0..all.len()).map(parent).collect();
        // The volume of a speck may come out negative. With no sheet around it, it is still a body.
        let is_body = |k: usize| is_outer(k) || parents[k].is_none();

        let shape = |s: &Sheet| Body::new(s.centroid, s.area);
        let mut order = in_order(&all.iter().map(shape).collect::<Vec<_>>());
        order.sort_by_cached_key(|&k| rank(quadrature.foot(all[k].members[0])));
        let (mut numbers, mut counts) = (vec![0; all.len()], [0, 0]);
        for k in order {
            numbers[k] = counts[usize::from(is_body(k))];
            counts[usize::from(is_body(k))] += 1;
        }
        let beside = |k: usize| match parents[k] {
            Some(body) if !is_outer(k) => (numbers[body], Some(numbers[k])),
            cavity => (numbers[k], cavity.filter(|&c| !is_body(c)).map(|c| numbers[c])),
        };
        Self { sheet_of, beside: (0..all.len()).map(beside).collect() }
    }

    /// Regions that were found before, from their [`Regions::tables`], if those suit so many `points`.
    pub fn restored(
        sheet_of: Vec<u32>,
        beside: Vec<(u32, Option<u32>)>,
        points: usize,
    ) -> Option<Self> {
        let mut numbers = (sheet_of.iter().copied())
            .chain(beside.iter().flat_map(|(body, cavity)| [*body, cavity.unwrap_or(0)]));
        let is_sound = (sheet_of.len() == points || sheet_of.is_empty())
            && (1..=points).contains(&beside.len())
            && numbers.all(|number| (number as usize) < beside.len());
        is_sound.then_some(Self { sheet_of, beside })
    }

    /// The sheet of each point, or none if there is one sheet. Then for each sheet, its body and any
    /// cavity outside it.
    pub fn tables(&self) -> (&[u32], &[(u32, Option<u32>)]) {
        (&self.sheet_of, &self.beside)
    }

    /// The same regions for other points, each of which is on the sheet of one of these.
    pub fn carried(&self, nearest: impl IntoIterator<Item = usize>) -> Self {
        Self {
            sheet_of: nearest.into_iter().filter_map(|i| self.sheet_of.get(i).copied()).collect(),
            beside: self.beside.clone(),
        }
    }

    /// The sheet that a point is on.
    pub fn sheet(&self, point: usize) -> usize {
        self.sheet_of.get(point).map_or(0, |&sheet| sheet as usize)
    }

    /// The region on one side of a point, or nothing for the unbounded one.
    pub fn at(&self, point: usize, side: Side) -> Option<u32> {
        let (body, cavity) = self.beside[self.sheet(point)];
        if side == Side::Interior { Some(body) } else { cavity }
    }

    /// How many bounded regions there are on one side.
    pub fn count(&self, side: Side) -> usize {
        let on_side = |&(body, cavity): &(u32, Option<u32>)| {
            if side == Side::Interior { Some(body) } else { cavity }
        };
        self.beside.iter().filter_map(on_side).max().map_or(0, |last| last as usize + 1)
    }
}

impl Sheet {
    fn measure(&mut self, quadrature: &Quadrature) {
        let origin = quadrature.points()[self.members[0]];
        let (volume, moment) = quadrature.cones(origin, self.members.iter().copied());
        self.volume = volume;
        self.area = self.members.iter().map(|&i| quadrature.weights()[i]).sum();
        self.centroid = if self.volume == 0.0 { origin } else { origin + moment / self.volume };
    }

    /// Whether `point` is within this sheet. The solid angle tells, except close to the sheet, where
    /// its sum is poor. There the side of the nearest point tells.
    fn encloses(&self, point: Vec3, quadrature: &Quadrature) -> bool {
        let offset = |i: usize| quadrature.points()[i] - point;
        let height = |i: usize| offset(i).dot(&quadrature.normals()[i]) * self.volume.signum();
        let members = || self.members.iter().copied();
        let own_points = || members().map(|i| quadrature.points()[i]).collect::<Vec<_>>();
        let index = self.index.get_or_init(|| PointIndex::new(&own_points()));
        match index.nearest(point).map(|k| self.members[k]) {
            Some(nearest) if offset(nearest).norm() < 2.0 * quadrature.h() => height(nearest) > 0.0,
            _ => {
                members()
                    .map(|i| quadrature.weights()[i] * height(i) / offset(i).norm().powi(3))
                    .sum::<f64>()
                    > 2.0 * PI
            }
        }
    }
}
