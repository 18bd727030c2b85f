//! The trait that a surface implements.

use layerpot_base::{Aabb, Vec3};

/// The value and the gradient of a function at one point.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Deserialize, serde::Serialize)]
pub struct Sample {
    /// The value.
    pub value: f64,
    /// The gradient.
    pub gradient: Vec3,
}

impl Sample {
    /// The direction of the gradient. It is NaN where that is zero.
    pub fn normal(&self) -> Vec3 {
        // Scaled first, so that the norm neither overflows nor underflows.
        (self.gradient / self.gradient.amax()).normalize()
    }

    /// This sample, for a body that is cut off at `bounds`. Beyond them, a value that is negative or
    /// undefined becomes a positive one.
    pub(crate) fn confined(self, point: Vec3, bounds: &Aabb) -> Self {
        // A face may lie in a side of the box, and rounding puts its points on either side of that.
        let rounding = || 16.0 * f64::EPSILON * bounds.min.amax().max(bounds.max.amax());
        let is_kept = self.value > 0.0 || bounds.grown(rounding()).contains(point);
        if is_kept { self } else { Self { value: f64::MAX, gradient: Vec3::zeros() } }
    }

    /// The signed distance to where the value is zero, to first order.
    pub fn distance(&self) -> f64 {
        self.value / self.gradient.dot(&self.normal())
    }
}

/// A smooth function φ that is negative inside a bounded body and positive outside it.
pub trait LevelSet: Send + Sync {
    /// φ and ∇φ at a point.
    fn sample(&self, point: Vec3) -> Sample;

    /// A box that holds the whole surface.
    fn bounds(&self) -> Aabb;

    /// A lower and an upper bound of φ on `cell`.
    ///
    /// A cell whose bounds exclude zero is never searched, so they must hold. They need not be
    /// tight: if |∇φ| ≤ L, then φ(centre) ± L·(half the diagonal) will do.
    fn range(&self, cell: &Aabb) -> (f64, f64);

    /// A box that holds ∇φ all over `cell`, if one is known.
    ///
    /// With it, the search for small bodies and sharp features can miss none. Without it, that
    /// search relies on `range` and on samples.
    fn slopes(&self, _cell: &Aabb) -> Option<Aabb> {
        None
    }
}

/// A level set whose surface is smooth only in pieces. A *crease* is a curve where its normal jumps.
pub trait Creased: LevelSet {
    /// False if no crease in `cell` needs finding.
    fn may_crease(&self, cell: &Aabb) -> bool;

    /// Whether it is *bumpy*, as a molecule is: its curvature jumps every few cells, and its normal
    /// seldom does.
    fn is_bumpy(&self) -> bool {
        false
    }
}
