//! One small feature of a surface: a bend, a thin part or a narrow gap.

use serde::{Deserialize, Serialize};

use crate::space::SurfacePoint;

/// What limits the resolution at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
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
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Feature {
    /// A radius of curvature, or a share of a width.
    pub size: f64,
    /// What the length is of.
    pub kind: FeatureKind,
    /// The point of the surface where it was measured.
    pub place: SurfacePoint,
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
    pub(super) fn new(kind: FeatureKind, size: f64, place: SurfacePoint, area: f64) -> Self {
        Self { size, kind, place, area, across: 0.0, reach: 0.0, height: 0.0 }
    }

    /// For a gap, a point just inside its other face, with about the normal there.
    pub fn across_gap(&self) -> Option<SurfacePoint> {
        let SurfacePoint { point, normal } = self.place;
        let point = point + self.across * normal;
        (self.kind == FeatureKind::NarrowGap).then_some(SurfacePoint { point, normal: -normal })
    }

    /// Orders features from the smallest up.
    pub fn by_size(&self, other: &Self) -> std::cmp::Ordering {
        self.size.total_cmp(&other.size)
    }
}
