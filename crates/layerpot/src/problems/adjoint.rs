//! The operator as users hold it, for their own solvers and their own data.

use std::fmt;

use layerpot_geometry::{Quadrature, Side, Vec3};

use super::solvability::judge_on_one_grid;
use crate::error::{Error, check_overflow};
use crate::grid::{Grid, Measures};
use crate::operator::{Bordered, Equations, Law, LayerOperator};
use crate::settings::Settings;
use crate::solution::Solution;
use crate::surface::Surface;

/// Points at which [`AdjointDoubleLayer::sum_error`] makes direct sums.
const CHECKED_POINTS: usize = 1000;

/// The operator −½ + T* on one grid, planned once to be applied many times.
///
/// (A f)_i = n_i · Σ_j K_ij w_j f_j + d_i f_i, where d_i = Σ_j K_ij · n_j w_j and K is the
/// smoothed gradient of −1/(4πr).
pub struct AdjointDoubleLayer {
    planned: LayerOperator,
    /// The time of the quadrature, of the plan and of the diagonal.
    pub(crate) setup_seconds: [f64; 3],
}

impl AdjointDoubleLayer {
    /// The operator on the grid of spacing `h`, if a solve with it would fit in memory.
    pub fn new(surface: &Surface, h: f64, settings: &Settings) -> Result<Self, Error> {
        Ok(Self::of(LayerOperator::new(&Grid::new(surface, h, settings)?)?))
    }

    /// The points, normals and weights, in the order of every array of values.
    pub fn quadrature(&self) -> &Quadrature {
        self.grid().quadrature()
    }

    /// The grid, the smoothing and the size of the surface.
    pub fn measures(&self) -> Measures {
        self.grid().measures()
    }

    /// The bytes that all ranks together receive in one product.
    pub fn exchanged_bytes(&self) -> usize {
        self.grid().ranks().sum(self.planned.accurate().bytes_received() as f64) as usize
    }

    /// The relative error allowed in one product.
    pub fn sum_tolerance(&self) -> f64 {
        self.grid().sum_tolerance()
    }

    /// Reasons to doubt the operator's accuracy.
    pub fn warnings(&self) -> Vec<String> {
        // The survey is all that could fail, and the grid could not be made without it.
        self.grid().warnings().iter().flatten().map(ToString::to_string).collect()
    }

    /// A density that is smooth on any surface, for timing products.
    pub fn smooth_density(&self) -> Vec<f64> {
        let bounds = self.grid().surface().level_set().bounds();
        let wave = |point: &Vec3| {
            let x = (point - bounds.centre()) * (2.0 / bounds.size().max());
            (x.x + 2.0 * x.y).sin() * (2.0 * x.z).cos() + x.z
        };
        self.quadrature().points().iter().map(wave).collect()
    }

    /// `product` ← A `density`.
    pub fn apply(&self, density: &[f64], product: &mut [f64]) -> Result<(), Error> {
        self.grid().check_values(density)?;
        self.grid().check_length(product)?;
        self.planned.accurate().apply(0.0, density, product);
        check_overflow(product)
    }

    /// `product` ← Aᵀ `values`.
    pub fn apply_transpose(&self, values: &[f64], product: &mut [f64]) -> Result<(), Error> {
        self.grid().check_values(values)?;
        self.grid().check_length(product)?;
        self.planned.accurate().apply_transpose(values, product);
        check_overflow(product)
    }

    /// `potential` ← S `density`, the single layer potential at the quadrature points.
    pub fn single_layer(&self, density: &[f64], potential: &mut [f64]) -> Result<(), Error> {
        self.grid().settings().scheme.check_smoothed()?;
        self.grid().check_values(density)?;
        self.grid().check_length(potential)?;
        self.planned.accurate().single_layer(density, potential);
        check_overflow(potential)
    }

    /// RMS(error)/max(RMS(A f), RMS(f)/4) for the `product` that [`apply`](Self::apply) gave,
    /// against direct sums at 1,000 points, or at all if there are fewer.
    pub fn sum_error(&self, density: &[f64], product: &[f64]) -> Result<f64, Error> {
        self.grid().check_values(density)?;
        self.grid().check_values(product)?;
        let count = (CHECKED_POINTS * density.len())
            .div_ceil(self.grid().measures().points)
            .min(density.len());
        let sample: Vec<usize> = (0..count).map(|k| k * density.len() / count).collect();
        let exact = self.planned.accurate().exact_at(density, &sample);
        let error = self.grid().errors(&exact, sample.iter().map(|&i| product[i]));
        let size = self.grid().norms(product).rms.max(self.grid().norms(density).rms / 4.0);
        Ok(error.rms / size.max(f64::MIN_POSITIVE))
    }

    /// Solves the Neumann problem on one side, given ∂u/∂n at the quadrature points.
    pub fn solve(&self, side: Side, flux: &[f64]) -> Result<Solution, Error> {
        self.grid().settings().scheme.check_smoothed()?;
        self.grid().check_values(flux)?;
        let system = Bordered::new(&self.planned, Equations::alike(self.grid(), side, Law::Flux));
        let borders = &system.equations().borders;
        let doubt = judge_on_one_grid(self.grid(), borders, flux)?;
        let mut solution = Solution::of_system(&system, flux.to_vec(), &[], None)?;
        solution.add_constants(borders, &solution.constants_for(borders, None));
        solution.verdict_mut().warn(self.grid().warnings()?.into_iter().chain(doubt));
        Ok(solution)
    }

    pub(crate) fn of(planned: LayerOperator) -> Self {
        Self { setup_seconds: planned.prepare(), planned }
    }

    pub(crate) fn planned(&self) -> &LayerOperator {
        &self.planned
    }

    pub(crate) fn planned_mut(&mut self) -> &mut LayerOperator {
        &mut self.planned
    }

    pub(crate) fn grid(&self) -> &Grid {
        self.planned.grid()
    }
}

impl fmt::Debug for AdjointDoubleLayer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AdjointDoubleLayer")
            .field("points", &self.grid().len())
            .field("h", &self.grid().quadrature().h())
            .field("settings", self.grid().settings())
            .finish_non_exhaustive()
    }
}
