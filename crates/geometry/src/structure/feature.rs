//! One small feature of a surface: a bend, a thin part or a narrow gap.

use rayon::prelude::*;

use crate::quadrature::Quadrature;
use crate::space::{Aabb, Foot, LevelSet, Vec3, tangents};

/// A wall or a gap is as hard to resolve as a bend whose radius is this share of its width.
const SHARE_OF_WIDTH: f64 = 1.0 / 3.0;
/// A feature of this many cells is measured well, and is no trouble to the grid.
pub(super) const AMPLE_CELLS: f64 = 4.0;
/// A bend whose radius is below this share of the surface's extent counts as a corner. A grid that
/// resolved it would have 1e10 points.
const CORNER_RADIUS: f64 = 1e-5;

/// A width is looked for in steps along the normal. The first is this share of h, and each is longer
/// than the last by this ratio, so that the width is found to about a tenth.
const FIRST_STEP: f64 = 0.1;
const STEP_RATIO: f64 = 1.2;
/// The last of those steps is about this many times the width.
const OVERSHOOT: f64 = 1.1;

/// What limits the resolution at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FeatureKind {
    /// The curvature.
    Bend,
    /// The other face of the body.
    ThinPart,
    /// Another face, across the outside.
    NarrowGap,
    /// A bend that stays sharp however closely one looks: an edge, a tip or a cusp.
    Corner,
    /// A tight convex bend of a surface with edges, such as a chamfer. A coarse grid takes it for
    /// an edge.
    RoundedEdge,
    /// A narrow face between a convex edge and a concave one: the side of a rib, a groove or a step.
    Step,
    /// A thin part that joins thicker ones. All that passes between those must pass through it.
    Link,
}

/// A length that a grid must be well below, and where it occurs.
#[derive(Clone, Copy, Debug)]
pub struct Feature {
    /// A radius of curvature, or a share of a width.
    pub size: f64,
    /// What the length is of.
    pub kind: FeatureKind,
    /// The point of the surface where it was measured.
    pub foot: Foot,
    /// The area of surface that this measurement stands for.
    pub area: f64,
    /// For a wall or a gap, the distance along the normal to its other face, or just past that. It
    /// is zero for all else.
    pub across: f64,
    /// How far a wall or a gap of a surface with edges runs on before it widens, less three widths.
    /// It is zero for all else.
    pub reach: f64,
    /// How far a fin or a step stands out from the surface around it, or a slot runs into it. It is
    /// zero for all else.
    pub height: f64,
}

impl Feature {
    /// One with no width, reach or height.
    pub(super) fn new(kind: FeatureKind, size: f64, foot: Foot, area: f64) -> Self {
        Self { size, kind, foot, area, across: 0.0, reach: 0.0, height: 0.0 }
    }

    /// The bend at a point, measured over a step of `h`.
    pub(super) fn bend(level_set: &dyn LevelSet, foot: Foot, h: f64) -> Self {
        let size = radius_of_curvature(level_set, foot, h);
        Self::new(FeatureKind::Bend, size, foot, h * h)
    }

    /// The smallest feature at a point: its bend, or the width of the body or the gap along its
    /// normal. Nothing is seen below a tenth of `h`.
    pub(crate) fn at(level_set: &dyn LevelSet, foot: Foot, h: f64) -> Self {
        let mut bend = Self::bend(level_set, foot, h);
        bend.size = bend.size.min(level_set.bounds().size().max());
        let sides = [(-1.0, FeatureKind::ThinPart), (1.0, FeatureKind::NarrowGap)];
        sides.into_iter().fold(bend, |least, (side, kind)| {
            let mut steps =
                std::iter::successors(Some(FIRST_STEP * h), |distance| Some(STEP_RATIO * distance))
                    .take_while(|distance| SHARE_OF_WIDTH * distance < least.size);
            let is_across =
                |d: &f64| side * level_set.sample(foot.point + side * d * foot.normal).value < 0.0;
            let across =
                |d: f64| Self { size: SHARE_OF_WIDTH * d / OVERSHOOT, kind, across: d, ..least };
            steps.find(is_across).map_or(least, across)
        })
    }

    /// For a gap, a point just inside its other face, with about the normal there.
    pub fn across_gap(&self) -> Option<Foot> {
        let Foot { point, normal } = self.foot;
        let point = point + self.across * normal;
        (self.kind == FeatureKind::NarrowGap).then_some(Foot { point, normal: -normal })
    }

    /// Follows a feature that a grid of spacing `h` found to where it is smallest, on finer and
    /// finer grids in a small box around it. Only this tells a corner from a sharp bend.
    pub fn magnified(mut self, level_set: &dyn LevelSet, mut h: f64) -> Self {
        const MAX_STEPS: usize = 100;
        const REACH_IN_CELLS: f64 = 5.0;
        let least_radius = CORNER_RADIUS * level_set.bounds().size().max();
        h /= 2.0;
        for _ in 0..MAX_STEPS {
            let window = Aabb::around(self.foot.point, Vec3::repeat(REACH_IN_CELLS * h));
            let Ok(quadrature) = Quadrature::askew(level_set, h, window) else { break };
            let feet = (0..quadrature.points().len()).into_par_iter().map(|i| quadrature.foot(i));
            let probes = feet.clone().map(|foot| Self::at(level_set, foot, h));
            let least = probes.min_by(by_size).filter(|least| least.size < self.size);
            // Down a long taper, the box must move on before it shrinks.
            let is_moving = least.is_some_and(|least| {
                least.size < 0.95 * self.size
                    && (least.foot.point - self.foot.point).amax() > REACH_IN_CELLS * h / 2.0
            });
            self = least.unwrap_or(self);
            let bends = feet.map(|foot| radius_of_curvature(level_set, foot, h));
            // A grid may miss the thin end of a cusp, which then shows only at the feature itself.
            let own_bend = radius_of_curvature(level_set, self.foot, self.size);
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

pub(super) fn by_size(a: &Feature, b: &Feature) -> std::cmp::Ordering {
    a.size.total_cmp(&b.size)
}

/// The least radius of curvature, from how far the normal turns in a step of `h` each way.
fn radius_of_curvature(level_set: &dyn LevelSet, Foot { point, normal }: Foot, h: f64) -> f64 {
    let [a, b] = tangents(normal, Vec3::zeros())
        .map(|along| level_set.sample(point + h * along).normal() - normal);
    // The larger singular value of the two columns.
    let (aa, bb, ab) = (a.norm_squared(), b.norm_squared(), a.dot(&b));
    let turn = (aa.midpoint(bb) + (((aa - bb) / 2.0).powi(2) + ab * ab).sqrt()).sqrt();
    if turn.is_nan() { h } else { h / turn }
}
