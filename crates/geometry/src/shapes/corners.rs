//! Whether the normal of a formula's surface jumps along some curve.
//!
//! A crease is where both the formula and the switch of one of its kinks are zero. The cubes that may
//! hold such a place are halved, until they run out or those of one kink crowd, as they do along a
//! curve of any size. Newton's method then goes from each cube to the curve, and the normals around
//! it tell a crease from a smooth join. Each kink has its own cubes, so none can crowd out another.

use std::collections::BTreeSet;

use rayon::prelude::*;

use crate::formula::{Formula, Kink};
use crate::space::{Aabb, LevelSet, SearchBox, SurfacePoint, Vec3};

/// A kink with more cubes than this is examined. A smooth join is thus tested at so many places.
const CROWD: usize = 256;
/// So many of its cubes are then searched on. Each leaves about four parts on a surface.
const KEPT: usize = CROWD / 4;
/// The last cubes have this share of the larger of the body's size and its coordinates.
const LEAST_SIDE: f64 = 1e-11;
/// A normal jumps if it turns by this angle in one of those.
const JUMP: f64 = 0.01;
/// A normal that rounding leaves undefined there, as it does for acos(cos(x)), is sought in cubes
/// that are so many times larger.
const MAGNIFICATIONS: [f64; 3] = [1.0, 1e2, 1e4];
/// At a double root, as of sqrt(x^2), each step only halves the distance.
const NEWTON_STEPS: usize = 60;

/// `surface` is where `formula` is zero.
pub(super) fn has_creases(surface: &dyn LevelSet, formula: &Formula) -> bool {
    let bounds = surface.bounds();
    let least = LEAST_SIDE * bounds.size().max().max(bounds.centre().amax());
    let search = Search { surface, formula, bounds, least };
    let mut cubes = vec![bounds.askew_cube()];
    while cubes.first().is_some_and(|cube| cube.size().x > least) {
        let parts: Vec<Aabb> = cubes.iter().flat_map(|cube| cube.octants()).collect();
        let suspects_in =
            |(index, cube)| search.kinks_in(cube).into_iter().map(move |k| (k, index));
        let mut suspects: Vec<(Kink, usize)> =
            parts.iter().enumerate().flat_map(suspects_in).collect();
        suspects.sort_unstable();
        let mut kept = BTreeSet::new();
        for own in suspects.chunk_by(|a, b| a.0 == b.0) {
            let own_parts = own.iter().map(|(_, index)| *index).collect();
            match search.thinned(own[0].0, own_parts, &parts) {
                Ok(open) => kept.extend(open),
                Err(Crease) => return true,
            }
        }
        cubes = kept.into_iter().map(|index| parts[index]).collect();
    }
    false
}

/// Ends the search.
struct Crease;

struct Search<'a> {
    surface: &'a dyn LevelSet,
    formula: &'a Formula,
    bounds: Aabb,
    /// The side of the last cubes.
    least: f64,
}

impl Search<'_> {
    /// The kinks that may crease the surface in a cube.
    fn kinks_in(&self, cube: &Aabb) -> Vec<Kink> {
        let may_hold_surface = |cube: &Aabb| {
            let (low, high) = self.formula.range(cube);
            low <= 0.0 && high >= 0.0
        };
        (cube.shared_with(&self.bounds))
            .filter(|cube| self.formula.may_kink(cube) && may_hold_surface(cube))
            .map_or(Vec::new(), |cube| self.formula.kinks_in(&cube))
    }

    /// Those of a kink's `own` cubes that are still worth halving, as indices of `all`.
    fn thinned(&self, kink: Kink, own: Vec<usize>, all: &[Aabb]) -> Result<Vec<usize>, Crease> {
        if own.len() <= CROWD {
            return Ok(own);
        }
        let examine = |index: usize| Ok(self.lead(kink, &all[index])?.map(|away| (away, index)));
        let leads: Vec<_> = own.into_par_iter().map(examine).collect::<Result<_, _>>()?;
        let mut leads: Vec<(f64, usize)> = leads.into_iter().flatten().collect();
        leads.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(leads.into_iter().take(KEPT).map(|(_, index)| index).collect())
    }

    /// About how far a cube is from a curve of the kink. There is no lead if that curve is at hand,
    /// and smooth.
    fn lead(&self, kink: Kink, cube: &Aabb) -> Result<Option<f64>, Crease> {
        let (centre, side) = (cube.centre(), cube.size().x);
        let (point, miss) = self.approach(kink, centre);
        let turn = self.turn_at(point);
        if turn.is_some_and(|turn| turn > JUMP) && self.runs_on(kink, point) {
            return Err(Crease);
        }
        let is_settled = turn.is_some_and(|turn| turn <= JUMP)
            && miss < side / 8.0
            && cube.grown(side).contains(point);
        // `min` passes over a NaN.
        Ok((!is_settled).then(|| self.step(kink, centre).norm().min(f64::INFINITY)))
    }

    /// The shortest step to where the formula and the switch are both zero, to first order.
    fn step(&self, kink: Kink, point: Vec3) -> Vec3 {
        let [own, switch] = self.formula.sample_with_switch(kink, point);
        let (normal, across) = (own.normal(), switch.normal());
        let (down, along) = (-own.distance() * normal, normal.cross(&across).cross(&normal));
        down - along * (switch.distance() + down.dot(&across)) / along.norm_squared()
    }

    /// Takes such steps while they shrink. Also returns the length of the last.
    fn approach(&self, kink: Kink, mut point: Vec3) -> (Vec3, f64) {
        let mut last = self.bounds.size().norm();
        for _ in 0..NEWTON_STEPS {
            let step = self.step(kink, point);
            if !(0.0..last).contains(&step.norm()) || last < self.least / 100.0 {
                break;
            }
            (point, last) = (point + step, step.norm());
        }
        (point, last)
    }

    /// How far the normal turns right around a point, if that is on the surface.
    fn turn_at(&self, point: Vec3) -> Option<f64> {
        let turn_within = |reach: f64| {
            // Newton's method settles to 1e-10 of this length, which is well within the reach.
            let places = (Aabb::around(point, Vec3::repeat(reach)).corners())
                .filter_map(|corner| SurfacePoint::project(corner, self.surface, 1e8 * reach));
            let mut near = places.filter(|place| (place.point - point).amax() < 10.0 * reach);
            let first = near.next()?.normal;
            near.map(|place| (place.normal - first).norm()).reduce(f64::max)
        };
        let mut reaches = MAGNIFICATIONS.into_iter().map(|times| times * self.least);
        if self.bounds.contains(point) { reaches.find_map(turn_within) } else { None }
    }

    /// Whether a jump is on a curve. A lone tip or a point of contact causes far less error.
    fn runs_on(&self, kink: Kink, point: Vec3) -> bool {
        // Within this distance of a contact, the last cubes cannot tell its two faces apart.
        let distance = (self.least * self.bounds.size().max()).sqrt();
        Aabb::around(point, Vec3::repeat(distance)).corners().any(|start| {
            let (next, miss) = self.approach(kink, start);
            (next - point).norm() > distance / 2.0
                && miss < distance / 100.0
                && self.turn_at(next).is_some_and(|turn| turn > JUMP)
        })
    }
}
