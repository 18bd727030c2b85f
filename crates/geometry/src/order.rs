//! The order in which bodies are numbered.

use crate::Body;

/// Coordinates of two centroids count as equal within this share of the larger body's radius. It
/// is well above the error with which a centroid is measured.
const TIE: f64 = 3e-3;

/// The indices of the bodies, by the x of their centroids, then y, then z, and then larger first.
pub(crate) fn in_order(bodies: &[Body]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..bodies.len()).collect();
    sort_from(0, bodies, &mut order);
    order
}

fn sort_from(axis: usize, bodies: &[Body], order: &mut [usize]) {
    if axis == 3 {
        return order.sort_by(|&a, &b| bodies[b].radius.total_cmp(&bodies[a].radius));
    }
    let place = |k: usize| bodies[k].centroid[axis];
    order.sort_by(|&a, &b| place(a).total_cmp(&place(b)));
    let is_tied = |&a: &usize, &b: &usize| {
        place(b) - place(a) <= TIE * bodies[a].radius.max(bodies[b].radius)
    };
    order.chunk_by_mut(is_tied).for_each(|tied| sort_from(axis + 1, bodies, tied));
}
