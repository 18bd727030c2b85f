//! The result of a solve.

use std::fmt;
use std::sync::Arc;

use layerpot_base::{Ranks, Vec3};
use layerpot_geometry::{Quadrature, Sample, Side};
use layerpot_krylov::Report;

use crate::diagnostics::{Detail, Error, Verdict};
use crate::grid::{Grid, Measures};
use crate::once::Once;
use crate::operator::{Border, Borders};
use crate::points::{Norms, PointSet};
use crate::potential::Ambient;
use crate::surface::Surface;

/// A harmonic function u, with its values on the surface.
#[derive(Clone)]
pub struct Solution {
    pub(super) grid: Arc<Grid>,
    /// The side on which u holds, or nothing if it holds on both.
    pub(super) side: Option<Side>,
    /// The bodies within which an exterior u holds too.
    pub(super) dielectrics: Vec<u32>,
    pub(super) ambient: Option<Ambient>,
    pub(super) density: Vec<f64>,
    pub(super) potential: Vec<f64>,
    /// What is added to S f in each bounded region of the side. Empty if nothing is.
    pub(super) constants: Vec<f64>,
    /// The flux of each body whose condition gives it. It may be empty.
    pub(super) given_fluxes: Vec<Option<f64>>,
    /// The coarser solutions that a tolerance led to.
    pub(crate) lineage: Option<Arc<Lineage>>,
    pub(super) gradient: Once<Vec<Vec3>>,
    pub(super) report: Report,
    pub(crate) verdict: Verdict,
    pub(crate) errors: Errors,
}

/// The errors of u, of f and of ∂u/∂n, where they are known.
#[derive(Clone, Copy, Default)]
pub(crate) struct Errors {
    pub potential: Option<Norms>,
    pub density: Option<Norms>,
    pub flux: Option<Norms>,
}

/// What refinement knew of a solution when it ended.
pub(crate) struct Lineage {
    pub tolerance: f64,
    /// The solutions on up to two grids before its own. The finer is first.
    pub coarser: Vec<Solution>,
    /// The details that its grid does not resolve.
    pub unresolved: Arc<[Detail]>,
}

impl Solution {
    /// The surface.
    pub fn surface(&self) -> &Surface {
        &self.grid.surface
    }

    /// The points, normals and weights.
    pub fn quadrature(&self) -> &Quadrature {
        &self.points().quadrature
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

    /// Whether it converged, with the estimate of RMS(error)/RMS(u), and any warnings. In an ambient
    /// field U, the estimate is over RMS(u − U).
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// The absolute error of u at the quadrature points, if the exact solution is known.
    pub fn error(&self) -> Option<Norms> {
        self.errors.potential
    }

    /// The absolute error of f, which is known only in the paper's problem on the sphere.
    pub fn density_error(&self) -> Option<Norms> {
        self.errors.density
    }

    /// The absolute error of ∂u/∂n at the quadrature points, if the exact solution is known. Where the
    /// flux is given, it has none.
    pub fn flux_error(&self) -> Option<Norms> {
        self.errors.flux
    }

    pub(crate) fn points(&self) -> &PointSet {
        self.grid.points()
    }

    pub(super) fn ranks(&self) -> &Ranks {
        &self.grid.settings.ranks
    }

    /// The same density, as a solution on both sides.
    pub(crate) fn on_both_sides(self) -> Self {
        Self { side: None, dielectrics: Vec::new(), constants: Vec::new(), ..self }
    }

    /// U and ∇U at the points, or nothing if there is no ambient field.
    pub(crate) fn ambient_at_points(&self) -> Result<Vec<Sample>, Error> {
        self.ambient.as_ref().map_or(Ok(Vec::new()), |u| u.at(self.points().positions()))
    }

    /// Sets each free constant so that u has the mean of the `wanted` values on its border's components.
    pub(crate) fn match_means(&mut self, borders: &Borders, wanted: impl Fn(usize) -> f64 + Sync) {
        let means = self.points().mean_by(&borders.zones, |i| wanted(i) - self.potential[i]);
        let if_free = |(mean, kind): (f64, _)| if kind == &Border::Free { mean } else { 0.0 };
        self.shift(borders, &Vec::from_iter(means.into_iter().zip(&borders.kinds).map(if_free)));
    }

    /// Sets the constant of a single region so that u has this `value` at a point deep within it.
    pub(crate) fn match_value(&mut self, borders: &Borders, point: Vec3, value: f64) {
        let so_far = self.grid.layer.unsmoothed(&self.density, point) + self.constants[0];
        self.shift(borders, &[value - so_far]);
    }

    /// Adds an amount for each of the `borders` to u, in the regions whose constant it stands for.
    pub(super) fn shift(&mut self, borders: &Borders, amounts: &[f64]) {
        let amount = |region: usize| borders.of_region[region].map_or(0.0, |k| amounts[k]);
        self.constants.iter_mut().enumerate().for_each(|(region, own)| *own += amount(region));
        let points = self.grid.points();
        let regions = points.boundaries(self.side.unwrap_or_default());
        points.add_by(&regions, &mut self.potential, |_, region| amount(region));
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solution")
            .field("points", &self.density.len())
            .field("h", &self.grid.h())
            .field("verdict", &self.verdict)
            .finish_non_exhaustive()
    }
}
