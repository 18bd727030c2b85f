//! Whether the normal of a level set jumps along some curve of its surface.
//!
//! Cubes that may hold a crease are halved down to nearly rounding error. A smooth surface is flat
//! at that scale, whatever its formula looks like, and a crease is as sharp as ever.

use crate::space::{Aabb, Creased, Foot, Vec3};

/// At each depth, the cubes in which the surface's normal turns most are kept: so many down to a depth,
/// and then fewer.
const WIDE_SEARCH: (usize, u32) = (1024, 8);
const NARROW_SEARCH: usize = 64;
/// The last cubes have this share of the larger of the body's size and its coordinates.
const LEAST_SIDE: f64 = 1e-11;
/// A normal jumps if it turns by this angle in one of those.
const JUMP: f64 = 0.01;
/// A curve fills the search. A lone tip is in at most 27 cubes, and harms a solve far less.
const CUBES_OF_CURVE: usize = 32;

pub(super) fn has_creases(surface: &dyn Creased) -> bool {
    let (bounds, size) = (surface.bounds(), surface.bounds().size().max());
    let least = LEAST_SIDE * size.max(bounds.centre().amax());
    let may_hold = |cube: &Aabb| {
        let holds_zero = |(low, high): (f64, f64)| low <= 0.0 && high >= 0.0;
        (cube.shared_with(&bounds))
            .is_some_and(|cube| surface.may_crease(&cube) && holds_zero(surface.range(&cube)))
    };
    let turn_in = |cube: Aabb| {
        let feet =
            cube.corners().filter_map(|x| Foot::project(x, surface, 2.0 * cube.size().norm()));
        let normals: Vec<Vec3> = feet.map(|foot| foot.normal).collect();
        (normals.iter().map(|normal| (normal - normals[0]).norm()).fold(0.0, f64::max), cube)
    };
    let (mut cubes, mut depth) = (vec![(0.0, bounds.askew_cube())], 0);
    while cubes.first().is_some_and(|(_, cube)| cube.size().x > least) {
        cubes = cubes
            .iter()
            .flat_map(|(_, cube)| cube.octants())
            .filter(may_hold)
            .map(turn_in)
            .collect();
        cubes.sort_by(|a, b| b.0.total_cmp(&a.0));
        let kept = if depth < WIDE_SEARCH.1 { WIDE_SEARCH.0 } else { NARROW_SEARCH };
        if cubes.len() > 2 * kept {
            // The best cubes may all lie just beside the crease, so the neighbours of one are kept too.
            let best = cubes[0].1.centre();
            let away = |(_, cube): &(f64, Aabb)| (cube.centre() - best).norm();
            cubes[kept..].sort_by(|a, b| away(a).total_cmp(&away(b)));
            cubes.truncate(2 * kept);
        }
        depth += 1;
    }
    cubes.iter().filter(|(turn, _)| *turn > JUMP).count() >= CUBES_OF_CURVE
}
