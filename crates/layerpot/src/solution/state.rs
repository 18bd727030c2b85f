//! The result of a solve.

use std::fmt;
use std::sync::Arc;

use layerpot_geometry::{Quadrature, Sample, Side, Vec3};
use layerpot_krylov::{Operator, Report, Stop};
use rayon::prelude::*;

use super::ambient::Ambient;
use crate::error::{Error, agreed, check_overflow};
use crate::grid::{Grid, Measures, Norms, Zones};
use crate::once::Once;
use crate::operator::{Border, Bordered, Borders, Law};
use crate::settings::Progress;
use crate::surface::Surface;
use crate::warnings::{Detail, Verdict};

/// On up to this many points, the coarse solves of the default solver are too small to share among
/// threads, and the memory of a second solve is no burden.
const SIDE_BY_SIDE_POINTS: usize = 100_000;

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
    pub(super) lineage: Option<Arc<Lineage>>,
    pub(super) gradient: Once<Vec<Vec3>>,
    pub(super) report: Report,
    pub(super) verdict: Verdict,
    pub(super) error: Option<Norms>,
    pub(super) density_error: Option<Norms>,
    pub(super) flux_error: Option<Norms>,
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
    /// Solves a system as [`Bordered::solve`] does, with the solver of the grid's settings. The
    /// first guess is the density of `coarse`, a solution on another grid, or else the settings' start.
    pub(crate) fn of_system(
        system: &Bordered,
        values: Vec<f64>,
        charges: &[f64],
        coarse: Option<&Self>,
    ) -> Result<Self, Error> {
        let grid = system.operator().grid();
        let solver = grid.settings().chosen_solver();
        let start = match coarse {
            // Carrying a density over costs more than the coarse products that it would save.
            Some(_) if solver.uses_approximation() && !system.is_stiff() => None,
            Some(coarse) => Some(coarse.as_start()),
            None => grid.settings().start.clone(),
        };
        let guess = start.map(|start| start.at(grid.quadrature().points()));
        let (density, report) = system.solve(&*solver, values, charges, guess, drop)?;
        if report.stop == Stop::NotFinite {
            return Err(Error::Overflow);
        }
        Self::of_density(system, density, report)
    }

    /// Makes `count` solves on one grid, side by side where that is faster.
    pub(crate) fn several(
        grid: &Grid,
        count: usize,
        solve: impl Fn(usize) -> Result<Self, Error> + Sync,
    ) -> Result<Vec<Self>, Error> {
        let settings = grid.settings();
        let pays =
            grid.len() <= SIDE_BY_SIDE_POINTS && settings.chosen_solver().uses_approximation();
        // The first solve makes what the others share. Ranks must keep in step.
        let in_turn = if pays && settings.ranks.size() == 1 { count.min(1) } else { count };
        let first: Vec<Self> = (0..in_turn).map(&solve).collect::<Result<_, _>>()?;
        let rest: Vec<_> = (in_turn..count).into_par_iter().map(&solve).collect();
        first.into_iter().map(Ok).chain(rest).collect()
    }

    /// u = S `density`, where the density was found by the solve of `system` with this `report`.
    pub(crate) fn of_density(
        system: &Bordered,
        density: Vec<f64>,
        report: Report,
    ) -> Result<Self, Error> {
        let grid = system.operator().grid().clone();
        grid.settings().observer.notify(Progress::Potential)?;
        let mut potential = vec![0.0; density.len()];
        if system.max_norm(&density) != 0.0 {
            system.operator().accurate().single_layer(&density, &mut potential);
        }
        agreed(grid.ranks(), check_overflow(&potential))?;
        let mut verdict = Verdict::new(report.converged());
        verdict.warn(system.doubt_about(&report));
        let laws = (0..).zip(&system.equations().laws);
        let dielectrics = laws.filter(|(_, law)| matches!(law, Law::Dielectric { .. }));
        Ok(Self {
            grid,
            side: Some(system.equations().side),
            dielectrics: dielectrics.map(|(body, _)| body).collect(),
            ambient: None,
            density,
            potential,
            constants: Vec::new(),
            given_fluxes: Vec::new(),
            lineage: None,
            gradient: Once::default(),
            report,
            verdict,
            error: None,
            density_error: None,
            flux_error: None,
        })
    }

    /// The surface.
    pub fn surface(&self) -> &Surface {
        self.grid.surface()
    }

    /// The points, normals and weights.
    pub fn quadrature(&self) -> &Quadrature {
        self.grid.quadrature()
    }

    /// The grid, the smoothing and the size of the surface.
    pub fn measures(&self) -> Measures {
        self.grid.measures()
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
        self.error
    }

    /// The absolute error of f, which is known only in the paper's problem on the sphere.
    pub fn density_error(&self) -> Option<Norms> {
        self.density_error
    }

    /// The absolute error of ∂u/∂n at the quadrature points, if the exact solution is known. Where the
    /// flux is given, it has none.
    pub fn flux_error(&self) -> Option<Norms> {
        self.flux_error
    }

    pub(crate) fn grid(&self) -> &Grid {
        &self.grid
    }

    pub(crate) fn verdict_mut(&mut self) -> &mut Verdict {
        &mut self.verdict
    }

    pub(crate) fn set_lineage(&mut self, lineage: Lineage) {
        self.lineage = Some(Arc::new(lineage));
    }

    /// The same density, as a solution on both sides.
    pub(crate) fn on_both_sides(self) -> Self {
        Self { side: None, dielectrics: Vec::new(), ..self }
    }

    /// Adds an ambient field to u.
    pub(crate) fn add_ambient(&mut self, ambient: &Ambient) -> Result<(), Error> {
        self.ambient = Some(ambient.clone());
        let samples = self.ambient_at_points()?;
        self.potential.iter_mut().zip(samples).for_each(|(u, ambient)| *u += ambient.value);
        Ok(())
    }

    /// U and ∇U at the points, or nothing if there is no ambient field.
    pub(super) fn ambient_at_points(&self) -> Result<Vec<Sample>, Error> {
        self.ambient.as_ref().map_or(Ok(Vec::new()), |u| u.at(self.quadrature().points()))
    }

    /// u − U at the points, where U is any ambient field.
    pub(crate) fn disturbance(&self) -> Result<Vec<f64>, Error> {
        let ambient = self.ambient_at_points()?;
        let less = |(i, u): (usize, &f64)| u - ambient.get(i).map_or(0.0, |ambient| ambient.value);
        Ok(self.potential.iter().enumerate().map(less).collect())
    }

    /// For each of the `borders`, the constant that gives u the mean of the `wanted` values on its
    /// sheets, or a mean of zero. It is zero unless the border is for a free constant.
    pub(crate) fn constants_for(&self, borders: &Borders, wanted: Option<&[f64]>) -> Vec<f64> {
        let shortfall = |i: usize| wanted.map_or(0.0, |values| values[i]) - self.potential[i];
        let means = self.grid.mean_by(&borders.zones, shortfall).into_iter().zip(&borders.kinds);
        means.map(|(mean, kind)| if *kind == Border::Free { mean } else { 0.0 }).collect()
    }

    /// Adds a constant for each of the `borders` to u, in the regions that it stands for.
    pub(crate) fn add_constants(&mut self, borders: &Borders, constants: &[f64]) {
        self.constants =
            borders.of_region.iter().map(|k| k.map_or(0.0, |k| constants[k])).collect();
        let regions = Zones::of_regions(self.grid.regions(), self.side.unwrap_or_default());
        self.grid.add_by(&regions, &mut self.potential, |_, k| self.constants[k]);
    }

    /// Keeps the errors of u, of f and of ∂u/∂n.
    pub(crate) fn set_errors(&mut self, errors: [Option<Norms>; 3]) {
        [self.error, self.density_error, self.flux_error] = errors;
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solution")
            .field("points", &self.grid.len())
            .field("h", &self.grid.quadrature().h())
            .field("verdict", &self.verdict)
            .finish_non_exhaustive()
    }
}
