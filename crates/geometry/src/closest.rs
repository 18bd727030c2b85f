//! The point of the surface that is closest to a given one.

use crate::{LevelSet, Vec3};

const MAX_STEPS: usize = 30;

/// A point of the surface, with its unit normal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Foot {
    /// The point.
    pub point: Vec3,
    /// The outward normal there.
    pub normal: Vec3,
}

impl Foot {
    /// Slides from here to the foot of the perpendicular from `target`, in steps of at most `h`.
    /// Where many points are about as close, it stops at one of them.
    pub fn slide_under(mut self, target: Vec3, level_set: &dyn LevelSet, h: f64) -> Self {
        let mut share = 1.0;
        for _ in 0..MAX_STEPS {
            let offset = self.offset_along_surface(target);
            if offset.norm() <= 1e-10 * h + 2.0 * f64::EPSILON * target.amax() || share < 0.02 {
                break;
            }
            let step = (share * offset).cap_magnitude(h);
            match Self::project(self.point + step, level_set, h) {
                Some(next) if next.offset_along_surface(target).norm() < offset.norm() => {
                    // The secant's estimate of the best share, which curvature changes.
                    let fall = offset - next.offset_along_surface(target);
                    share = (step.norm() / fall.norm()).min(4.0);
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

    /// Newton's method along the gradient, from within about `h` of the surface.
    pub(crate) fn project(mut point: Vec3, level_set: &dyn LevelSet, h: f64) -> Option<Self> {
        for _ in 0..8 {
            let sample = level_set.sample(point);
            let (normal, distance) = (sample.normal(), sample.distance());
            if !(normal.sum().is_finite() && distance.abs() < h) {
                return None;
            }
            point -= distance * normal;
            if distance.abs() <= 1e-10 * h + 4.0 * f64::EPSILON * point.amax() {
                return Some(Self { point, normal });
            }
        }
        None
    }
}
