//! The operator as users hold it, for their own solvers and their own data.

use std::fmt;
use std::sync::Arc;
use std::time::Instant;

use layerpot_base::{Collective, Vec3};
use layerpot_geometry::{Quadrature, Side};

use super::laplace::judge_on_one_grid;
use crate::diagnostics::{Error, NeedsClosed, check_overflow};
use crate::grid::{Grid, Measures};
use crate::operator::{ConditionKind, Equations, LayerOperator};
use crate::points::check_length;
use crate::settings::Settings;
use crate::solution::{Load, Solution, System};
use crate::surface::Surface;

/// Points at which [`AdjointDoubleLayer::sum_error`] makes direct sums.
const CHECKED_POINTS: usize = 1000;

/// The operator −½ + T* on one grid, planned once to be applied many times.
///
/// (A f)_i = n_i · Σ_j K_ij w_j f_j + d_i f_i, where d_i = Σ_j K_ij · n_j w_j and K is the
/// smoothed gradient of −1/(4πr).
pub struct AdjointDoubleLayer {
    pub(crate) grid: Arc<Grid>,
    pub(crate) operator: LayerOperator,
    /// The time of the plan, and of the diagonal.
    pub(crate) setup_seconds: [f64; 2],
}

impl AdjointDoubleLayer {
    /// The operator on the grid of spacing `h`, if a solve with it would fit in memory.
    pub fn new(surface: &Surface, h: f64, settings: &Settings) -> Result<Self, Error> {
        Self::on(Grid::new(surface, h, settings)?)
    }

    pub(crate) fn on(grid: Arc<Grid>) -> Result<Self, Error> {
        grid.surface.check_closed(|_| Some(NeedsClosed::Flux))?;
        let start = Instant::now();
        let (operator, plan) = (grid.operator()?, start.elapsed().as_secs_f64());
        operator.layer.diagonal();
        Ok(Self { grid, operator, setup_seconds: [plan, start.elapsed().as_secs_f64() - plan] })
    }

    /// The points, normals and weights, in the order of every array of values.
    pub fn quadrature(&self) -> &Quadrature {
        &self.grid.points().quadrature
    }

    /// The grid, the smoothing and the size of the surface.
    pub fn measures(&self) -> Measures {
        self.grid.measures
    }

    /// The bytes that all ranks together receive in one product.
    pub fn exchanged_bytes(&self) -> usize {
        self.grid.settings.ranks.total(self.operator.layer.bytes_received())
    }

    /// The relative error allowed in one product.
    pub fn sum_tolerance(&self) -> f64 {
        self.grid.sum_tolerance()
    }

    /// Any warnings about the operator's accuracy.
    pub fn warnings(&self) -> Vec<String> {
        // The survey is all that could fail, and the grid could not be made without it.
        self.grid.warnings(false).iter().flatten().map(ToString::to_string).collect()
    }

    /// A density that is smooth on any surface, for timing products.
    pub fn smooth_density(&self) -> Vec<f64> {
        let bounds = self.grid.surface.level_set().bounds();
        let wave = |point: &Vec3| {
            let x = (point - bounds.centre()) * (2.0 / bounds.size().max());
            (x.x + 2.0 * x.y).sin() * (2.0 * x.z).cos() + x.z
        };
        self.quadrature().points().iter().map(wave).collect()
    }

    /// `product` ← A `density`.
    pub fn apply(&self, density: &[f64], product: &mut [f64]) -> Result<(), Error> {
        self.checked(density, product, |product| {
            self.operator.layer.fluxes(0.0, density, |_, flux| flux, product);
        })
    }

    /// `product` ← Aᵀ `values`.
    pub fn apply_transpose(&self, values: &[f64], product: &mut [f64]) -> Result<(), Error> {
        self.checked(values, product, |product| self.operator.layer.transposed(values, product))
    }

    /// `potential` ← S `density`, the single layer potential at the quadrature points.
    pub fn single_layer(&self, density: &[f64], potential: &mut [f64]) -> Result<(), Error> {
        self.grid.settings.scheme.check_smoothed()?;
        self.checked(density, potential, |potential| self.operator.layer.values(density, potential))
    }

    /// Checks the user's arrays, before and after a `sum` from one into the other.
    fn checked(
        &self,
        from: &[f64],
        into: &mut [f64],
        sum: impl FnOnce(&mut [f64]),
    ) -> Result<(), Error> {
        self.grid.points().check(from)?;
        check_length(from.len(), into)?;
        sum(into);
        check_overflow(into)
    }

    /// RMS(error)/max(RMS(A f), RMS(f)/4) for the `product` that [`apply`](Self::apply) gave,
    /// against direct sums at 1,000 points, or at all if there are fewer.
    pub fn sum_error(&self, density: &[f64], product: &[f64]) -> Result<f64, Error> {
        self.grid.points().check(density)?;
        self.grid.points().check(product)?;
        let count =
            (CHECKED_POINTS * density.len()).div_ceil(self.grid.measures.points).min(density.len());
        let sample: Vec<usize> = (0..count).map(|k| k * density.len() / count).collect();
        let exact = self.operator.layer.exact_fluxes(density, &sample);
        let error = self.grid.points().errors(&exact, sample.iter().map(|&i| product[i]));
        let size =
            self.grid.points().norms(product).rms.max(self.grid.points().norms(density).rms / 4.0);
        Ok(error.rms / size.max(f64::MIN_POSITIVE))
    }

    /// Solves the Neumann problem on one side, given ∂u/∂n at the quadrature points.
    pub fn solve(&self, side: Side, flux: &[f64]) -> Result<Solution, Error> {
        self.grid.settings.scheme.check_smoothed()?;
        self.grid.points().check(flux)?;
        let equations = Equations::alike(self.grid.points(), side, ConditionKind::Neumann);
        let load = Load::of_values(flux.to_vec());
        let warning = judge_on_one_grid(&self.grid, &equations.borders, &load)?;
        let mut solution = System::new(&self.grid, &self.operator, &equations).solve(load, None)?;
        solution.verdict.warn(self.grid.warnings(false)?.into_iter().chain(warning));
        Ok(solution)
    }
}

impl fmt::Debug for AdjointDoubleLayer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AdjointDoubleLayer")
            .field("points", &self.grid.points().len())
            .field("h", &self.grid.h())
            .field("settings", &self.grid.settings)
            .finish_non_exhaustive()
    }
}
