//! How a source lies beside a target on the surface.

use std::f64::consts::PI;

use layerpot_geometry::{Component, SurfacePoint, Vec3};
use serde::{Deserialize, Serialize};

use crate::points::PointSet;

/// Two normals are alike if their cosine is above this, and opposed if it is below minus this. It is a
/// little above the ½ of 60°, so that rounding decides nothing on a regular prism.
pub(super) const ALIKE: f64 = 0.55;
/// Points whose normals are alike are on one bent face if their planes are within this share of their
/// distance. What is left between the planes comes from the facets.
const LEVEL: f64 = 0.1;

/// Like faces of two bodies are side by side if their planes are within this share of their distance. Neither
/// is then above the other, whatever rounding says.
const BESIDE: f64 = 0.03;

/// A point of the surface, with its body.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub(crate) struct Site {
    pub place: SurfacePoint,
    pub body: u32,
    pub is_sheet: bool,
}

impl Site {
    pub fn new(place: SurfacePoint, Component { body, is_sheet, .. }: Component) -> Self {
        Self { place, body, is_sheet }
    }

    /// Point `i` of a set.
    pub fn of(points: &PointSet, i: usize) -> Self {
        Self::new(points.place(i), points.regions.component(i))
    }

    /// Whether the density runs on from one to the other, over any edge between them.
    pub(super) fn is_on_one_side_with(&self, other: &Self) -> bool {
        self.body == other.body && self.place.normal.dot(&other.place.normal) > -ALIKE
    }
}

/// A source, as a target sees it.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    /// The number of the source, and its body.
    pub source: u32,
    pub body: u32,
    pub is_on_one_side: bool,
    /// Whether the two have a wall or a gap between them.
    pub is_facing: bool,
    /// The cosine c between the two normals.
    pub cosine: f64,
    /// λ with its sign: the height of the target above the source's face, over δ.
    pub height: f64,
    /// The source's weight times a Gaussian of the distance along its face. A whole face has 1 in all.
    pub share: f64,
}

impl Pair {
    pub fn new(target: &Site, (number, source, weight): (u32, &Site, f64), delta: f64) -> Self {
        let (offset, cosine) = (
            (target.place.point - source.place.point) / delta,
            target.place.normal.dot(&source.place.normal),
        );
        let (square, is_on_one_side) = (offset.norm_squared(), target.is_on_one_side_with(source));
        let height = mean_normal(source.place.normal, target.place.normal).dot(&offset);
        let is_level = is_on_one_side && cosine > ALIKE && height * height < LEVEL * LEVEL * square;
        let is_beside = cosine > ALIKE && height * height <= BESIDE * BESIDE * square;
        let is_facing = !is_on_one_side && cosine.abs() > ALIKE && !is_beside;
        let height = if is_level { 0.0 } else { height };
        let share = share(weight, square - height * height, delta);
        Self { source: number, body: source.body, is_on_one_side, is_facing, cosine, height, share }
    }
}

/// The direction across two faces, on the side of the `source`'s normal. With it, their curvature adds
/// nothing to their distance.
pub(super) fn mean_normal(source: Vec3, target: Vec3) -> Vec3 {
    (if source.dot(&target) > ALIKE { source + target } else { source - target }) / 2.0
}

/// w exp(−ρ²)/(πδ²), for a source whose distance ρδ along its face has this `square`.
pub(super) fn share(weight: f64, square: f64, delta: f64) -> f64 {
    weight / (PI * delta * delta) * (-square).exp()
}
