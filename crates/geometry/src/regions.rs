//! The connected regions that a surface divides space into.

use std::f64::consts::PI;
use std::fmt;

use crate::order::in_order;
use crate::sheets::sheets;
use crate::{Aabb, Body, Foot, Quadrature, Vec3};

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

/// A connected piece of surface.
#[derive(Clone, Default)]
struct Sheet {
    members: Vec<usize>,
    /// Negative for the wall of a cavity.
    volume: f64,
    area: f64,
    centroid: Vec3,
}

impl Regions {
    /// For a surface that is known to be all one sheet.
    pub fn connected() -> Self {
        Self { sheet_of: Vec::new(), beside: vec![(0, None)] }
    }

    /// Finds the regions. They are numbered by `rank` at a point of their surface, and then by the
    /// x, y and z of their centroid.
    pub fn new(rule: &Quadrature, rank: impl Fn(Foot) -> usize) -> Self {
        let sheet_of = sheets(rule);
        let mut all =
            vec![Sheet::default(); sheet_of.iter().max().map_or(0, |last| *last as usize + 1)];
        if all.len() <= 1 {
            return Self::connected();
        }
        sheet_of.iter().enumerate().for_each(|(i, &sheet)| all[sheet as usize].members.push(i));
        all.iter_mut().for_each(|sheet| sheet.measure(rule));

        let boxes: Vec<Aabb> = all
            .iter()
            .map(|s| Aabb::enclosing(s.members.iter().map(|&i| rule.points()[i])))
            .collect();
        let is_outer = |k: usize| all[k].volume >= 0.0;
        // The smallest sheet of the other kind around each one.
        let parent = |k: usize| {
            let point = rule.points()[all[k].members[0]];
            let around = |&j: &usize| {
                is_outer(j) != is_outer(k)
                    && all[j].volume.abs() > all[k].volume.abs()
                    && boxes[j].contains(point)
                    && all[j].encloses(point, rule)
            };
            (0..all.len())
                .filter(around)
                .min_by(|&a, &b| all[a].volume.abs().total_cmp(&all[b].volume.abs()))
        };
        let parents: Vec<Option<usize>> = (0..all.len()).map(parent).collect();
        // A speck may seem to be a cavity in nothing. It is a body.
        let is_body = |k: usize| is_outer(k) || parents[k].is_none();

        let shape = |s: &Sheet| Body { centroid: s.centroid, radius: (s.area / (4.0 * PI)).sqrt() };
        let mut order = in_order(&all.iter().map(shape).collect::<Vec<_>>());
        order.sort_by_cached_key(|&k| rank(rule.foot(all[k].members[0])));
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

    /// The same regions for other points, each of which is on the sheet of one of these.
    pub fn carried(self, nearest: Vec<usize>) -> Self {
        Self {
            sheet_of: nearest.into_iter().filter_map(|i| self.sheet_of.get(i).copied()).collect(),
            ..self
        }
    }

    /// The region on one side of a point, or nothing for the unbounded one.
    pub fn at(&self, point: usize, side: Side) -> Option<u32> {
        let (body, cavity) =
            self.beside[self.sheet_of.get(point).map_or(0, |&sheet| sheet as usize)];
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
    fn measure(&mut self, rule: &Quadrature) {
        let origin = rule.points()[self.members[0]];
        let (volume, moment) = rule.cones(origin, self.members.iter().copied());
        self.volume = volume;
        self.area = self.members.iter().map(|&i| rule.weights()[i]).sum();
        self.centroid = if self.volume == 0.0 { origin } else { origin + moment / self.volume };
    }

    /// By the side of its nearest point if that is close, and else by its solid angle.
    fn encloses(&self, point: Vec3, rule: &Quadrature) -> bool {
        let offset = |i: usize| rule.points()[i] - point;
        let height = |i: usize| offset(i).dot(&rule.normals()[i]) * self.volume.signum();
        let members = || self.members.iter().copied();
        match members().min_by(|&a, &b| offset(a).norm().total_cmp(&offset(b).norm())) {
            Some(nearest) if offset(nearest).norm() < 2.0 * rule.h() => height(nearest) > 0.0,
            _ => {
                members()
                    .map(|i| rule.weights()[i] * height(i) / offset(i).norm().powi(3))
                    .sum::<f64>()
                    > 2.0 * PI
            }
        }
    }
}
