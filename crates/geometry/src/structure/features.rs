//! All the small features that some points of a surface show.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::feature::{AMPLE_CELLS, Feature, FeatureKind, by_size};
use super::walls::Walls;
use crate::quadrature::{Partition, Quadrature};
use crate::ranks::Ranks;
use crate::shapes::{Part, Union};
use crate::space::{Foot, LevelSet, Vec3};

/// Points from which thin parts and gaps are looked for.
const PROBED_POINTS: usize = 2000;
/// Features whose sizes are within this ratio go to other ranks as one.
const ALIKE: f64 = 1.02;
/// The kinds that [`Features::new`] finds.
const KINDS: [FeatureKind; 3] = [FeatureKind::Bend, FeatureKind::ThinPart, FeatureKind::NarrowGap];

/// The features that one grid sees. A corner is a bend of about one cell, on every grid.
#[derive(Clone, Debug)]
pub struct Features {
    /// The smallest, if there are any points.
    pub least: Option<Feature>,
    /// The 10th percentile of the size, over the surface.
    pub typical: f64,
    /// All that are only a few cells across, or less.
    pub small: Vec<Feature>,
}

impl Features {
    /// Measures the bend at every point of `quadrature`, and the widths at a sample of them.
    pub fn new(level_set: &dyn LevelSet, quadrature: &Quadrature) -> Self {
        let (len, h) = (quadrature.points().len(), quadrature.h());
        let stride = len.div_ceil(PROBED_POINTS).max(1);
        let probe = |i: usize| Feature {
            area: stride as f64 * quadrature.weights()[i],
            ..Feature::at(level_set, quadrature.foot(i), h)
        };
        let mut probed: Vec<Feature> =
            (0..len).into_par_iter().step_by(stride).map(probe).collect();
        probed.sort_by(by_size);
        let typical = probed.get(probed.len() / 10).map_or(f64::INFINITY, |feature| feature.size);

        let is_small = |feature: &Feature| feature.size < AMPLE_CELLS * h;
        let bend = |i| Feature {
            area: quadrature.weights()[i],
            ..Feature::bend(level_set, quadrature.foot(i), h)
        };
        let mut small: Vec<Feature> = (0..len).into_par_iter().map(bend).filter(is_small).collect();
        small.extend(
            probed.iter().copied().filter(|f| f.kind != FeatureKind::Bend).filter(is_small),
        );
        Self { least: small.iter().chain(probed.first()).copied().min_by(by_size), typical, small }
    }

    /// The features that [`Features::new`] found on all ranks, where these are this rank's.
    pub fn on_all_ranks(mut self, ranks: &Ranks) -> Self {
        if ranks.size() == 1 {
            return self;
        }
        self.small.sort_by(by_size);
        self.small.dedup_by(|next, first| {
            let is_alike = next.size < ALIKE * first.size;
            first.area += if is_alike { next.area } else { 0.0 };
            is_alike
        });
        let shared = |own: &[Feature]| -> Vec<Feature> {
            let row = |&Feature { size, kind, foot, area, across, .. }: &Feature| {
                let (x, n, kind) = (foot.point, foot.normal, f64::from(kind as u8));
                [size, kind, area, across, x.x, x.y, x.z, n.x, n.y, n.z]
            };
            let feature = |[size, kind, area, across, rest @ ..]: [f64; 10]| {
                let [point, normal] = [0, 3].map(|at| Vec3::from_row_slice(&rest[at..at + 3]));
                let kind = KINDS[kind as usize];
                Feature { across, ..Feature::new(kind, size, Foot { point, normal }, area) }
            };
            ranks.rows(&own.iter().map(row).collect::<Vec<_>>()).into_iter().map(feature).collect()
        };
        Self {
            least: shared(self.least.as_slice()).into_iter().min_by(by_size),
            typical: ranks.max(self.typical.recip()).recip(),
            small: shared(&self.small),
        }
    }

    /// The `narrow` features of a smooth part with this `area`, each with its reach and its height.
    pub fn followed(parts: &Union, own: &Part, area: f64, narrow: &[Feature]) -> Vec<Feature> {
        let probes: Vec<_> = narrow.iter().map(|feature| (feature.foot, feature.area)).collect();
        Walls { parts, own, size: area.sqrt() }.walls_and_gaps(&probes)
    }

    /// The features of one of these `parts`, at the points of its pilot.
    pub fn of_part(parts: &Union, own: &Part, pilot: &Quadrature) -> Self {
        if !own.has_edges() {
            return Self::new(parts, pilot);
        }
        let area = pilot.area();
        // The pilot's lines can all miss a narrow face that runs along an axis. Columns miss none.
        let columns = (matches!(own, Part::Creased(_)) && own.is_sharp())
            .then(|| own.quadrature(pilot.h(), Partition::SURVEYING, None).ok());
        let columns = columns.flatten();
        let points = columns.as_ref().unwrap_or(pilot);
        let stride = points.points().len().div_ceil(2 * PROBED_POINTS);
        let probe = |i: usize| {
            let foot = match columns {
                Some(_) => Foot::project(points.points()[i], own.level_set(), pilot.h())?,
                None => points.foot(i),
            };
            Some((foot, stride as f64 * points.weights()[i]))
        };
        let probes: Vec<_> = (0..points.points().len()).step_by(stride).filter_map(probe).collect();
        let mut small = Walls { parts, own, size: area.sqrt() }.features(&probes);
        small.sort_by(by_size);
        let mut covered = 0.0;
        let typical = small.iter().find(|feature| {
            covered += feature.area;
            covered > area / 10.0
        });
        let typical = typical.map_or((area / (4.0 * PI)).sqrt(), |feature| feature.size);
        Self { least: small.first().copied(), typical, small }
    }
}
