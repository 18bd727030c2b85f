//! The result of a solve.

use std::f64::consts::PI;
use std::sync::Arc;

use layerpot_krylov::Report;

use crate::{AdjointDoubleLayer, Error, Norms, Progress, Quadrature, Vec3};

/// A harmonic function u = S f + constant, with its values on the surface.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) quadrature: Arc<Quadrature>,
    pub(crate) delta: f64,
    pub(crate) density: Vec<f64>,
    pub(crate) potential: Vec<f64>,
    pub(crate) constant: f64,
    pub(crate) report: Report,
    pub(crate) warnings: Vec<String>,
    pub(crate) error: Option<Norms>,
    pub(crate) density_error: Option<Norms>,
}

impl Solution {
    /// u = S `density`.
    pub(crate) fn new(
        operator: &AdjointDoubleLayer,
        density: Vec<f64>,
        report: Report,
    ) -> Result<Self, Error> {
        operator.settings.observer.notify(Progress::Potential)?;
        let mut potential = vec![0.0; density.len()];
        operator.single_layer(&density, &mut potential)?;
        Ok(Self {
            quadrature: operator.quadrature.clone(),
            delta: operator.delta(),
            density,
            potential,
            constant: 0.0,
            report,
            warnings: operator.warnings(),
            error: None,
            density_error: None,
        })
    }

    /// The absolute error of u at the quadrature points, if the exact solution is known.
    pub fn error(&self) -> Option<Norms> {
        self.error
    }

    /// The same for f, which is known only in the paper's problem on the sphere.
    pub fn density_error(&self) -> Option<Norms> {
        self.density_error
    }

    /// The points, normals and weights.
    pub fn quadrature(&self) -> &Quadrature {
        &self.quadrature
    }

    /// The smoothing length.
    pub fn delta(&self) -> f64 {
        self.delta
    }

    /// f at the quadrature points.
    pub fn density(&self) -> &[f64] {
        &self.density
    }

    /// u at the quadrature points.
    pub fn potential(&self) -> &[f64] {
        &self.potential
    }

    /// How the linear solver fared.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Reasons to doubt the result.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Adds a constant to u.
    pub(crate) fn add_constant(&mut self, constant: f64) {
        self.constant += constant;
        self.potential.iter_mut().for_each(|u| *u += constant);
    }

    /// u by the plain sum, which is accurate only several cells away from the surface.
    pub(crate) fn potential_far_from_surface(&self, target: Vec3) -> f64 {
        let sources = self.quadrature.points().iter().zip(&self.density);
        let sum = self.quadrature.integrate(sources.map(|(x, f)| f / (target - x).norm()));
        self.constant - sum / (4.0 * PI)
    }
}
