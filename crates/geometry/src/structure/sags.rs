//! The tight bends and the steps of a surface with edges.
//!
//! An edge is no feature, since it looks the same on every grid. So these tests ask only which side
//! of the surface some points are on, and never how the normal turns.

use super::feature::{Feature, FeatureKind};
use super::walls::{PARALLEL, Probe, WIDTHS};
use crate::shapes::Part;
use crate::space::{SurfacePoint, Vec3, compass, tangents};

/// A bend is found where the surface falls away on both sides, by this share of the distance along
/// it. The radius is then at most that distance over twice this.
const SAG: f64 = 1.0 / 6.0;

/// The search of one part.
pub(super) struct Sags<'a> {
    pub own: &'a Part,
    /// The square root of its area.
    pub size: f64,
}

impl Sags<'_> {
    /// The bend or the step at a point, if it has one.
    pub fn feature(&self, (place, area): Probe) -> Option<Feature> {
        let (kind, size) = self.bend(place).or_else(|| self.step(place))?;
        let height = if kind == FeatureKind::Step { size } else { 0.0 };
        Some(Feature { height, ..Feature::new(kind, size, place, area) })
    }

    /// The least and the greatest distance along the surface at which a sag is looked for.
    fn sag_distances(&self) -> [f64; 2] {
        WIDTHS.map(|share| self.own.rule().share_of_width * share * self.size * 2.0 * SAG)
    }

    /// Whether the surface has fallen below its tangent plane at an `offset` from a point, or for a
    /// concave sag, has risen above it.
    fn sags(&self, place: SurfacePoint, offset: Vec3, is_convex: bool) -> bool {
        let drop = if is_convex { -SAG } else { SAG } * offset.norm() * place.normal;
        self.own.contains(place.point + offset + drop) == Some(!is_convex)
    }

    /// The bend at a point, if it is tight. The surface must sag at every scale down to that of the
    /// bend, so a groove in a flat face has none.
    fn bend(&self, place: SurfacePoint) -> Option<(FeatureKind, f64)> {
        let plane = tangents(place.normal, Vec3::zeros());
        let sags = |offset: Vec3, is_convex: bool| self.sags(place, offset, is_convex);
        let bends = |distance: f64, is_convex: bool| {
            let mut offsets = compass(plane, 8).take(4).map(|way| distance * way);
            offsets.any(|offset| sags(offset, is_convex) && sags(-offset, is_convex))
        };
        let [least, most] = self.sag_distances();
        let is_convex = [true, false].into_iter().find(|&is_convex| bends(most, is_convex))?;
        let distance = halves(most, least).take_while(|&step| bends(step, is_convex)).last()?;
        // A flat face seems to sag too, once the test reaches through a thin wall or a gap.
        let (way, depths) =
            (if is_convex { -place.normal } else { place.normal }, [least, SAG * distance]);
        let other_face = || self.own.first_met((place.point, way), is_convex, depths);
        if self.own.rule().normal_jumps
            && other_face().is_some_and(|x| x.normal.dot(&place.normal) < -PARALLEL)
        {
            return None;
        }
        // The corner of a flat face falls away on two sides too, but runs on between them.
        let runs_on = |way: Vec3| sags(most * way, is_convex) && !sags(-most * way, is_convex);
        let is_sharp = self.own.rule().normal_jumps;
        if is_sharp && compass(plane, 8).any(runs_on) {
            return None;
        }
        let kind = if is_convex && is_sharp { FeatureKind::RoundedEdge } else { FeatureKind::Bend };
        Some((kind, distance / (2.0 * SAG) / 2f64.sqrt()))
    }

    /// The step at a point, if its face falls away on one side and rises on the other.
    fn step(&self, place: SurfacePoint) -> Option<(FeatureKind, f64)> {
        if !self.own.rule().normal_jumps {
            return None;
        }
        let (plane, [least, most]) = (tangents(place.normal, Vec3::zeros()), self.sag_distances());
        let width_along = |way: Vec3| {
            let falling = halves(most, least).take_while(|d| self.sags(place, *d * way, true));
            falling.filter(|d| self.sags(place, -*d * way, false)).last()
        };
        let width = compass(plane, 8).filter_map(width_along).reduce(f64::min)?;
        // So does the corner of a wide face, where a convex edge meets a concave one. A step runs on
        // both ways, or neither.
        let ends = |way: Vec3| [true, false].iter().any(|&c| self.sags(place, 2.0 * most * way, c));
        let is_corner = compass(plane, 8).any(|way| ends(way) && !ends(-way));
        (!is_corner).then_some((FeatureKind::Step, width))
    }
}

/// `most`, its half, its quarter and so on, down to `least`.
fn halves(most: f64, least: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(most), |length| Some(length / 2.0)).take_while(move |l| *l > least)
}
