//! The thin walls and the narrow gaps of any surface.
//!
//! A ray along the normal finds the opposite face. The wall or the gap is then followed sideways, to
//! learn how far it runs on and what it joins.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::feature::{Feature, FeatureKind};
use crate::shapes::{Part, Union};
use crate::space::{SurfacePoint, Vec3, compass, tangents};

/// Widths are looked for between these shares of the square root of the part's area. The larger is
/// resolved on the first grid of any refinement.
pub(super) const WIDTHS: [f64; 2] = [1e-6, 0.1];
/// The most walls and gaps whose reach is measured.
const FOLLOWED: usize = 600;
/// The directions in which a wall is followed. One of them leads out of the corner of a tetrahedron.
const WAYS_OUT: u32 = 16;
/// The directions in which the thick parts around a wall are looked for.
const WAYS_AROUND: u32 = 32;
/// A wall that runs on for no more than this many of its widths is only a rib or a blunt corner.
const BLUNT: f64 = 3.0;
/// The faces of a fin or a slot have at least this cosine, which is that of 30°. Others make a spike.
pub(super) const PARALLEL: f64 = 0.866;
/// The faces of a wedge that are w apart are 2w apart after w/tan(angle). The search may overshoot
/// that distance by this factor, since its steps grow by the ratio below.
const WEDGE: f64 = 1.6;
const STEP_RATIO: f64 = 1.4;

/// A point of the surface, with the area that it stands for.
pub(super) type Probe = (SurfacePoint, f64);

/// The stretch of a normal line that lies in one wall or one gap.
pub(super) struct Chord {
    pub feature: Feature,
    other: SurfacePoint,
    /// The direction across it, and two along it.
    axes: [Vec3; 3],
}

impl Chord {
    /// The wall `inside` a point of the part `own`, or the gap outside it, if that is between two
    /// `widths`.
    pub fn new(
        parts: &Union,
        own: &Part,
        (place, area): Probe,
        inside: bool,
        widths: [f64; 2],
    ) -> Option<Self> {
        let (kind, other) = match inside {
            true => {
                (FeatureKind::ThinPart, own.first_met((place.point, -place.normal), true, widths)?)
            }
            false => {
                (FeatureKind::NarrowGap, parts.first_met((place.point, place.normal), widths)?)
            }
        };
        let width = (other.point - place.point).norm();
        let size = own.rule().share_of_width * width;
        let feature = Feature { across: width, ..Feature::new(kind, size, place, area) };
        let across = (place.normal - other.normal).normalize();
        let [first, second] = tangents(across, place.normal + other.normal);
        Some(Self { feature, other, axes: [across, first, second] })
    }

    /// It is 1 if the two faces are parallel.
    fn cosine(&self) -> f64 {
        -self.feature.place.normal.dot(&self.other.normal)
    }

    fn middle(&self) -> Vec3 {
        (self.feature.place.point + self.other.point) / 2.0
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

/// The search of one part, which has the other `parts` for neighbours.
pub(super) struct Walls<'a> {
    parts: &'a Union,
    own: &'a Part,
    /// The square root of its area.
    size: f64,
}

impl<'a> Walls<'a> {
    pub fn new(parts: &'a Union, own: &'a Part, area: f64) -> Self {
        Self { parts, own, size: area.sqrt() }
    }

    /// The walls and the gaps at these points that run on for some way.
    pub fn find(&self, probes: &[Probe]) -> Vec<Feature> {
        let widths = WIDTHS.map(|share| share * self.size);
        let chords_at = |&probe: &Probe| {
            let ((place, area), is_sheet) = (probe, self.own.has_sheet_at(probe.0.point));
            // A sheet has no wall, but may have a gap on each side.
            let back = (SurfacePoint { normal: -place.normal, ..place }, area);
            let behind = if is_sheet { (back, false) } else { (probe, true) };
            let chord =
                move |(probe, inside)| Chord::new(self.parts, self.own, probe, inside, widths);
            [behind, (probe, false)].into_iter().filter_map(chord)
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

    /// Whether the wall or the gap is twice as wide as at this chord, an `offset` from its middle.
    fn has_room(&self, chord: &Chord, offset: Vec3) -> bool {
        let Chord { feature, axes, .. } = chord;
        let (centre, inside) = (chord.middle() + offset, feature.kind == FeatureKind::ThinPart);
        let steps = || axes.iter().flat_map(|&axis| [axis, -axis]);
        // A step across a gap may pass right through a sheet or a thin plate.
        let passes_through = |step: Vec3| {
            let met = self.parts.first_met((centre, step), [feature.across / 8.0, feature.across]);
            met.is_some_and(|met| (met.point - centre).norm() < feature.across)
        };
        steps().all(|step| self.is_on_side(centre + feature.across * step, inside))
            && (inside || !steps().any(passes_through))
    }

    /// How far a wall or a gap runs on before it is twice as wide. Any wedge doubles its width after a
    /// while, and is no harder to resolve than its edge. So that distance is taken off.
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
}
