//! The partition of unity that shares the surface among the three families of grid lines.

use crate::space::{GeometryError, Vec3};

/// The highest degree of a polynomial partition.
const MAX_DEGREE: usize = 64;
/// Below this |n_i|, a polynomial partition's ψ_i is far below the quadrature's error.
const NEGLIGIBLE_COMPONENT: f64 = 0.1;

/// Weights ψ_1, ψ_2 and ψ_3 that depend on the normal, and add up to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Partition {
    least_component: f64,
    family: Family,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Family {
    Bump { angle: f64, bump: f64 },
    Polynomial { degree: usize },
}

impl Partition {
    /// The paper's partition with θ = 75°, whose cosine this is. It suits coarse grids.
    pub(crate) const SURVEYING: Self = Self {
        least_component: 0.258_819_045_102_520_74,
        family: Family::Bump { angle: 75f64.to_radians(), bump: 1.0 },
    };

    /// ψ_i = β_i/(β_1 + β_2 + β_3), where β_i = b(arccos|n_i| / θ) and b(r) = exp(a r²/(r² − 1))
    /// for |r| < 1. Takes θ in degrees, and a.
    pub fn new(angle_degrees: f64, bump: f64) -> Result<Self, GeometryError> {
        // The normal (1, 1, 1)/√3 is 54.7356° from every axis, and must belong to one of them.
        if !(angle_degrees > 54.74 && angle_degrees < 90.0) {
            return Err(GeometryError::Angle(angle_degrees));
        }
        if !(bump > 0.0 && bump <= 100.0) {
            return Err(GeometryError::Bump(bump));
        }
        let angle = angle_degrees.to_radians();
        Ok(Self { least_component: angle.cos(), family: Family::Bump { angle, bump } })
    }

    /// Expands 1 = (n_1² + n_2² + n_3²)^degree, and gives each term to the axis with the highest
    /// power in it. The degree is kept from 9 to 64.
    ///
    /// ψ_i vanishes like |n_i|^(2·degree/3). Unlike a quotient of bumps it has no poles nearby, so
    /// it is integrated several times better.
    pub fn polynomial(degree: usize) -> Self {
        let degree = degree.clamp(9, MAX_DEGREE);
        Self { least_component: NEGLIGIBLE_COMPONENT, family: Family::Polynomial { degree } }
    }

    /// Whether a crossing of a line along `axis` is a quadrature point.
    pub(crate) fn keeps(&self, normal: Vec3, axis: usize) -> bool {
        normal[axis].abs() >= self.least_component
    }

    /// ψ_axis at a unit normal.
    pub(crate) fn share(&self, normal: Vec3, axis: usize) -> f64 {
        match self.family {
            Family::Bump { angle, bump } => bump_share(angle, bump, normal, axis),
            Family::Polynomial { degree } => polynomial_share(degree, normal, axis),
        }
    }
}

fn bump_share(angle: f64, bump: f64, normal: Vec3, axis: usize) -> f64 {
    let log_bumps = normal.map(|component| {
        let r = component.abs().min(1.0).acos() / angle;
        if r < 1.0 { bump * r * r / (r * r - 1.0) } else { f64::NEG_INFINITY }
    });
    // Relative to the largest, since all three can underflow when θ is small.
    let bumps = log_bumps.add_scalar(-log_bumps.max()).map(f64::exp);
    bumps[axis] / bumps.sum()
}

fn polynomial_share(degree: usize, normal: Vec3, axis: usize) -> f64 {
    // x^k/k! for the square of each component, this axis first, and for the sum of the other two.
    // The floor keeps clear of slow subnormal numbers.
    let [own, second, third] = [0, 1, 2].map(|turn| normal[(axis + turn) % 3].powi(2));
    let (squares, mut terms) = ([own, second, third, second + third], [[1.0; 4]; MAX_DEGREE + 1]);
    let mut factorial = 1.0;
    for k in 1..=degree {
        let inverse = (k as f64).recip();
        for i in 0..4 {
            let term = terms[k - 1][i] * (squares[i] * inverse);
            terms[k][i] = if term > 1e-140 { term } else { 1e-140 };
        }
        factorial *= k as f64;
    }
    // The terms in which this axis has the power a, and the others share the rest. Ties are split.
    let of_others = |a: usize| {
        let (rest, term) = (degree - a, |b: usize| terms[b][1] * terms[degree - a - b][2]);
        match rest.checked_sub(a) {
            None => terms[rest][3],
            Some(least) if least == a => term(a) / 3.0,
            Some(least) => (least + 1..a).map(term).sum::<f64>() + term(least).midpoint(term(a)),
        }
    };
    factorial * (degree.div_ceil(3)..=degree).map(|a| terms[a][0] * of_others(a)).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shares_add_up_to_one() {
        for partition in
            (9..=MAX_DEGREE).map(Partition::polynomial).chain(Partition::new(60.0, 2.0))
        {
            for normal in
                [Vec3::x(), Vec3::repeat(1.0), Vec3::new(0.3, -2.0, 1.1)].map(|n| n.normalize())
            {
                let total: f64 = (0..3).map(|axis| partition.share(normal, axis)).sum();
                assert!((total - 1.0).abs() < 1e-13, "{partition:?}");
            }
        }
    }
}
