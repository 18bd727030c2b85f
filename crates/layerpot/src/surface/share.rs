//! One rank's share of a surface: the window in which it looks for its points.
//!
//! Every rank cuts the same sample of points into boxes, by repeated halving as the tree does.

use layerpot_base::{Aabb, Ranks, Vec3};

/// With fewer points than this, a rank would cost more than it saved, and is left idle.
const LEAST_SHARE: f64 = 1000.0;
/// The length of a border is judged by the points that are within this share of the box's size of it.
const BORDER_WIDTH: f64 = 0.04;

/// How many of the ranks share so many points.
pub(crate) fn busy_ranks(points: f64, ranks: &Ranks) -> usize {
    ((points / LEAST_SHARE) as usize).clamp(1, ranks.size())
}

/// The window of one rank, from a sample of points with the work that each stands for. The first `busy`
/// ranks get boxes with equal work, and the rest empty ones. A box does not hold its upper faces.
pub(crate) fn window(mut items: Vec<(Vec3, f64)>, rank: usize, busy: usize) -> Aabb {
    if rank >= busy {
        return Aabb::enclosing([]);
    }
    let (mut window, mut sharers) =
        (Aabb::around(Vec3::zeros(), Vec3::repeat(f64::INFINITY)), 0..busy);
    while sharers.len() > 1 {
        let middle = sharers.start + sharers.len() / 2;
        let share = (middle - sharers.start) as f64 / sharers.len() as f64;
        let width = BORDER_WIDTH * Aabb::enclosing(items.iter().map(|item| item.0)).size().max();
        // The shortest border has the fewest points beside it.
        let border = |axis: &usize| {
            let cut = divide(&mut items, *axis, share).1;
            items.iter().filter(|item| (item.0[*axis] - cut).abs() < width).count()
        };
        let axis = (0..3).min_by_key(border).unwrap_or(0);
        let (at, cut) = divide(&mut items, axis, share);
        if rank < middle {
            (window.max[axis], sharers.end) = (cut, middle);
            items.truncate(at);
        } else {
            (window.min[axis], sharers.start) = (cut, middle);
            items.drain(..at);
        }
    }
    window
}

/// Sorts points along an axis, and returns the index and the coordinate before which they have this
/// share of the work.
fn divide(items: &mut [(Vec3, f64)], axis: usize, share: f64) -> (usize, f64) {
    items.sort_by(|a, b| a.0[axis].total_cmp(&b.0[axis]));
    let wanted = share * items.iter().map(|item| item.1).sum::<f64>();
    let totals =
        items.iter().scan(0.0, |total, item| Some(std::mem::replace(total, *total + item.1)));
    let at =
        totals.take_while(|before| *before < wanted).count().min(items.len().saturating_sub(1));
    (at, items.get(at).map_or(0.0, |item| item.0[axis]))
}
