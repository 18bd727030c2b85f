//! How balls cover each other: caps, and the arcs in which two meet that no third covers.

use std::f64::consts::TAU;

use super::balls::Ball;
use crate::space::Vec3;

/// A ball covers only what is within it by this share of its squared radius. Otherwise rounding
/// would decide which of three spheres through one circle are left.
const COVERING: f64 = 1.0 - 1e-10;

/// The directions from the centre of a sphere whose cosine with an axis is above a bound.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cap {
    pub axis: Vec3,
    pub cosine: f64,
}

impl Cap {
    /// The part of one ball's sphere that an `other` ball covers, if there is any.
    pub fn covered((centre, radius): Ball, other: Ball) -> Option<Self> {
        let offset = other.0 - centre;
        let excess = radius.powi(2) + offset.norm_squared() - COVERING * other.1.powi(2);
        let cosine = excess / (2.0 * radius * offset.norm());
        (cosine < 1.0)
            .then(|| Self { axis: offset.try_normalize(0.0).unwrap_or(Vec3::x()), cosine })
    }

    pub fn holds(&self, other: &Self) -> bool {
        self.cosine < -1.0
            || self.axis.angle(&other.axis) + other.cosine.acos() < self.cosine.acos()
    }
}

/// A piece of a circle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    centre: Vec3,
    radius: f64,
    /// The direction from the centre to its middle, and the one across that in its plane.
    middle: Vec3,
    across: Vec3,
    /// The cosine of the angle from its middle to an end.
    cosine: f64,
    ends: [Vec3; 2],
}

impl Arc {
    /// The arcs of the circle in which two spheres meet that are outside all `others`.
    pub fn exposed(first: Ball, second: Ball, others: impl Iterator<Item = Ball>) -> Vec<Self> {
        let (axis, distance) = ((second.0 - first.0).normalize(), (second.0 - first.0).norm());
        let along = (distance.powi(2) + first.1.powi(2) - second.1.powi(2)) / (2.0 * distance);
        let (centre, radius) = (first.0 + along * axis, (first.1.powi(2) - along.powi(2)).sqrt());
        if radius.is_nan() {
            return Vec::new();
        }
        let right = axis.cross(&Vec3::ith(axis.iamin(), 1.0)).normalize();
        let up = axis.cross(&right);

        // A ball covers the angles whose cosine, from its own side of the circle, is above a bound.
        let mut covered = Vec::new();
        for (position, reach) in others {
            let offset = position - centre;
            let (x, y) = (offset.dot(&right), offset.dot(&up));
            let excess = radius.powi(2) + offset.norm_squared() - COVERING * reach.powi(2);
            let bound = excess / (2.0 * radius * (x * x + y * y).sqrt());
            if bound <= -1.0 {
                return Vec::new();
            }
            covered.extend((bound < 1.0).then_some((x, y, bound)));
        }
        let span = |(x, y, bound): (f64, f64, f64)| {
            let start = (y.atan2(x) - bound.acos()).rem_euclid(TAU);
            (start, start + 2.0 * bound.acos())
        };
        let arc = |(start, end): (f64, f64)| {
            let direction = |angle: f64| angle.cos() * right + angle.sin() * up;
            let ends = [start, end].map(|angle| centre + radius * direction(angle));
            let (middle, cosine) = (direction(start.midpoint(end)), ((end - start) / 2.0).cos());
            Self { centre, radius, middle, across: axis.cross(&middle), cosine, ends }
        };
        gaps(covered.into_iter().map(span).collect()).into_iter().map(arc).collect()
    }

    /// Its nearest point to `target`.
    #[inline]
    pub fn nearest(&self, target: Vec3) -> Vec3 {
        let offset = target - self.centre;
        let (x, y) = (offset.dot(&self.middle), offset.dot(&self.across));
        let (length, [start, end]) = ((x * x + y * y).sqrt(), self.ends);
        if x > self.cosine * length {
            self.centre + (x * self.middle + y * self.across) * (self.radius / length)
        } else if (start - target).norm_squared() < (end - target).norm_squared() {
            start
        } else {
            end
        }
    }

    /// A ball that holds it.
    pub fn ball(&self) -> Ball {
        let cosine = self.cosine.max(0.0);
        (
            self.centre + self.radius * cosine * self.middle,
            self.radius * (1.0 - cosine * cosine).sqrt(),
        )
    }
}

/// The spans of angle that are left between these, each of which starts within one turn.
fn gaps(mut covered: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    covered.sort_by(|a, b| a.0.total_cmp(&b.0));
    let Some(furthest) = covered.iter().map(|span| span.1).reduce(f64::max) else {
        return vec![(0.0, TAU)];
    };
    let (mut reached, mut gaps) = (furthest - TAU, Vec::new());
    for (start, end) in covered {
        gaps.extend((start > reached).then_some((reached, start)));
        reached = reached.max(end);
    }
    gaps
}
