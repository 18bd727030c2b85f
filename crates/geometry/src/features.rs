//! How small the features of a surface are: its bends, its thin parts and its narrow gaps.

use rayon::prelude::*;

use crate::{LevelSet, Quadrature, Vec3};

/// Points from which thin parts and gaps are looked for.
const PROBED_POINTS: usize = 2000;
/// A wall or a gap is as hard to resolve as a bend whose radius is this share of its width.
const SHARE_OF_WIDTH: f64 = 1.0 / 3.0;

/// What limits the resolution at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FeatureKind {
    /// The curvature.
    Bend,
    /// The other face of the body.
    ThinPart,
    /// Another face, across the outside.
    NarrowGap,
}

/// A length that a grid must be well below, and where it occurs.
#[derive(Clone, Copy, Debug)]
pub struct Feature {
    /// A radius of curvature, or a third of a width.
    pub size: f64,
    /// Which of the two.
    pub kind: FeatureKind,
    /// Where.
    pub point: Vec3,
}

/// The features that one grid sees. A corner is a bend of about one cell, on every grid.
#[derive(Clone, Copy, Debug)]
pub struct Features {
    /// The smallest.
    pub least: Feature,
    /// The size that a tenth of the surface is below.
    pub typical: f64,
}

impl Features {
    /// Measures the surface at the points of `rule`.
    pub fn new(level_set: &dyn LevelSet, rule: &Quadrature) -> Self {
        let (points, normals, h) = (rule.points(), rule.normals(), rule.h());
        let largest = level_set.bounds().size().max();
        let bend = |i: usize| Feature {
            size: radius_of_curvature(level_set, points[i], normals[i], h).min(largest),
            kind: FeatureKind::Bend,
            point: points[i],
        };
        let by_size = |a: &Feature, b: &Feature| a.size.total_cmp(&b.size);
        let probe = |i: usize| {
            let sides = [(-1.0, FeatureKind::ThinPart), (1.0, FeatureKind::NarrowGap)];
            sides.into_iter().fold(bend(i), |least, (side, kind)| {
                let mut steps =
                    std::iter::successors(Some(0.1 * h), |distance| Some(1.2 * distance))
                        .take_while(|distance| SHARE_OF_WIDTH * distance < least.size);
                let is_across = |d: &f64| {
                    side * level_set.sample(points[i] + side * d * normals[i]).value < 0.0
                };
                steps.find(is_across).map_or(least, |d| Feature {
                    size: SHARE_OF_WIDTH * d / 1.1,
                    kind,
                    ..least
                })
            })
        };
        let sample =
            (0..points.len()).into_par_iter().step_by(points.len().div_ceil(PROBED_POINTS).max(1));
        let mut probed: Vec<Feature> = sample.map(probe).collect();
        probed.sort_by(by_size);
        let smooth = Feature { size: largest, kind: FeatureKind::Bend, point: Vec3::zeros() };
        let everywhere = (0..points.len()).into_par_iter().map(bend).chain(probed.first().copied());
        let typical = probed.get(probed.len() / 10).unwrap_or(&smooth).size;
        Self { least: everywhere.min_by(by_size).unwrap_or(smooth), typical }
    }
}

/// The least radius of curvature, from how far the normal turns in a step of `h` each way.
fn radius_of_curvature(level_set: &dyn LevelSet, point: Vec3, normal: Vec3, h: f64) -> f64 {
    let first = normal.cross(&Vec3::ith(normal.iamin(), 1.0)).normalize();
    let [a, b] = [first, normal.cross(&first)]
        .map(|along| level_set.sample(point + h * along).normal() - normal);
    // The larger singular value of the two columns.
    let (aa, bb, ab) = (a.norm_squared(), b.norm_squared(), a.dot(&b));
    let turn = (aa.midpoint(bb) + (((aa - bb) / 2.0).powi(2) + ab * ab).sqrt()).sqrt();
    if turn.is_nan() { h } else { h / turn }
}
