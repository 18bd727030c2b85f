//! The small things in a problem that a grid can fail to resolve.
//!
//! Two grids that both miss a narrow spot of flux agree with each other, and are both wrong. So
//! each problem lists its details before any grid is believed.

use std::f64::consts::PI;
use std::fmt;

use layerpot_base::{Vec3, show};
use layerpot_geometry::{Body, Feature, FeatureKind};

/// A detail is resolved if its size is at least this many cells. On the problems of
/// `benches/tolerance`, errors begin to fall steadily from there on.
const RESOLVING_CELLS: f64 = 1.5;
/// A spacing that is suggested gives a detail this many cells.
const SUGGESTED_CELLS: f64 = 4.0;
/// The relative error that an unresolved surface causes, over its share of the whole area. It
/// matches the errors that the unresolved necks and specks of the protein 1AIE leave in its energy.
const ERROR_OF_AREA: f64 = 0.03;
/// A wall or a gap that reaches a distance ℓ, on a body of radius R, adds this times ℓ/R. A fin moves
/// fluid in proportion to its area times its height, and an unresolved one can get all of that wrong.
const ERROR_OF_REACH: f64 = 10.0;
/// A wire has next to no area, yet draws charge like a ball of its length. So its share of the area
/// counts as at least this times (ℓ/R)².
const SHARE_OF_WIRE: f64 = 1e-3;
/// On a given grid, unresolved details bring a warning if they may cause this much error.
pub(crate) const NOTABLE_ERROR: f64 = 1e-2;

/// A result is never taken to be smaller than this share of the guess at its size. A grid that
/// misses all the data finds nothing at all.
const LEAST_OF_GUESS: f64 = 1e-3;

/// The size of a result, which errors are relative to: that of the one `found`, or before any
/// solve a `guess`. The two can differ a lot, since the terms of a result may cancel.
pub(crate) fn result_size(guess: f64, found: Option<f64>) -> f64 {
    found.map_or(guess, |found| found.max(LEAST_OF_GUESS * guess))
}

/// What a detail is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DetailKind {
    Feature(FeatureKind),
    /// A whole body. Its size is its radius.
    Body,
    /// A place where the boundary data varies quickly. Its size is the length of that variation.
    Data,
    /// A point charge. Its size is its distance from the surface.
    Charge,
}

/// Something small, at one place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Detail {
    kind: DetailKind,
    pub point: Vec3,
    pub size: f64,
    /// Its size in a problem whose rows are all in S, on a thin surface. It is infinite if it is no detail
    /// there.
    size_in_s: f64,
    /// The width of a wall or a gap, or else zero.
    width: f64,
    /// The relative error that it may cause while it is unresolved.
    pub error: f64,
}

impl Detail {
    pub fn new(kind: DetailKind, point: Vec3, size: f64, error: f64) -> Self {
        Self { kind, point, size, size_in_s: size, width: 0.0, error }
    }

    /// A feature of a surface with this area.
    pub fn of_feature(feature: &Feature, whole_area: f64) -> Self {
        let Feature { size, kind, place, area, across, reach, .. } = *feature;
        let (share, reach) = (area / whole_area, reach / (whole_area / (4.0 * PI)).sqrt());
        let error = ERROR_OF_AREA * share
            + ERROR_OF_REACH * reach * share.max(SHARE_OF_WIRE * reach * reach);
        Self { width: across, ..Self::new(DetailKind::Feature(kind), place.point, size, error) }
    }

    /// A body, as something that always matters.
    pub fn of_body(body: &Body) -> Self {
        Self::new(DetailKind::Body, body.centroid, body.radius, 1.0)
    }

    /// The same detail, as one that may cause this error.
    pub fn with_error(self, error: f64) -> Self {
        Self { error, ..self }
    }

    /// The same detail, as one that has this size where all rows are in S.
    pub fn with_size_in_s(self, size_in_s: f64) -> Self {
        Self { size_in_s, ..self }
    }

    /// What it is in a problem whose rows are all `in_s`, or in one that has others.
    pub fn for_rows(self, in_s: bool) -> Option<Self> {
        if in_s {
            self.size_in_s.is_finite().then_some(Self { size: self.size_in_s, ..self })
        } else {
            Some(self)
        }
    }

    /// Whether it is a bend, a thin part, a gap or a corner of the surface.
    pub fn is_feature(&self) -> bool {
        matches!(self.kind, DetailKind::Feature(_))
    }

    pub fn is_corner(&self) -> bool {
        self.kind == DetailKind::Feature(FeatureKind::Corner)
    }

    /// What the user can do about it.
    pub(super) fn remedy(&self) -> String {
        match self.is_corner() {
            true => "no grid does, so round it off, or cut it off with max".into(),
            false => format!("try h = {:.1e}", self.size / SUGGESTED_CELLS),
        }
    }

    /// The largest h that resolves it.
    pub fn spacing(&self) -> f64 {
        self.size / RESOLVING_CELLS
    }
}

impl fmt::Display for Detail {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.kind {
            DetailKind::Feature(FeatureKind::Bend) => "sharp bend",
            DetailKind::Feature(FeatureKind::ThinPart) => "thin part",
            DetailKind::Feature(FeatureKind::NarrowGap) => "narrow gap",
            DetailKind::Feature(FeatureKind::Corner) => "corner or cusp",
            DetailKind::Feature(FeatureKind::RoundedEdge) => "rounded edge",
            DetailKind::Feature(FeatureKind::Step) => "small step",
            DetailKind::Feature(FeatureKind::Link) => "linking thin part",
            DetailKind::Body => "small body",
            DetailKind::Data => "narrow feature of the data",
            DetailKind::Charge => "field of the shallow charge",
        };
        // Digits far below its size would only show how it was measured.
        let unit = 10f64.powf((self.size / 100.0).log10().floor()).max(1e-100);
        write!(f, "the {name}")?;
        if self.width > 0.0 {
            let rounded: f64 = format!("{:.1e}", self.width).parse().unwrap_or(self.width);
            write!(f, " of width {rounded:?}")?;
        }
        write!(f, " at {}", show(&self.point.map(|x| (x / unit).round() * unit + 0.0)))
    }
}

/// A detail whose error is that at its own place, with the share of the whole area that it covers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub detail: Detail,
    pub area: f64,
}

/// Turns errors at some spots into shares of the RMS error over the surface.
///
/// Local errors add as squares, but [`Details`] adds errors plainly, from the smallest detail up. So
/// each detail gets what it adds to the RMS of the smaller ones.
pub(crate) fn shares_of_rms(mut spots: Vec<Spot>) -> Vec<Detail> {
    spots.sort_by(|a, b| a.detail.size.total_cmp(&b.detail.size));
    let share = |rms: &mut f64, Spot { detail, area }| {
        let before = std::mem::replace(rms, rms.hypot(detail.error * area.sqrt()));
        Some(detail.with_error(*rms - before))
    };
    spots.into_iter().scan(0.0, share).collect()
}

/// Details, from the smallest up.
#[derive(Clone, Debug, Default)]
pub(crate) struct Details(Vec<Detail>);

impl FromIterator<Detail> for Details {
    fn from_iter<T: IntoIterator<Item = Detail>>(details: T) -> Self {
        let mut details = Vec::from_iter(details);
        details.sort_by(|a, b| a.size.total_cmp(&b.size));
        Self(details)
    }
}

impl Details {
    pub fn iter(&self) -> impl Iterator<Item = Detail> {
        self.0.iter().copied()
    }

    /// Those that the grid of spacing `h` does not resolve.
    pub fn unresolved(&self, h: f64) -> impl Iterator<Item = Detail> {
        self.iter().take_while(move |detail| detail.spacing() < h)
    }

    /// The error that those may cause in all.
    pub fn unresolved_error(&self, h: f64) -> f64 {
        self.unresolved(h).map(|detail| detail.error).sum()
    }

    /// The smallest detail that must be resolved, if those that are not may cause the `allowed` error.
    pub fn least_that_matters(&self, allowed: f64) -> Option<Detail> {
        let mut error = 0.0;
        self.iter().find(|detail| {
            error += detail.error;
            error > allowed
        })
    }
}
