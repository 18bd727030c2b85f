//! The connected regions that a surface divides space into.

use std::fmt;

use layerpot_base::Ranks;

use super::body::{Body, in_order};
use super::nesting::{SheetShape, count_sheets, parents};
use crate::quadrature::Quadrature;
use crate::space::SurfacePoint;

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

/// A connected piece of surface, by the regions on its two sides.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sheet {
    /// The body within it.
    pub body: u32,
    /// The cavity outside it, if it is in one.
    pub cavity: Option<u32>,
}

impl Sheet {
    /// The region on one side, or nothing for the unbounded one.
    pub fn region(self, side: Side) -> Option<u32> {
        if side == Side::Interior { Some(self.body) } else { self.cavity }
    }
}

/// Which sheet each quadrature point is on.
///
/// A hollow shell has two sheets of surface, one interior region, and one cavity.
#[derive(Clone, Debug)]
pub struct Regions {
    /// The number of each point's sheet. Empty if there is only one.
    sheet_of: Vec<u32>,
    sheets: Vec<Sheet>,
}

impl Regions {
    /// For a surface that is known to be all one sheet.
    pub fn connected() -> Self {
        Self { sheet_of: Vec::new(), sheets: vec![Sheet::default()] }
    }

    /// Finds the regions from the [sheet](super::sheets) of each point. They are numbered by `key` at
    /// a point of their surface, and then by the x, y and z of their centroid.
    pub fn new(
        quadrature: &Quadrature,
        sheet_of: Vec<u32>,
        key: impl Fn(SurfacePoint) -> usize,
        ranks: &Ranks,
    ) -> Self {
        let count = count_sheets(&sheet_of, ranks);
        if count <= 1 {
            return Self::connected();
        }
        let all = SheetShape::all(quadrature, &sheet_of, count, ranks);
        let (parents, is_outer) = (parents(&all, quadrature, ranks), |k: usize| all[k].is_outer());
        // The volume of a speck may come out negative. With no sheet around it, it is still a body.
        let is_body = |k: usize| is_outer(k) || parents[k].is_none();

        let shape = |s: &SheetShape| Body::new(s.centroid, s.area);
        let mut order = in_order(&all.iter().map(shape).collect::<Vec<_>>());
        order.sort_by_cached_key(|&k| key(all[k].place));
        let (mut numbers, mut counts) = (vec![0; all.len()], [0, 0]);
        for k in order {
            numbers[k] = counts[usize::from(is_body(k))];
            counts[usize::from(is_body(k))] += 1;
        }
        let sheet = |k: usize| match parents[k] {
            Some(body) if !is_outer(k) => Sheet { body: numbers[body], cavity: Some(numbers[k]) },
            around => {
                let cavity = around.filter(|&c| !is_body(c)).map(|c| numbers[c]);
                Sheet { body: numbers[k], cavity }
            }
        };
        Self { sheet_of, sheets: (0..all.len()).map(sheet).collect() }
    }

    /// Regions that were found before, if they suit so many `points` of so many `in_all`.
    pub fn restored(
        sheet_of: Vec<u32>,
        sheets: Vec<Sheet>,
        [points, in_all]: [usize; 2],
    ) -> Option<Self> {
        let mut numbers = (sheet_of.iter().copied())
            .chain(sheets.iter().flat_map(|sheet| [sheet.body, sheet.cavity.unwrap_or(0)]));
        let is_sound = (sheet_of.len() == points || sheet_of.is_empty())
            && (1..=in_all).contains(&sheets.len())
            && numbers.all(|number| (number as usize) < sheets.len());
        is_sound.then_some(Self { sheet_of, sheets })
    }

    /// The same regions for other points, each of which is on the sheet of one of these.
    pub fn carried(&self, nearest: impl IntoIterator<Item = usize>) -> Self {
        Self {
            sheet_of: nearest.into_iter().filter_map(|i| self.sheet_of.get(i).copied()).collect(),
            sheets: self.sheets.clone(),
        }
    }

    /// The sheets, in the order of their numbers.
    pub fn sheets(&self) -> &[Sheet] {
        &self.sheets
    }

    /// The number of each point's sheet, or none if there is one sheet.
    pub fn numbers(&self) -> &[u32] {
        &self.sheet_of
    }

    /// The number of the sheet that a point is on.
    #[inline]
    pub fn number(&self, point: usize) -> usize {
        self.sheet_of.get(point).map_or(0, |&sheet| sheet as usize)
    }

    /// The sheet that a point is on.
    #[inline]
    pub fn sheet(&self, point: usize) -> Sheet {
        self.sheets[self.number(point)]
    }

    /// How many bounded regions there are on one side.
    pub fn count(&self, side: Side) -> usize {
        let last = self.sheets.iter().filter_map(|sheet| sheet.region(side)).max();
        last.map_or(0, |last| last as usize + 1)
    }
}
