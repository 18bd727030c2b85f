//! The connected regions that a surface divides space into.

use std::fmt;

use super::body::{Body, in_order};
use super::nesting::{Sheet, parents};
use crate::quadrature::Quadrature;
use crate::ranks::Ranks;
use crate::space::Foot;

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

impl Regions {
    /// For a surface that is known to be all one sheet.
    pub fn connected() -> Self {
        Self { sheet_of: Vec::new(), beside: vec![(0, None)] }
    }

    /// Finds the regions from the [sheet](super::sheets) of each point. They are numbered by `rank` at
    /// a point of their surface, and then by the x, y and z of their centroid.
    pub fn new(
        quadrature: &Quadrature,
        sheet_of: Vec<u32>,
        rank: impl Fn(Foot) -> usize,
        ranks: &Ranks,
    ) -> Self {
        let count =
            ranks.max(sheet_of.iter().max().map_or(0.0, |last| f64::from(last + 1))) as usize;
        if count <= 1 {
            return Self::connected();
        }
        let all = Sheet::all(quadrature, &sheet_of, count, ranks);
        let (parents, is_outer) = (parents(&all, quadrature, ranks), |k: usize| all[k].is_outer());
        // The volume of a speck may come out negative. With no sheet around it, it is still a body.
        let is_body = |k: usize| is_outer(k) || parents[k].is_none();

        let shape = |s: &Sheet| Body::new(s.centroid, s.area);
        let mut order = in_order(&all.iter().map(shape).collect::<Vec<_>>());
        order.sort_by_cached_key(|&k| rank(all[k].foot));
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

    /// Regions that were found before, from their [`Regions::tables`], if those suit so many `points`
    /// of so many `in_all`.
    pub fn restored(
        sheet_of: Vec<u32>,
        beside: Vec<(u32, Option<u32>)>,
        [points, in_all]: [usize; 2],
    ) -> Option<Self> {
        let mut numbers = (sheet_of.iter().copied())
            .chain(beside.iter().flat_map(|(body, cavity)| [*body, cavity.unwrap_or(0)]));
        let is_sound = (sheet_of.len() == points || sheet_of.is_empty())
            && (1..=in_all).contains(&beside.len())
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
