//! All the small features that some points of a surface show.

use std::f64::consts::PI;

use layerpot_base::{Collective, Ranks};
use rayon::prelude::*;

use super::curvature::AMPLE_CELLS;
use super::feature::{Feature, FeatureKind};
use super::sags::Sags;
use super::walls::{Probe, Walls};
use crate::quadrature::{Partition, Quadrature, QuadratureParts};
use crate::shapes::{Part, Union};
use crate::space::SurfacePoint;

/// Points from which thin parts and gaps are looked for.
const PROBED_POINTS: usize = 2000;
/// Features whose sizes are within this ratio go to other ranks as one.
const ALIKE: f64 = 1.02;

/// The features that one grid shows. A corner is a bend of about one cell, on every grid.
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
    /// What the points of all ranks show, or nothing if only the pilots can show these `parts`.
    pub fn on_grid(parts: &Union, quadrature: &Quadrature, ranks: &Ranks) -> Option<Self> {
        let mut own =
            parts.rule().shows_curvature.then(|| Self::by_curvature(parts, quadrature))?;
        if ranks.size() > 1 {
            own.small.sort_by(Feature::by_size);
            own.small.dedup_by(|next, first| {
                let is_alike = next.size < ALIKE * first.size;
                first.area += if is_alike { next.area } else { 0.0 };
                is_alike
            });
        }
        Some(Self {
            least: ranks.best(own.least, |feature| -feature.size),
            typical: ranks.each(own.typical).into_iter().fold(f64::INFINITY, f64::min),
            small: ranks.joined(own.small),
        })
    }

    /// Measures the bend at every point of `quadrature`, and the widths at a sample of them.
    fn by_curvature(parts: &Union, quadrature: &Quadrature) -> Self {
        let (weights, h) = (quadrature.weights(), quadrature.h());
        let (all, stride) = (0..weights.len(), weights.len().div_ceil(PROBED_POINTS).max(1));
        let probe =
            |i: usize| Feature::at(parts, quadrature.place(i), stride as f64 * weights[i], h);
        let mut probed: Vec<_> = all.clone().into_par_iter().step_by(stride).map(probe).collect();
        probed.sort_by(Feature::by_size);
        let typical = probed.get(probed.len() / 10).map_or(f64::INFINITY, |feature| feature.size);

        let is_small = |feature: &Feature| feature.size < AMPLE_CELLS * h;
        let bend = |i: usize| Feature::bend(parts, quadrature.place(i), weights[i], h);
        let mut small: Vec<Feature> = all.into_par_iter().map(bend).filter(is_small).collect();
        small.extend(probed.iter().filter(|f| f.kind != FeatureKind::Bend && is_small(f)));
        let least = small.iter().chain(probed.first()).copied().min_by(Feature::by_size);
        Self { least, typical, small }
    }

    /// The features of one of these `parts`, at the points of its pilot.
    pub fn of_part(parts: &Union, own: &Part, pilot: &Quadrature) -> Self {
        if own.rule().shows_curvature {
            return Self::by_curvature(parts, pilot);
        }
        let area = pilot.area();
        // The pilot's lines can all miss a narrow face that runs along an axis. Columns miss none.
        let columns = (matches!(own, Part::Creased(_)) && own.rule().normal_jumps)
            .then(|| own.quadrature(pilot.h(), Partition::SURVEYING, None).ok());
        let columns = columns.flatten();
        let points = columns.as_ref().unwrap_or(pilot);
        let stride = points.points().len().div_ceil(2 * PROBED_POINTS);
        let probe = |i: usize| {
            let place = match columns {
                Some(_) => SurfacePoint::project(points.points()[i], own.level_set(), pilot.h())?,
                None => points.place(i),
            };
            Some((place, stride as f64 * points.weights()[i]))
        };
        let probes: Vec<_> = (0..points.points().len()).step_by(stride).filter_map(probe).collect();
        let mut small = by_sides(parts, own, area, &probes);
        small.sort_by(Feature::by_size);
        let mut covered = 0.0;
        let typical = small.iter().find(|feature| {
            covered += feature.area;
            covered > area / 10.0
        });
        let typical = typical.map_or((area / (4.0 * PI)).sqrt(), |feature| feature.size);
        Self { least: small.first().copied(), typical, small }
    }
}

/// The features at some points of a part with this `area`, by tests of which side a point is on.
pub(super) fn by_sides(parts: &Union, own: &Part, area: f64, probes: &[Probe]) -> Vec<Feature> {
    let (size, mut features) = (area.sqrt(), Walls::new(parts, own, area).find(probes));
    let on_solids = probes.par_iter().filter(|(place, _)| !own.has_sheet_at(place.point));
    features.par_extend(on_solids.filter_map(|probe| Sags { own, size }.feature(*probe)));
    features
}

/// The fins, slots and steps among the `small` features of a surface with this `area`. Those of a smooth
/// part are followed only now, since few problems need their heights.
pub fn with_heights(parts: &Union, area: f64, small: &[Feature]) -> Vec<Feature> {
    let follow = |own: &Part| {
        let is_own =
            |f: &&Feature| f.across > 0.0 && std::ptr::eq(parts.part_at(f.place.point), own);
        let probes: Vec<Probe> = small.iter().filter(is_own).map(|f| (f.place, f.area)).collect();
        Walls::new(parts, own, area).find(&probes)
    };
    let followed = parts.parts().filter(|part| part.rule().shows_curvature).flat_map(follow);
    small.iter().copied().chain(followed).filter(|feature| feature.height > 0.0).collect()
}
