//! Sums over pieces of the surface, such as the boundary of each region.

use layerpot_base::Collective;
use layerpot_geometry::{Side, SurfacePoint};
use rayon::prelude::*;

use super::set::PointSet;

/// Points summed at a time. Fixed, so that sums do not depend on the thread count.
const CHUNK: usize = 8192;

/// Numbered pieces of a surface. Each is made of whole components, and a component is in at most one.
#[derive(Clone, Debug)]
pub(crate) struct Zones {
    of_component: Vec<Option<u32>>,
    count: usize,
}

impl FromIterator<Option<u32>> for Zones {
    fn from_iter<T: IntoIterator<Item = Option<u32>>>(of_component: T) -> Self {
        let of_component = Vec::from_iter(of_component);
        Self {
            count: of_component.iter().flatten().max().map_or(0, |k| *k as usize + 1),
            of_component,
        }
    }
}

impl Zones {
    pub fn count(&self) -> usize {
        self.count
    }
}

impl PointSet {
    /// The zone of point `i`.
    pub fn zone(&self, zones: &Zones, i: usize) -> Option<usize> {
        zones.of_component[self.regions.number(i)].map(|zone| zone as usize)
    }

    /// The boundaries of the bounded regions on one side.
    pub fn boundaries(&self, side: Side) -> Zones {
        self.regions.components().iter().map(|component| component.region(side)).collect()
    }

    /// The surface of each body.
    pub fn bodies(&self) -> Zones {
        self.boundaries(Side::Interior)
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
        self.ranks.sums(&own.collect::<Vec<_>>())
    }

    /// The integral of `value`(i) over each zone.
    pub fn integral_by(&self, zones: &Zones, value: impl Fn(usize) -> f64 + Sync) -> Vec<f64> {
        self.sum_by(zones, |i| self.weights()[i] * value(i))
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

    /// A point of each zone, which is the same on every rank. It is an anchor if the regions have any, and
    /// else the heaviest point, which is seldom at an edge.
    pub fn places_of(&self, zones: &Zones) -> Vec<SurfacePoint> {
        let mut own = vec![(-1.0, SurfacePoint::default()); zones.count];
        for (zone, anchor) in zones.of_component.iter().zip(self.regions.anchors()) {
            zone.iter().for_each(|&k| own[k as usize] = (f64::MAX, *anchor));
        }
        for (i, &weight) in self.weights().iter().enumerate() {
            if let Some(k) = self.zone(zones, i).filter(|&k| weight > own[k].0) {
                own[k] = (weight, self.place(i));
            }
        }
        let all = self.ranks.each(own);
        let heaviest = |k: usize| all.iter().map(|own| own[k]).max_by(|a, b| a.0.total_cmp(&b.0));
        (0..zones.count).filter_map(heaviest).map(|(_, place)| place).collect()
    }
}
