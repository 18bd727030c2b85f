//! The features that the points of a grid show on a smooth surface, down to a tenth of a cell.

use std::iter::successors;

use rayon::prelude::*;

use super::feature::{Feature, FeatureKind};
use super::walls::Chord;
use crate::quadrature::Quadrature;
use crate::shapes::Union;
use crate::space::{Aabb, LevelSet, SurfacePoint, Vec3, tangents};

/// A feature of this many cells is measured well, and is no trouble to the grid.
pub(super) const AMPLE_CELLS: f64 = 4.0;
/// A bend whose radius is below this share of the surface's extent counts as a corner. A grid that
/// resolved it would have 1e10 points.
const CORNER_RADIUS: f64 = 1e-5;
/// No width below this share of h is looked for.
const LEAST_WIDTH: f64 = 0.1;
/// From there, the width in a size is rounded to the middle of a step of this ratio. The default scheme
/// was fitted to such sizes, and any change to them would change δ on a given grid.
const WIDTH_STEP: f64 = 1.2;

impl Feature {
    /// The bend at a point that stands for an `area`, measured over a step of `h`.
    pub(super) fn bend(parts: &Union, place: SurfacePoint, area: f64, h: f64) -> Self {
        Self::new(FeatureKind::Bend, radius_of_curvature(parts, place, h), place, area)
    }

    /// The smallest feature there: that bend, or the wall or the gap along the normal.
    pub(super) fn at(parts: &Union, place: SurfacePoint, area: f64, h: f64) -> Self {
        let (own, mut least) = (parts.part_at(place.point), Self::bend(parts, place, area, h));
        least.size = least.size.min(parts.bounds().size().max());
        let share = own.rule().share_of_width;
        for inside in [true, false] {
            let widths = [LEAST_WIDTH * h, least.size / share];
            let rounded = |Chord { feature, .. }| {
                let steps = successors(Some(widths[0]), |step| Some(WIDTH_STEP * step));
                let above = steps.take_while(|s| *s < widths[1]).find(|s| *s >= feature.across)?;
                Some(Self { size: share * above / WIDTH_STEP.midpoint(1.0), ..feature })
            };
            let chord = Chord::new(parts, own, (place, area), inside, widths);
            least = chord.and_then(rounded).unwrap_or(least);
        }
        least
    }

    /// Follows a feature that a grid of spacing `h` found to where it is smallest, on finer and
    /// finer grids in a small box around it. Only this tells a corner from a sharp bend. A feature
    /// that was not measured on a grid has its true size already.
    pub fn magnified(mut self, parts: &Union, mut h: f64) -> Self {
        const MAX_STEPS: usize = 100;
        const REACH_IN_CELLS: f64 = 5.0;
        let own = parts.part_at(self.place.point);
        if !own.rule().shows_curvature {
            return self;
        }
        let least_radius = CORNER_RADIUS * parts.bounds().size().max();
        h /= 2.0;
        for _ in 0..MAX_STEPS {
            let window = Aabb::around(self.place.point, Vec3::repeat(REACH_IN_CELLS * h));
            let Ok(quadrature) = Quadrature::askew(own.level_set(), h, window) else { break };
            let places = quadrature.points().par_iter().zip(quadrature.normals());
            let places = places.map(|(&point, &normal)| SurfacePoint { point, normal });
            let probes = places.clone().map(|place| Self::at(parts, place, h * h, h));
            let least = probes.min_by(Self::by_size).filter(|least| least.size < self.size);
            // Down a long taper, the box must move on before it shrinks.
            let is_moving = least.is_some_and(|least| {
                least.size < 0.95 * self.size
                    && (least.place.point - self.place.point).amax() > REACH_IN_CELLS * h / 2.0
            });
            self = least.unwrap_or(self);
            let bends = places.map(|place| radius_of_curvature(parts, place, h));
            // A grid may miss the thin end of a cusp, which then shows only at the feature itself.
            let own_bend = radius_of_curvature(parts, self.place, self.size);
            if self.size < least_radius && bends.reduce(|| own_bend, f64::min) < least_radius {
                return Self { kind: FeatureKind::Corner, ..self };
            } else if self.size > AMPLE_CELLS * h || h < least_radius / AMPLE_CELLS {
                break;
            } else if !is_moving {
                h /= 2.0;
            }
        }
        self
    }
}

/// The least radius of curvature, from how far the normal turns in a step of `h` each way.
fn radius_of_curvature(parts: &Union, SurfacePoint { point, normal }: SurfacePoint, h: f64) -> f64 {
    let [a, b] = tangents(normal, Vec3::zeros())
        .map(|along| parts.sample(point + h * along).normal() - normal);
    // The larger singular value of the two columns.
    let (aa, bb, ab) = (a.norm_squared(), b.norm_squared(), a.dot(&b));
    let turn = (aa.midpoint(bb) + (((aa - bb) / 2.0).powi(2) + ab * ab).sqrt()).sqrt();
    if turn.is_nan() { h } else { h / turn }
}
