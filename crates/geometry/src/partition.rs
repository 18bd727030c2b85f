//! The partition of unity that shares the surface among the three families of grid lines.

use crate::{GeometryError, Vec3};

/// The weights ψ_i = β_i/(β_1 + β_2 + β_3), where β_i = b(arccos|n_i| / θ) and
/// b(r) = exp(a r²/(r² − 1)) for |r| < 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Partition {
    angle: f64,
    cos_angle: f64,
    bump: f64,
}

impl Partition {
    /// The partition with θ in degrees, and the bump's a.
    pub fn new(angle_degrees: f64, bump: f64) -> Result<Self, GeometryError> {
        // The normal (1, 1, 1)/√3 is 54.7356° from every axis, and must belong to one of them.
        if !(angle_degrees > 54.74 && angle_degrees < 90.0) {
            return Err(GeometryError::Angle(angle_degrees));
        }
        if !(bump > 0.0 && bump <= 100.0) {
            return Err(GeometryError::Bump(bump));
        }
        let angle = angle_degrees.to_radians();
        Ok(Self { angle, cos_angle: angle.cos(), bump })
    }

    /// Whether a crossing of a line along `axis` is a quadrature point.
    pub(crate) fn keeps(&self, normal: Vec3, axis: usize) -> bool {
        normal[axis].abs() >= self.cos_angle
    }

    /// ψ_axis at a unit normal.
    pub(crate) fn share(&self, normal: Vec3, axis: usize) -> f64 {
        let log_bumps = normal.map(|component| {
            let r = component.abs().min(1.0).acos() / self.angle;
            if r < 1.0 { self.bump * r * r / (r * r - 1.0) } else { f64::NEG_INFINITY }
        });
        // Relative to the largest, since all three can underflow when θ is small.
        let bumps = log_bumps.add_scalar(-log_bumps.max()).map(f64::exp);
        bumps[axis] / bumps.sum()
    }
}
