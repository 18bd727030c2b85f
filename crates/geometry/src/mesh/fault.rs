//! What can be wrong with a mesh: faults that refuse it, and those that are mended.

use layerpot_memory::Shortage;

use crate::space::{GeometryError, Vec3, show};

/// How often something is wrong, and one of the places.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Places {
    count: usize,
    point: Vec3,
}

impl Places {
    /// There is nothing if there are no points.
    pub(super) fn of(points: impl IntoIterator<Item = Vec3>) -> Option<Self> {
        let mut points = points.into_iter();
        points.next().map(|point| Self { count: 1 + points.count(), point })
    }

    /// Those of both, with the first one's point.
    pub(super) fn joined(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        let both = first.into_iter().chain(second);
        both.reduce(|first, second| Self { count: first.count + second.count, ..first })
    }

    /// As in "3 edges, one at (1, 0, 0)", from the words for one and for several.
    pub fn named(&self, one: &str, several: &str) -> String {
        match self.count {
            1 => format!("1 {one}, at {}", show(&self.point)),
            count => format!("{count} {several}, one at {}", show(&self.point)),
        }
    }
}

/// Why a mesh is refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum MeshFault {
    /// It has only vertices, or only faces of no area.
    #[error("the mesh has no faces with any area: a cloud of points bounds no body")]
    Empty,
    /// Many triangles touch no other.
    #[error(
        "the mesh is not closed: it has {}; weld its vertices, so that its faces share their edges",
        .0.named("loose triangle", "loose triangles")
    )]
    Loose(Places),
    /// Some sheets are inside a solid.
    #[error(
        "the mesh has {}, inside a solid body: remove each, or close it to make a cavity",
        .0.named("open piece", "open pieces")
    )]
    Buried(Places),
    /// Some edges have more than two faces.
    #[error(
        "the mesh is not a manifold: it has {}, where more than two faces meet; remove inner or \
         repeated faces, and merge or part the bodies that touch", .0.named("edge", "edges")
    )]
    Branched(Places),
    /// The faces around some vertices make several fans.
    #[error(
        "the mesh is not a manifold: it has {}, where surfaces touch at a point; merge or part them",
        .0.named("vertex", "vertices")
    )]
    Pinched(Places),
    /// No choice of winding suits all edges.
    #[error(
        "the mesh has no inside: it is one-sided, and its winding disagrees on {}",
        .0.named("edge", "edges")
    )]
    OneSided(Places),
    /// Some components enclose nothing.
    #[error(
        "the mesh has {}, with no volume: give each a thickness, or keep just one side as a sheet",
        .0.named("flat piece", "flat pieces")
    )]
    Flat(Places),
    /// Faces of different components cross or touch.
    #[error(
        "bodies of the mesh overlap or touch: it has {}; merge them into one solid, or move them apart",
        .0.named("face that meets another body", "faces that meet another body")
    )]
    Overlap(Places),
    /// A component passes through itself, in more than a few tiny faces.
    #[error(
        "the mesh overlaps itself: it has {}; mend it, so that it bounds one solid",
        .0.named("face that crosses another", "faces that cross others")
    )]
    SelfOverlap(Places),
}

impl From<MeshFault> for GeometryError {
    fn from(fault: MeshFault) -> Self {
        Self::Mesh(fault.to_string())
    }
}

impl From<Shortage> for GeometryError {
    fn from(shortage: Shortage) -> Self {
        Self::Mesh(format!("the mesh is too large: {shortage}"))
    }
}

/// Something that was wrong with a mesh, but does not stop a solve.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Repair {
    /// Vertices that differ by rounding were made one.
    #[error("welded {}, to close cracks in the mesh", .0.named("vertex", "vertices"))]
    Welded(Places),
    /// Faces of no area were left out.
    #[error("dropped {}", .0.named("face of no area", "faces of no area"))]
    Dropped(Places),
    /// Faces were turned over.
    #[error(
        "mended the winding of {}, so that every normal points out of its body",
        .0.named("face", "faces")
    )]
    Rewound(Places),
    /// A few tiny faces cross.
    #[error(
        "the mesh has {}: they are small, so they are kept, but values beside them may be wrong",
        .0.named("face that crosses another", "faces that cross others")
    )]
    Crossing(Places),
}
