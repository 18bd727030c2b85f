//! Random numbers and places, and their text in a formula.

use std::f64::consts::TAU;

use layerpot::{Aabb, Vec3};
use nalgebra::{Matrix3, Rotation3};

/// A seeded source of parameters.
pub struct Random {
    source: fastrand::Rng,
    /// How much of the range of [`Random::detail`] is used, from 0 to 1.
    pub hardness: f64,
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self { source: fastrand::Rng::with_seed(seed), hardness: 1.0 }
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.source.f64()
    }

    /// A number whose logarithm is uniform.
    pub fn scale(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    /// The size of a gap, a wall or a spot. The smaller it is, the more points a problem needs.
    pub fn detail(&mut self, least: f64, greatest: f64) -> f64 {
        self.scale(greatest * (least / greatest).powf(self.hardness), greatest)
    }

    pub fn below(&mut self, count: u32) -> u32 {
        self.source.u32(..count)
    }

    pub fn coin(&mut self) -> bool {
        self.source.bool()
    }

    pub fn sign(&mut self) -> f64 {
        if self.coin() { 1.0 } else { -1.0 }
    }

    pub fn direction(&mut self) -> Vec3 {
        let (z, (sin, cos)) = (self.between(-1.0, 1.0), self.between(0.0, TAU).sin_cos());
        Vec3::new((1.0 - z * z).sqrt() * cos, (1.0 - z * z).sqrt() * sin, z)
    }
}

/// Where a problem of size 1 is put: the point p of the problem is at origin + size·axes·p.
#[derive(Clone, Copy)]
pub struct Frame {
    pub origin: Vec3,
    pub size: f64,
    pub axes: Matrix3<f64>,
}

impl Frame {
    /// Half of all frames are the plain one, since users write bodies that share the grid's
    /// symmetries, and errors add up differently on those.
    pub fn new(random: &mut Random) -> Self {
        if random.coin() {
            return Self { origin: Vec3::zeros(), size: 1.0, axes: Matrix3::identity() };
        }
        let size = random.scale(0.1, 10.0);
        let axes = Rotation3::new(random.between(0.0, TAU) * random.direction()).into_inner();
        Self { origin: size * random.between(0.0, 2.0) * random.direction(), size, axes }
    }

    pub fn place(&self, point: Vec3) -> Vec3 {
        self.origin + self.size * self.axes * point
    }

    /// The formula for `direction`·(p − `from`).
    pub fn along(&self, direction: Vec3, from: Vec3) -> String {
        let slopes = self.axes * direction / self.size;
        let terms = ["x", "y", "z"].iter().zip(&slopes).filter(|(_, slope)| **slope != 0.0);
        let terms: String = terms.map(|(name, slope)| format!("{slope:+}*{name}")).collect();
        format!("({terms}{:+})", -slopes.dot(&self.place(from)))
    }

    /// The formula for |p − `from`|².
    pub fn squared_distance(&self, from: Vec3) -> String {
        let [x, y, z]: [f64; 3] = (-self.place(from)).into();
        format!("(((x{x:+})^2+(y{y:+})^2+(z{z:+})^2)/{})", self.size * self.size)
    }

    /// The formula for a ball.
    pub fn ball(&self, centre: Vec3, radius: f64) -> String {
        format!("({}-{})", self.squared_distance(centre), radius * radius)
    }

    /// The formula for an ellipsoid around the origin.
    pub fn ellipsoid(&self, semi_axes: [f64; 3]) -> String {
        let term = |i: usize| self.along(Vec3::ith(i, semi_axes[i].recip()), Vec3::zeros());
        format!("{}^2+{}^2+{}^2-1", term(0), term(1), term(2))
    }

    /// The box of a problem that is within `reach` of its origin.
    pub fn bounds(&self, reach: f64) -> Aabb {
        Aabb::around(self.origin, Vec3::repeat(reach * self.size))
    }

    /// That box, as the value of `--box`.
    pub fn band(&self, reach: f64) -> String {
        let Aabb { min, max } = self.bounds(reach);
        min.iter().chain(&max).map(f64::to_string).collect::<Vec<_>>().join(",")
    }
}
