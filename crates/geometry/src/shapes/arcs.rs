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
    /// The cosine and the sine of the angle from its middle to an end.
    cosine: f64,
    sine: f64,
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
            let (sine, cosine) = ((end - start) / 2.0).sin_cos();
            let middle = start.midpoint(end).cos() * right + start.midpoint(end).sin() * up;
            Self { centre, radius, middle, across: axis.cross(&middle), cosine, sine }
        };
        gaps(covered.into_iter().map(span).collect()).into_iter().map(arc).collect()
    }

    /// Its nearest point to `target`.
    pub fn nearest(&self, target: Vec3) -> Vec3 {
        let offset = target - self.centre;
        let (x, y) = (offset.dot(&self.middle), offset.dot(&self.across));
        let length = (x * x + y * y).sqrt();
        let (cosine, sine) = match x > self.cosine * length {
            true => (x / length, y / length),
            false => (self.cosine, self.sine.copysign(y)),
        };
        self.centre + self.radius * (cosine * self.middle + sine * self.across)
    }

    /// The square of the distance to that point, by the law of cosines. It needs no division.
    #[inline(always)]
    pub fn squared_distance(&self, target: Vec3) -> f64 {
        let offset = target - self.centre;
        let (x, y) = (offset.dot(&self.middle), offset.dot(&self.across));
        let (length, to_end) = ((x * x + y * y).sqrt(), x * self.cosine + y.abs() * self.sine);
        let along = if x > self.cosine * length { length } else { to_end };
        (offset.norm_squared() + self.radius * (self.radius - 2.0 * along)).abs()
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
