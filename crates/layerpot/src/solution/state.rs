//! The result of a solve.

use std::fmt;
use std::sync::Arc;

use layerpot_geometry::{Quadrature, Side, Vec3};
use layerpot_krylov::{Operator, Report, Stop};
use rayon::prelude::*;

use crate::error::{Error, check_overflow};
use crate::grid::{Grid, Measures, Norms};
use crate::once::Once;
use crate::operator::Bordered;
use crate::settings::Progress;
use crate::surface::Surface;
use crate::warnings::Verdict;

/// On up to this many points, the coarse solves of the default solver are too small to share among
/// threads, and the memory of a second solve is no burden.
const SIDE_BY_SIDE_POINTS: usize = 100_000;

/// A harmonic function u = S f + constant, with its values on the surface.
#[derive(Clone)]
pub struct Solution {
    pub(super) grid: Arc<Grid>,
    /// The side on which u holds, or nothing if it holds on both.
    pub(super) side: Option<Side>,
    pub(super) density: Vec<f64>,
    pub(super) potential: Vec<f64>,
    /// What is added to S f in each bounded region of the side. Empty if nothing is.
    pub(super) constants: Vec<f64>,
    pub(super) gradient: Once<Vec<Vec3>>,
    pub(super) report: Report,
    pub(super) verdict: Verdict,
    pub(super) error: Option<Norms>,
    pub(super) density_error: Option<Norms>,
}

impl Solution {
    /// Solves a system as [`Bordered::solve`] does, with the solver of the grid's settings. The
    /// first guess is the density of `coarse`, a solution on another grid, or else the settings' start.
    pub(crate) fn of_system(
        system: &Bordered,
        values: Vec<f64>,
        totals: &[f64],
        coarse: Option<&Self>,
    ) -> Result<Self, Error> {
        let grid = system.operator().grid();
        let solver = grid.settings().chosen_solver();
        let start = match coarse {
            // Carrying a density over costs more than the cheap products that it would save.
            Some(coarse) => (!solver.uses_approximation()).then(|| coarse.as_start()),
            None => grid.settings().start.clone(),
        };
        let guess = start.map(|start| start.at(grid.quadrature().points()));
        let (density, report) = system.solve(&*solver, values, totals, guess, drop)?;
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
        check_overflow(&potential)?;
        let mut verdict = Verdict::new(report.converged());
        verdict.warn(system.doubt_about(&report));
        Ok(Self {
            grid,
            side: system.side(),
            density,
            potential,
            constants: Vec::new(),
            gradient: Once::default(),
            report,
            verdict,
            error: None,
            density_error: None,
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

    /// Whether it converged, with the estimate of RMS(error)/RMS(u), and any warnings.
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

    pub(crate) fn grid(&self) -> &Grid {
        &self.grid
    }

    pub(crate) fn verdict_mut(&mut self) -> &mut Verdict {
        &mut self.verdict
    }

    /// The same density, as a solution on this side.
    pub(crate) fn on(self, side: Side) -> Self {
        Self { side: Some(side), ..self }
    }

    /// Makes u = S f + these constants, one for each bounded region, where it was S f.
    pub(crate) fn set_constants(&mut self, constants: Vec<f64>) {
        self.grid
            .add_by_region(self.side.unwrap_or_default(), &mut self.potential, |k| constants[k]);
        self.constants = constants;
    }

    /// Chooses the constants so that, on the boundary of each bounded region, u has the mean of the
    /// `wanted` values, or a mean of zero.
    pub(crate) fn match_means(&mut self, wanted: Option<&[f64]>) {
        let shortfall = |i: usize| wanted.map_or(0.0, |values| values[i]) - self.potential[i];
        self.set_constants(self.grid.mean_by_region(self.side.unwrap_or_default(), shortfall));
    }

    /// Measures the errors of u and of f, from their exact values where those are known.
    pub(crate) fn measure_errors(
        &mut self,
        potential: Option<Vec<f64>>,
        density: Option<Vec<f64>>,
    ) {
        self.error = potential.map(|exact| self.grid.errors(&self.potential, exact));
        self.density_error = density.map(|exact| self.grid.errors(&self.density, exact));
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
