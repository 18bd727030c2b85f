//! Sums over parts of the surface, such as the boundary of each region.

use layerpot_geometry::{Foot, Regions, Side, Vec3};
use rayon::prelude::*;

use super::discretisation::Grid;

/// Points summed at a time. Fixed, so that sums do not depend on the thread count.
const CHUNK: usize = 8192;

/// Numbered parts of a surface. Each is made of whole sheets, and a sheet is in at most one.
#[derive(Clone, Debug)]
pub(crate) struct Zones {
    of_sheet: Vec<Option<u32>>,
    count: usize,
}

impl FromIterator<Option<u32>> for Zones {
    fn from_iter<T: IntoIterator<Item = Option<u32>>>(of_sheet: T) -> Self {
        let of_sheet = Vec::from_iter(of_sheet);
        Self { count: of_sheet.iter().flatten().max().map_or(0, |k| *k as usize + 1), of_sheet }
    }
}

impl Zones {
    /// The boundaries of the bounded regions on one side. Inside, those are the bodies.
    pub fn of_regions(regions: &Regions, side: Side) -> Self {
        let region = |&(body, cavity): &(u32, _)| match side {
            Side::Interior => Some(body),
            Side::Exterior => cavity,
        };
        regions.tables().1.iter().map(region).collect()
    }

    pub fn count(&self) -> usize {
        self.count
    }
}

impl Grid {
    /// The zone of point `i`.
    pub fn zone(&self, zones: &Zones, i: usize) -> Option<usize> {
        zones.of_sheet[self.regions().sheet(i)].map(|zone| zone as usize)
    }

    /// The surface of each body.
    pub fn bodies(&self) -> Zones {
        Zones::of_regions(self.regions(), Side::Interior)
    }

    /// The body that point `i` is on.
    pub fn body(&self, i: usize) -> usize {
        self.regions().at(i, Side::Interior).unwrap_or(0) as usize
    }

    /// Σ `term`(i) over each zone.
    pub fn sum_by(&self, zones: &Zones, term: impl Fn(usize) -> f64 + Sync) -> Vec<f64> {
        if zones.count == 0 {
            return Vec::new();
        }
        let sum_chunk = |start: usize| {
            let mut sums = vec![0.0; zones.count];
            for i in start..self.len().min(start + CHUNK) {
                if let Some(k) = self.zone(zones, i) {
                    sums[k] += term(i);
                }
            }
            sums
        };
        let chunks: Vec<Vec<f64>> =
            (0..self.len()).into_par_iter().step_by(CHUNK).map(sum_chunk).collect();
        let own = (0..zones.count).map(|k| chunks.iter().map(|sums| sums[k]).sum());
        self.settings.ranks.sums(&own.collect::<Vec<_>>())
    }

    /// The integral of `value`(i) over each zone.
    pub fn integral_by(&self, zones: &Zones, value: impl Fn(usize) -> f64 + Sync) -> Vec<f64> {
        self.sum_by(zones, |i| self.quadrature.weights()[i] * value(i))
    }

    /// The weighted mean of `value`(i) over each zone.
    pub fn mean_by(&self, zones: &Zones, value: impl Fn(usize) -> f64 + Sync) -> Vec<f64> {
        let (integrals, areas) = (self.integral_by(zones, value), self.integral_by(zones, |_| 1.0));
        integrals.iter().zip(areas).map(|(sum, area)| sum / area.max(f64::MIN_POSITIVE)).collect()
    }

    /// Adds `term`(i, k) to the value at each point i of each zone k.
    pub fn add_by(
        &self,
        zones: &Zones,
        values: &mut [f64],
        term: impl Fn(usize, usize) -> f64 + Sync,
    ) {
        let len = if zones.count == 0 { 0 } else { self.len() };
        (values[..len].par_iter_mut().enumerate().with_min_len(CHUNK))
            .for_each(|(i, value)| *value += self.zone(zones, i).map_or(0.0, |k| term(i, k)));
    }

    /// The heaviest point of each zone, which is seldom at an edge. It is the same on every rank.
    pub fn feet_of(&self, zones: &Zones) -> Vec<Foot> {
        const ROW: usize = 7;
        let mut own = vec![[-1.0; ROW]; zones.count];
        for (i, &weight) in self.quadrature.weights().iter().enumerate() {
            if let Some(k) = self.zone(zones, i).filter(|&k| weight > own[k][0]) {
                let Foot { point: x, normal: n } = self.quadrature.foot(i);
                own[k] = [weight, x.x, x.y, x.z, n.x, n.y, n.z];
            }
        }
        let all = self.settings.ranks.gather(own.as_flattened());
        let heaviest = |k: usize| {
            let rows = all.iter().map(|rows| &rows[ROW * k..][..ROW]);
            let row = rows.max_by(|a, b| a[0].total_cmp(&b[0])).expect("there is a rank");
            Foot {
                point: Vec3::from_row_slice(&row[1..4]),
                normal: Vec3::from_row_slice(&row[4..]),
            }
        };
        (0..zones.count).map(heaviest).collect()
    }
}
