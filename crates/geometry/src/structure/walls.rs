//! The features of a surface with edges: its thin walls, its narrow gaps and its tight bends.
//!
//! An edge is no feature, since it looks the same on every grid. So these tests ask only which side
//! of the surface some points are on, and never how the normal turns.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::feature::{Feature, FeatureKind};
use crate::shapes::{Part, Union};
use crate::space::{Foot, Vec3};

/// Widths are looked for between these shares of the square root of the part's area. The larger is
/// resolved on the first grid of any refinement.
const WIDTHS: [f64; 2] = [1e-6, 0.1];
/// The size of a wall or a gap is this share of its width, so that it is resolved when it is 3δ wide.
/// A plate's added mass is then as accurate as a cube's, and at 2δ it is 7% too low.
const SHARE_OF_WIDTH: f64 = 0.5;
/// The most walls and gaps whose reach is measured.
const FOLLOWED: usize = 600;
/// The directions in which a wall is followed. One of them leads out of the corner of a tetrahedron.
const WAYS_OUT: u32 = 16;
/// A wall that reaches no more than this many of its widths is only a ridge or a blunt corner.
const BLUNT: f64 = 3.0;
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
}

impl Walls<'_> {
    /// The features at these points, each of which stands for an area.
    pub fn features(&self, probes: &[(Foot, f64)]) -> Vec<Feature> {
        let chords_at = |&(foot, area): &(Foot, f64)| {
            [true, false].into_iter().filter_map(move |inside| self.chord(foot, area, inside))
        };
        let mut chords: Vec<Chord> = probes.par_iter().flat_map_iter(chords_at).collect();
        chords.sort_by(|a, b| a.feature.size.total_cmp(&b.feature.size));
        let follow = |alike: &[Chord]| {
            let (chord, area) = (&alike[0], alike.iter().map(|chord| chord.feature.area).sum());
            Some(Feature { area, reach: self.reach(chord), ..chord.feature })
                .filter(|f| f.reach > 0.0)
        };
        let walls = chords.par_chunks(chords.len().div_ceil(FOLLOWED).max(1)).filter_map(follow);
        walls.chain(probes.par_iter().filter_map(|&(foot, area)| self.bend(foot, area))).collect()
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
        let feature = Feature {
            size: SHARE_OF_WIDTH * width(&other),
            kind,
            foot,
            area,
            across: width(&other),
            reach: 0.0,
        };
        Some(Chord { feature, other })
    }

    /// How far it is along a wall or a gap to a place that is twice as wide, less what the angle of
    /// its faces explains.
    fn reach(&self, Chord { feature, other }: &Chord) -> f64 {
        let (foot, inside) = (feature.foot, feature.kind == FeatureKind::ThinPart);
        let (middle, width) = ((foot.point + other.point) / 2.0, feature.across);
        let cosine = -foot.normal.dot(&other.normal);
        if cosine.is_nan() || cosine <= 0.0 {
            return 0.0;
        }
        let across = (foot.normal - other.normal).normalize();
        let [first, second] = tangents(across, foot.normal + other.normal);
        let is_roomy = |centre: Vec3| {
            let steps = [across, first, second].into_iter().flat_map(|axis| [axis, -axis]);
            steps.into_iter().all(|step| self.is_on_side(centre + width * step, inside))
        };
        let has_room_at = |distance: &f64| {
            compass([first, second], WAYS_OUT).any(|way| is_roomy(middle + *distance * way))
        };
        let radius = self.size / (4.0 * PI).sqrt();
        let steps =
            std::iter::successors(Some(BLUNT * width), |distance| Some(STEP_RATIO * distance));
        match steps.take_while(|distance| *distance < 2.0 * radius).find(has_room_at) {
            Some(distance) => {
                let doubling = WEDGE * width / cosine.min(1.0).acos().tan();
                // The angle explains the distance only if it predicts about as much.
                let is_wedge = (doubling / 2.0..=doubling + BLUNT * width).contains(&distance);
                (distance - if is_wedge { doubling } else { 0.0 } - BLUNT * width).min(radius)
            }
            None => radius - BLUNT * width,
        }
    }

    /// The bend at a point, if it is tight. The surface must sag at every scale down to that of the
    /// bend, so a groove in a flat face has none.
    fn bend(&self, foot: Foot, area: f64) -> Option<Feature> {
        let plane = tangents(foot.normal, Vec3::zeros());
        let sags = |way: Vec3, distance: f64, is_convex: bool| {
            let drop = if is_convex { -SAG } else { SAG } * foot.normal;
            self.own.contains(foot.point + distance * (way + drop)) == Some(!is_convex)
        };
        let bends = |distance: f64, is_convex: bool| {
            let mut ways = compass(plane, 8).take(4);
            ways.any(|way| sags(way, distance, is_convex) && sags(-way, distance, is_convex))
        };
        let [least, most] = WIDTHS.map(|share| SHARE_OF_WIDTH * share * self.size * 2.0 * SAG);
        let is_convex = [true, false].into_iter().find(|&is_convex| bends(most, is_convex))?;
        let steps = std::iter::successors(Some(most), |distance| Some(distance / 2.0));
        let distance = steps.take_while(|&step| step > least && bends(step, is_convex)).last()?;
        // The corner of a flat face falls away on two sides too, but runs on between them.
        let runs_on = |way: Vec3| sags(way, most, is_convex) && !sags(-way, most, is_convex);
        let is_sharp = self.own.is_sharp();
        if is_sharp && compass(plane, 8).any(runs_on) {
            return None;
        }
        let kind = if is_convex && is_sharp { FeatureKind::RoundedEdge } else { FeatureKind::Bend };
        let size = distance / (2.0 * SAG) / 2f64.sqrt();
        Some(Feature { size, kind, foot, area, across: 0.0, reach: 0.0 })
    }
}

/// So many directions, evenly around a plane.
fn compass([first, second]: [Vec3; 2], count: u32) -> impl Iterator<Item = Vec3> {
    let turns = (0..count).map(move |k| (2.0 * PI * f64::from(k) / f64::from(count)).sin_cos());
    turns.map(move |(sin, cos)| cos * first + sin * second)
}

/// Two directions across a normal. The first is along `leaning`, if that has any length.
fn tangents(normal: Vec3, leaning: Vec3) -> [Vec3; 2] {
    let any = || normal.cross(&Vec3::ith(normal.iamin(), 1.0)).normalize();
    let first = leaning.try_normalize(1e-6).unwrap_or_else(any);
    [first, normal.cross(&first)]
}
