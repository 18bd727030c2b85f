//! The result of a solve.

use std::fmt;
use std::sync::Arc;

use layerpot_krylov::Report;

use crate::discretisation::Discretisation;
use crate::once::Once;
use crate::warning::Warning;
use crate::{
    AdjointDoubleLayer, Error, Measures, Norms, Progress, Quadrature, Side, Surface, Vec3,
};

/// A harmonic function u = S f + constant, with its values on the surface.
#[derive(Clone)]
pub struct Solution {
    pub(crate) grid: Arc<Discretisation>,
    /// Nothing if u holds on both sides.
    pub(crate) side: Option<Side>,
    pub(crate) density: Vec<f64>,
    pub(crate) potential: Vec<f64>,
    /// What is added to S f in each bounded region of the side. Empty if nothing is.
    pub(crate) constants: Vec<f64>,
    pub(crate) gradient: Once<Vec<Vec3>>,
    pub(crate) report: Report,
    pub(crate) verdict: Verdict,
    pub(crate) error: Option<Norms>,
    pub(crate) density_error: Option<Norms>,
}

/// How far a result can be trusted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether the linear solver met its stopping rule, and the estimate any tolerance given.
    pub converged: bool,
    /// The estimated relative error, if a tolerance was given and two grids were solved.
    pub estimate: Option<f64>,
    /// Reasons to doubt the result.
    pub warnings: Vec<String>,
}

impl Verdict {
    pub(crate) fn warn(&mut self, warnings: impl IntoIterator<Item = Warning>) {
        self.warnings.extend(warnings.into_iter().map(|warning| warning.to_string()));
    }
}

impl Solution {
    /// u = S `density`.
    pub(crate) fn new(
        operator: &AdjointDoubleLayer,
        side: Option<Side>,
        density: Vec<f64>,
        report: Report,
    ) -> Result<Self, Error> {
        operator.grid.settings.observer.notify(Progress::Potential)?;
        let mut potential = vec![0.0; density.len()];
        operator.single_layer(&density, &mut potential)?;
        Ok(Self {
            grid: operator.grid.clone(),
            side,
            density,
            potential,
            constants: Vec::new(),
            gradient: Once::default(),
            verdict: Verdict {
                converged: report.converged(),
                estimate: None,
                warnings: Vec::new(),
            },
            report,
            error: None,
            density_error: None,
        })
    }

    /// The surface.
    pub fn surface(&self) -> &Surface {
        &self.grid.surface
    }

    /// The points, normals and weights.
    pub fn quadrature(&self) -> &Quadrature {
        &self.grid.rule
    }

    /// The grid, the smoothing and the size of the surface.
    pub fn measures(&self) -> Measures {
        self.grid.measures
    }

    /// f at the quadrature points.
    pub fn density(&self) -> &[f64] {
        &self.density
    }

    /// u at the quadrature points.
    pub fn potential(&self) -> &[f64] {
        &self.potential
    }

    /// How the linear solver fared on the finest grid.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Whether it converged, with the estimate of RMS(error)/RMS(u), and any warnings.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// The absolute error of u at the quadrature points, if the exact solution is known.
    pub fn error(&self) -> Option<Norms> {
        self.error
    }

    /// The same for f, which is known only in the paper's problem on the sphere.
    pub fn density_error(&self) -> Option<Norms> {
        self.density_error
    }

    /// Makes u = S f + these constants, one for each bounded region, where it was S f.
    pub(crate) fn set_constants(&mut self, constants: Vec<f64>) {
        self.grid
            .add_by_region(self.side.unwrap_or_default(), &mut self.potential, |k| constants[k]);
        self.constants = constants;
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solution")
            .field("points", &self.grid.len())
            .field("h", &self.grid.rule.h())
            .field("verdict", &self.verdict)
            .finish_non_exhaustive()
    }
}
