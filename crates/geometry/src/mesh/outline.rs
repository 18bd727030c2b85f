//! The constrained Delaunay triangles within a flat outline.
//!
//! Of all ways to split it, this one has the largest least angle. So corners that are nearly in a
//! line never make a triangle, whose normal would be set by their rounding.

use rustc_hash::FxHashMap;
use spade::{
    ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation, mitigate_underflow,
};

/// A corner, with its place along the outline.
struct Corner(Point2<f64>, usize);

impl HasPosition for Corner {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.0
    }
}

/// Each edge says whether it has the inside on just one side.
type Tiling = ConstrainedDelaunayTriangulation<Corner, (), bool>;

/// The places of the corners of each triangle, anticlockwise. The outline may repeat corners, as
/// where it runs to a hole and back. Its size should be near 1.
pub(super) fn tile(outline: impl Iterator<Item = [f64; 2]>) -> Option<Vec<[usize; 3]>> {
    let points: Vec<Point2<f64>> = outline.map(|x| mitigate_underflow(x.into())).collect();
    let corners = points.iter().zip(0..).map(|(&point, place)| Corner(point, place));
    let mut tiling = Tiling::bulk_load(corners.collect()).ok()?;
    if tiling.all_vertices_on_line() {
        return None;
    }
    let key = |point: Point2<f64>| [point.x, point.y].map(|x| (x + 0.0).to_bits());
    let handles: FxHashMap<_, _> =
        tiling.vertices().map(|v| (key(v.position()), v.fix())).collect();
    let first = *handles.get(&key(points[0]))?;
    let mut start = first;
    for &point in points[1..].iter().chain(&points[..1]) {
        let end = *handles.get(&key(point))?;
        // Rounding may make a tiny side cross another. Its corner is then passed over.
        let sides = if start == end { Vec::new() } else { tiling.try_add_constraint(start, end) };
        for side in sides {
            *tiling.undirected_edge_data_mut(side.as_undirected()).data_mut() ^= true;
            start = end;
        }
    }
    (start == first).then(|| inner_triangles(&tiling))
}

/// The triangles that are reached from outside by crossing the outline an odd number of times.
fn inner_triangles(tiling: &Tiling) -> Vec<[usize; 3]> {
    let (mut is_seen, mut triangles) = (vec![false; tiling.num_all_faces()], Vec::new());
    let mut pending: Vec<_> = tiling.convex_hull().map(|edge| (edge, false)).collect();
    while let Some((edge, was_inside)) = pending.pop() {
        let Some(face) = edge.rev().face().as_inner() else { continue };
        if !std::mem::replace(&mut is_seen[face.index()], true) {
            let is_inside = was_inside ^ edge.as_undirected().data().data();
            triangles.extend(is_inside.then(|| face.vertices().map(|corner| corner.data().1)));
            pending.extend(face.adjacent_edges().map(|edge| (edge, is_inside)));
        }
    }
    triangles
}
