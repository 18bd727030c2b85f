//! A point of a surface, and the search for the one that is closest to a target.

use layerpot_base::Vec3;
use serde::{Deserialize, Serialize};

use super::level_set::LevelSet;

/// Each step of a slide gains about a digit, so a slide that takes more than this has stalled.
const MAX_STEPS: usize = 30;
/// Newton's method needs about five steps from within a cell of the surface.
const NEWTON_STEPS: usize = 8;
/// A point is in its place when it would move by less than this share of h.
const SETTLED: f64 = 1e-10;
/// The limits on a step, as a share of the distance still to go along the tangent plane. The best
/// share is 1/(1 + curvature × height), so the limits allow for a target near a centre of curvature.
const SHARES: (f64, f64) = (0.02, 4.0);

/// A point of the surface, with its unit normal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct SurfacePoint {
    /// The point.
    pub point: Vec3,
    /// The outward normal there.
    pub normal: Vec3,
}

impl SurfacePoint {
    /// Slides from here to the point that is closest to `target`, in steps of at most `h`.
    /// Where many points are about as close, it stops at one of them.
    pub fn slide_towards(mut self, target: Vec3, level_set: &dyn LevelSet, h: f64) -> Self {
        let mut share = 1.0;
        for _ in 0..MAX_STEPS {
            let offset = self.offset_along_surface(target);
            if offset.norm() <= SETTLED * h + 2.0 * f64::EPSILON * target.amax() || share < SHARES.0
            {
                break;
            }
            let step = (share * offset).cap_magnitude(h);
            match Self::project(self.point + step, level_set, h) {
                Some(next) if next.offset_along_surface(target).norm() < offset.norm() => {
                    // The secant's estimate of the best share, which curvature changes.
                    let fall = offset - next.offset_along_surface(target);
                    share = (step.norm() / fall.norm()).min(SHARES.1);
                    self = next;
                }
                _ => share /= 2.0,
            }
        }
        self
    }

    fn offset_along_surface(&self, target: Vec3) -> Vec3 {
        let offset = target - self.point;
        offset - self.normal * self.normal.dot(&offset)
    }

    /// Moves a point that is within about `h` of the surface on to it, by Newton's method.
    pub(crate) fn project(mut point: Vec3, level_set: &dyn LevelSet, h: f64) -> Option<Self> {
        for _ in 0..NEWTON_STEPS {
            let sample = level_set.sample(point);
            let (normal, distance) = (sample.normal(), sample.distance());
            if !(normal.sum().is_finite() && distance.abs() < h) {
                return None;
            }
            point -= distance * normal;
            if distance.abs() <= SETTLED * h + 4.0 * f64::EPSILON * point.amax() {
                return Some(Self { point, normal });
            }
        }
        None
    }
}
