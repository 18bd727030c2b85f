//! The features of a surface with edges: its thin walls, narrow gaps, tight bends and steps.
//!
//! An edge is no feature, since it looks the same on every grid. So these tests ask only which side
//! of the surface some points are on, and never how the normal turns.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::feature::{Feature, FeatureKind};
use crate::shapes::{Part, Union};
use crate::space::{Foot, Vec3, compass, tangents};

/// Widths are looked for between these shares of the square root of the part's area. The larger is
/// resolved on the first grid of any refinement.
pub(super) const WIDTHS: [f64; 2] = [1e-6, 0.1];
/// The size of a wall or a gap is this share of its width, so that it is resolved when it is 3δ wide.
/// A plate's added mass is then as accurate as a cube's, and at 2δ it is 7% too low.
pub(super) const SHARE_OF_WIDTH: f64 = 0.5;
/// The most walls and gaps whose reach is measured.
const FOLLOWED: usize = 600;
/// The directions in which a wall is followed. One of them leads out of the corner of a tetrahedron.
const WAYS_OUT: u32 = 16;
/// The directions in which the thick parts around a wall are looked for.
const WAYS_AROUND: u32 = 32;
/// A wall that runs on for no more than this many of its widths is only a rib or a blunt corner.
const BLUNT: f64 = 3.0;
/// The faces of a fin or a slot have at least this cosine, which is that of 30°. Others make a spike.
const PARALLEL: f64 = 0.866;
/// Faces that meet in a wedge are twice as far apart within w/tan(angle). This allows for the steps
/// of the search, which are in the ratio below.
const WEDGE: f64 = 1.6;
const STEP_RATIO: f64 = 1.4;
/// A bend is found where the surface falls away on both sides, by this share of the distance along
/// it. The radius is then at most that distance over twice this.
const SAG: f64 = 1.0 / 6.0;

/// The search of one part, which has the other `parts` for neighbours.
pub(super) struct Walls<'a> {
    pub parts: &'a Union,
    pub own: &'a Part,
    /// The square root of its area.
    pub size: f64,
}

/// The stretch of a normal line that lies in one wall or one gap.
struct Chord {
    feature: Feature,
    other: Foot,
    /// The direction across it, and two along it.
    axes: [Vec3; 3],
}

impl Chord {
    /// It is 1 if the two faces are parallel.
    fn cosine(&self) -> f64 {
        -self.feature.foot.normal.dot(&self.other.normal)
    }

    fn middle(&self) -> Vec3 {
        (self.feature.foot.point + self.other.point) / 2.0
    }

    fn plane(&self) -> [Vec3; 2] {
        [self.axes[1], self.axes[2]]
    }

    /// The distances at which the wall or the gap is looked at, up to the `most`.
    fn distances(&self, most: f64) -> impl Iterator<Item = f64> {
        let first = BLUNT * self.feature.across;
        let all = std::iter::successors(Some(first), |distance| Some(STEP_RATIO * distance));
        all.take_while(move |distance| *distance < most)
    }
}

impl Walls<'_> {
    /// The features at these points, each of which stands for an area.
    pub fn features(&self, probes: &[(Foot, f64)]) -> Vec<Feature> {
        let turn = |&(foot, area): &(Foot, f64)| {
            let (kind, size) = self.bend(foot).or_else(|| self.step(foot))?;
            let height = if kind == FeatureKind::Step { size } else { 0.0 };
            Some(Feature { height, ..Feature::new(kind, size, foot, area) })
        };
        let mut features = self.walls_and_gaps(probes);
        features.par_extend(probes.par_iter().filter_map(turn));
        features
    }

    /// Those of them that are walls and gaps.
    pub fn walls_and_gaps(&self, probes: &[(Foot, f64)]) -> Vec<Feature> {
        let chords_at = |&(foot, area): &(Foot, f64)| {
            [true, false].into_iter().filter_map(move |inside| self.chord(foot, area, inside))
        };
        let mut chords: Vec<Chord> = probes.par_iter().flat_map_iter(chords_at).collect();
        chords.sort_by(|a, b| a.feature.size.total_cmp(&b.feature.size));
        let follow = |alike: &[Chord]| {
            let (chord, area) = (&alike[0], alike.iter().map(|chord| chord.feature.area).sum());
            let reach = Some(self.reach(chord)).filter(|reach| *reach > 0.0)?;
            let kind = if self.is_link(chord) { FeatureKind::Link } else { chord.feature.kind };
            let is_fin = chord.cosine() > PARALLEL;
            let height = if is_fin { reach + BLUNT * chord.feature.across } else { 0.0 };
            Some(Feature { kind, area, reach, height, ..chord.feature })
        };
        chords.par_chunks(chords.len().div_ceil(FOLLOWED).max(1)).filter_map(follow).collect()
    }

    fn is_on_side(&self, point: Vec3, inside: bool) -> bool {
        (self.parts.contains(point) == Some(true)) == inside
    }

    /// The wall `inside` a point, or the gap outside it, if that is narrow.
    fn chord(&self, foot: Foot, area: f64, inside: bool) -> Option<Chord> {
        let ray = (foot.point, if inside { -foot.normal } else { foot.normal });
        let met = |part: &Part| part.first_met(ray, inside, WIDTHS.map(|share| share * self.size));
        let width = |other: &Foot| (other.point - foot.point).norm();
        let (kind, other) = match inside {
            true => (FeatureKind::ThinPart, met(self.own)?),
            false => {
                let others = self.parts.parts().filter_map(met);
                (FeatureKind::NarrowGap, others.min_by(|a, b| width(a).total_cmp(&width(b)))?)
            }
        };
        let size = SHARE_OF_WIDTH * width(&other);
        let feature = Feature { across: width(&other), ..Feature::new(kind, size, foot, area) };
        let across = (foot.normal - other.normal).normalize();
        let [first, second] = tangents(across, foot.normal + other.normal);
        Some(Chord { feature, other, axes: [across, first, second] })
    }

    /// Whether the wall or the gap is twice as wide as at this chord, an `offset` from its middle.
    fn has_room(&self, chord: &Chord, offset: Vec3) -> bool {
        let Chord { feature, axes, .. } = chord;
        let (centre, inside) = (chord.middle() + offset, feature.kind == FeatureKind::ThinPart);
        let mut steps = axes.iter().flat_map(|&axis| [axis, -axis]);
        steps.all(|step| self.is_on_side(centre + feature.across * step, inside))
    }

    /// How far it is along a wall or a gap to a place that is twice as wide, less what the angle of
    /// its faces explains.
    fn reach(&self, chord: &Chord) -> f64 {
        let (width, cosine) = (chord.feature.across, chord.cosine());
        if cosine.is_nan() || cosine <= 0.0 {
            return 0.0;
        }
        let has_room_at = |distance: &f64| {
            compass(chord.plane(), WAYS_OUT).any(|way| self.has_room(chord, *distance * way))
        };
        let radius = self.size / (4.0 * PI).sqrt();
        match chord.distances(2.0 * radius).find(has_room_at) {
            Some(distance) => {
                let doubling = WEDGE * width / cosine.min(1.0).acos().tan();
                // The angle explains the distance only if it predicts about as much.
                let is_wedge = (doubling / 2.0..=doubling + BLUNT * width).contains(&distance);
                (distance - if is_wedge { doubling } else { 0.0 } - BLUNT * width).min(radius)
            }
            None => radius - BLUNT * width,
        }
    }

    /// Whether a wall leads to thick parts in two separate ranges of directions. A fin has one.
    fn is_link(&self, chord: &Chord) -> bool {
        if chord.feature.kind != FeatureKind::ThinPart {
            return false;
        }
        let (start, extent) = (chord.middle(), self.own.level_set().bounds().size());
        let leads_to_room = |way: Vec3| {
            let is_own = |offset: Vec3| self.own.contains(start + offset) == Some(true);
            let mut offsets = chord.distances(extent.norm()).map(|distance| distance * way);
            offsets.any(|offset| is_own(offset) && self.has_room(chord, offset))
        };
        let around: Vec<bool> = compass(chord.plane(), WAYS_AROUND).map(leads_to_room).collect();
        let begins_range = |k: &usize| around[*k] && !around[(k + 1) % around.len()];
        (0..around.len()).filter(begins_range).count() > 1
    }

    /// The least and the greatest distance along the surface at which a sag is looked for.
    fn sag_distances(&self) -> [f64; 2] {
        WIDTHS.map(|share| SHARE_OF_WIDTH * share * self.size * 2.0 * SAG)
    }

    /// Whether the surface has fallen below its tangent plane at an `offset` from a point, or for a
    /// concave sag, has risen above it.
    fn sags(&self, foot: Foot, offset: Vec3, is_convex: bool) -> bool {
        let drop = if is_convex { -SAG } else { SAG } * offset.norm() * foot.normal;
        self.own.contains(foot.point + offset + drop) == Some(!is_convex)
    }

    /// The bend at a point, if it is tight. The surface must sag at every scale down to that of the
    /// bend, so a groove in a flat face has none.
    fn bend(&self, foot: Foot) -> Option<(FeatureKind, f64)> {
        let plane = tangents(foot.normal, Vec3::zeros());
        let sags = |offset: Vec3, is_convex: bool| self.sags(foot, offset, is_convex);
        let bends = |distance: f64, is_convex: bool| {
            let mut offsets = compass(plane, 8).take(4).map(|way| distance * way);
            offsets.any(|offset| sags(offset, is_convex) && sags(-offset, is_convex))
        };
        let [least, most] = self.sag_distances();
        let is_convex = [true, false].into_iter().find(|&is_convex| bends(most, is_convex))?;
        let distance = halves(most, least).take_while(|&step| bends(step, is_convex)).last()?;
        // The corner of a flat face falls away on two sides too, but runs on between them.
        let runs_on = |way: Vec3| sags(most * way, is_convex) && !sags(-most * way, is_convex);
        let is_sharp = self.own.is_sharp();
        if is_sharp && compass(plane, 8).any(runs_on) {
            return None;
        }
        let kind = if is_convex && is_sharp { FeatureKind::RoundedEdge } else { FeatureKind::Bend };
        Some((kind, distance / (2.0 * SAG) / 2f64.sqrt()))
    }

    /// The step at a point, if its face falls away on one side and rises on the other.
    fn step(&self, foot: Foot) -> Option<(FeatureKind, f64)> {
        if !self.own.is_sharp() {
            return None;
        }
        let (plane, [least, most]) = (tangents(foot.normal, Vec3::zeros()), self.sag_distances());
        let width_along = |way: Vec3| {
            let falling = halves(most, least).take_while(|d| self.sags(foot, *d * way, true));
            falling.filter(|d| self.sags(foot, -*d * way, false)).last()
        };
        let width = compass(plane, 8).filter_map(width_along).reduce(f64::min)?;
        // So does the corner of a wide face, where a convex edge meets a concave one. A step runs on
        // both ways, or neither.
        let ends = |way: Vec3| [true, false].iter().any(|&c| self.sags(foot, 2.0 * most * way, c));
        let is_corner = compass(plane, 8).any(|way| ends(way) && !ends(-way));
        (!is_corner).then_some((FeatureKind::Step, width))
    }
}

/// `most`, its half, its quarter and so on, down to `least`.
fn halves(most: f64, least: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(most), |length| Some(length / 2.0)).take_while(move |l| *l > least)
}
