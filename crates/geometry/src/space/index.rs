//! Searches for the neighbours of a point, among a fixed set of points.

use kiddo::{ImmutableKdTree, SquaredEuclidean};

use layerpot_base::Vec3;

type Metric = SquaredEuclidean<f64>;

/// A k-d tree over finite points.
///
/// Points on one grid line share two coordinates, and a flat face has thousands with the same third.
/// Only kiddo's immutable tree takes any number of those.
#[derive(Debug)]
pub struct PointIndex(Option<ImmutableKdTree<f64, 3>>);

impl PointIndex {
    /// Indexes these points. There may be none.
    pub fn new(points: &[Vec3]) -> Self {
        let build = || ImmutableKdTree::new_from_slice(bytemuck::cast_slice(points));
        Self((!points.is_empty()).then(|| build().expect("a process has under 2³² points")))
    }

    /// The index of the point that is nearest to `target`, if there are any points.
    pub fn nearest(&self, target: Vec3) -> Option<usize> {
        Some(
            self.0.as_ref()?.query(target.as_ref()).nearest_one::<Metric>().execute().item as usize,
        )
    }

    /// Gives `visit` the index of each point within `reach` of `target`, in no particular order.
    pub fn for_each_within(&self, target: Vec3, reach: f64, mut visit: impl FnMut(usize)) {
        if let Some(tree) = &self.0 {
            let query = tree.query(target.as_ref()).within::<Metric>(reach * reach);
            query.unsorted().visit(|found| visit(found.item as usize));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_that_share_coordinates_are_found_as_by_a_scan() {
        // Two flat faces of a lattice, with every point three times, at any scale.
        for scale in [1e-20, 1.0, 1e20] {
            let node =
                |k: usize| scale * Vec3::from([k % 2, k / 2 % 30, k / 60 % 30].map(|i| i as f64));
            let points: Vec<Vec3> = (0..5400).map(node).collect();
            let index = PointIndex::new(&points);
            for k in 0..50 {
                let target = node(37 * k) + scale * Vec3::new(0.3, -0.2, 0.1 * k as f64);
                let distance = |i: usize| (points[i] - target).norm();
                let least = (0..points.len()).map(distance).fold(f64::INFINITY, f64::min);
                assert!(distance(index.nearest(target).unwrap()) <= least * (1.0 + 1e-12));
                let (reach, mut found) = (1.777 * scale, Vec::new());
                index.for_each_within(target, reach, |i| found.push(i));
                found.sort_unstable();
                assert!(found.into_iter().eq((0..points.len()).filter(|&i| distance(i) <= reach)));
            }
        }
        assert_eq!(PointIndex::new(&[]).nearest(Vec3::zeros()), None);
    }
}
