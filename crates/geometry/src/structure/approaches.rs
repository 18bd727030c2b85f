//! The places where two bodies come closest.
//!
//! A ray along the normal finds a gap only between faces that are nearly parallel. Between two edges
//! or two corners, this search finds it: a point on each body moves to wherever it is nearer the other.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::feature::{Feature, FeatureKind};
use super::walls::WIDTHS;
use crate::shapes::Union;
use crate::space::{Aabb, PointIndex, SurfacePoint, Vec3};

/// The most pairs of points that are followed. The closest are taken first.
const FOLLOWED: usize = 256;
/// Pairs start at least this many times the spacing of the points apart.
const APART: f64 = 2.0;
/// A point is drawn this share of the way to the other one, and then back on to its body. From half
/// way on, it could land on the other body.
const PULL: f64 = 0.45;
/// A move counts if it leaves less than this share of the width, and there are at most so many.
const GAIN: f64 = 0.99;
const MOST_MOVES: usize = 100;
/// A gap runs on for as long as it is at most this many times its least width.
const WIDENING: f64 = 3.0;

/// A point on each of two bodies.
#[derive(Clone, Copy)]
struct Pair {
    bodies: [usize; 2],
    points: [Vec3; 2],
}

impl Pair {
    fn width(&self) -> f64 {
        (self.points[0] - self.points[1]).norm()
    }

    fn distance_to(&self, other: &Self) -> f64 {
        (self.points[0] - other.points[0]).norm()
    }
}

/// The narrowest gap between each two bodies that are close. `places` cover a surface of this `area`,
/// and `body_at` numbers its bodies.
pub fn close_approaches(
    parts: &Union,
    places: &[SurfacePoint],
    area: f64,
    body_at: &(dyn Fn(SurfacePoint) -> usize + Sync),
) -> Vec<Feature> {
    // Smooth bodies have parallel faces where they are closest, so a ray finds their gaps.
    if !parts.rule().normal_jumps {
        return Vec::new();
    }
    let [least, most] = WIDTHS.map(|share| share * area.sqrt());
    let search = Search { parts, body_at, least, spacing: (area / places.len() as f64).sqrt() };
    let mut by_bodies = BTreeMap::<_, Vec<Pair>>::new();
    let starts = search.starts(places, most + 2.0 * search.spacing);
    for pair in starts.into_par_iter().map(|pair| search.drawn(pair)).collect::<Vec<_>>() {
        by_bodies.entry(pair.bodies).or_default().push(pair);
    }
    let gap = |(_, pairs): (_, Vec<Pair>)| {
        let first = *pairs.iter().min_by(|a, b| a.width().total_cmp(&b.width()))?;
        let alike = pairs.iter().filter(|pair| pair.width() <= WIDENING * first.width());
        let reach = alike.map(|pair| pair.distance_to(&first)).fold(0.0, f64::max);
        let narrowest = search.slid(first);
        let ([point, other], across) = (narrowest.points, narrowest.width());
        let place = SurfacePoint { point, normal: (other - point).try_normalize(0.0)? };
        // What passes through a slit comes from as far to each side as the slit is long.
        let gap = Feature::new(
            FeatureKind::NarrowGap,
            parts.rule().share_of_width * across,
            place,
            reach * reach,
        );
        (across < most).then_some(Feature { across, reach, ..gap })
    };
    by_bodies.into_par_iter().filter_map(gap).collect()
}

struct Search<'a> {
    parts: &'a Union,
    body_at: &'a (dyn Fn(SurfacePoint) -> usize + Sync),
    /// No gap is followed below this width.
    least: f64,
    /// The mean distance between the points that it starts from.
    spacing: f64,
}

impl Search<'_> {
    /// Pairs of `places` that are within the `most` width, spread along each gap.
    fn starts(&self, places: &[SurfacePoint], most: f64) -> Vec<Pair> {
        let mut points = BTreeMap::<usize, Vec<Vec3>>::new();
        let bodies: Vec<usize> = places.par_iter().map(|place| (self.body_at)(*place)).collect();
        for (body, place) in bodies.into_iter().zip(places) {
            points.entry(body).or_default().push(place.point);
        }
        let boxed = |(body, own): (usize, Vec<Vec3>)| (body, Aabb::enclosing(own.clone()), own);
        let bodies: Vec<_> = points.into_iter().map(boxed).collect();
        let towards = |(k, (body, bounds, own)): (usize, &(usize, Aabb, Vec<Vec3>))| {
            let (index, mut pairs) = (PointIndex::new(own), Vec::new());
            for (other, _, theirs) in bodies[..k].iter().filter(|b| b.1.gap(bounds) < most) {
                let pair = |x: &Vec3| {
                    Some(Pair { bodies: [*other, *body], points: [*x, own[index.nearest(*x)?]] })
                };
                let near = theirs.iter().filter_map(pair).filter(|pair| pair.width() < most);
                pairs.extend(self.spread(near.collect()).into_iter().enumerate());
            }
            pairs
        };
        // The closest pair of every gap comes before the second of any.
        let mut pairs: Vec<_> = bodies.par_iter().enumerate().flat_map_iter(towards).collect();
        pairs.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.width().total_cmp(&b.1.width())));
        pairs.into_iter().take(FOLLOWED).map(|(_, pair)| pair).collect()
    }

    /// Those pairs that have no closer pair beside them, from the closest on.
    fn spread(&self, mut pairs: Vec<Pair>) -> Vec<Pair> {
        pairs.sort_by(|a, b| a.width().total_cmp(&b.width()));
        let mut kept: Vec<Pair> = Vec::new();
        for pair in pairs {
            if kept.iter().all(|other| other.distance_to(&pair) > APART * self.spacing) {
                kept.push(pair);
            }
        }
        kept
    }

    /// The point of a `body` that is next to `point`, which is within `reach` of it.
    fn on_body(&self, body: usize, point: Vec3, reach: f64) -> Option<Vec3> {
        let place = SurfacePoint::project(point, self.parts, reach)?;
        ((self.body_at)(place) == body).then_some(place.point)
    }

    /// Draws the two points towards each other, for as long as that gains.
    fn drawn(&self, mut pair: Pair) -> Pair {
        for _ in 0..MOST_MOVES {
            let before = pair.width();
            for own in 0..2 {
                let (from, to) = (pair.points[own], pair.points[1 - own]);
                let moved = self.on_body(pair.bodies[own], from.lerp(&to, PULL), before);
                pair.points[own] = moved.filter(|x| (x - to).norm() < pair.width()).unwrap_or(from);
            }
            if pair.width() > GAIN * before || pair.width() < self.least {
                break;
            }
        }
        pair
    }

    /// Moves both points together along a gap that tapers, in shorter and shorter steps.
    fn slid(&self, mut pair: Pair) -> Pair {
        let (mut step, mut moves) = (2.0 * APART * self.spacing, 0);
        while step > pair.width() / 4.0 && pair.width() > self.least && moves < MOST_MOVES {
            let shifted = |k: usize| {
                let shift = Vec3::ith(k / 2, if k.is_multiple_of(2) { step } else { -step });
                let moved = |own: usize| {
                    self.on_body(pair.bodies[own], pair.points[own] + shift, 2.0 * step)
                };
                // A shift may take a point nearer to the other body, so either one may stay behind.
                let points = [0, 1].map(|own| moved(own).unwrap_or(pair.points[own]));
                self.drawn(Pair { points, ..pair })
            };
            match (0..6).map(shifted).find(|next| next.width() < GAIN * pair.width()) {
                Some(next) => (pair, moves) = (next, moves + 1),
                None => step /= 2.0,
            }
        }
        pair
    }
}
