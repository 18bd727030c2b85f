//! The discrete operator A = −½ + T*, and the single layer on the same points.

use std::fmt;
use std::sync::Arc;
use std::time::Instant;

use crate::discretisation::Discretisation;
use crate::layer::Layer;
use crate::once::Once;
use crate::{Error, Measures, Progress, Quadrature, Settings, SumMethod, Surface, Vec3};

/// Points at which [`AdjointDoubleLayer::sum_error`] makes direct sums.
const CHECKED_POINTS: usize = 1000;

/// The operator −½ + T* on one grid, planned once to be applied many times.
///
/// (A f)_i = n_i · Σ_j K_ij w_j f_j + d_i f_i, where d_i = Σ_j K_ij · n_j w_j and K is the
/// smoothed gradient of −1/(4πr).
pub struct AdjointDoubleLayer {
    pub(crate) grid: Arc<Discretisation>,
    pub(crate) layer: Layer,
    cheap: Once<Option<Layer>>,
    /// The seconds spent on the quadrature, the plan and the diagonal.
    pub(crate) setup_seconds: [f64; 3],
}

impl AdjointDoubleLayer {
    /// The operator on the grid of spacing `h`, if a solve with it would fit in memory.
    pub fn new(surface: &Surface, h: f64, settings: &Settings) -> Result<Self, Error> {
        Self::on(&Discretisation::new(surface, h, settings)?)
    }

    pub(crate) fn on(grid: &Arc<Discretisation>) -> Result<Self, Error> {
        grid.settings.observer.notify(Progress::Operator)?;
        let start = Instant::now();
        let plan = grid.plan(grid.settings.scheme.order)?;
        let planning = start.elapsed().as_secs_f64();
        let layer = Layer::new(grid, plan);
        let setup_seconds = [grid.seconds, planning, start.elapsed().as_secs_f64() - planning];
        Ok(Self { grid: grid.clone(), layer, cheap: Once::default(), setup_seconds })
    }

    /// The points, normals and weights, in the order of every array of values.
    pub fn quadrature(&self) -> &Quadrature {
        &self.grid.rule
    }

    /// The grid, the smoothing and the size of the surface.
    pub fn measures(&self) -> Measures {
        self.grid.measures
    }

    /// The bytes that all ranks together receive in one product.
    pub fn exchanged_bytes(&self) -> usize {
        self.grid.settings.ranks.sum(self.layer.plan.bytes_received() as f64) as usize
    }

    /// The error allowed in one product.
    pub fn sum_tolerance(&self) -> f64 {
        self.grid.tolerances.sum
    }

    /// Reasons to doubt the operator's accuracy.
    pub fn warnings(&self) -> Vec<String> {
        // The survey is all that could fail, and the grid could not be made without it.
        self.grid.warnings().iter().flatten().map(ToString::to_string).collect()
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
        self.grid.check_values(density)?;
        self.grid.check_length(product)?;
        self.layer.apply(0.0, density, product);
        check_overflow(product)
    }

    /// `product` ← Aᵀ `values`.
    pub fn apply_transpose(&self, values: &[f64], product: &mut [f64]) -> Result<(), Error> {
        self.grid.check_values(values)?;
        self.grid.check_length(product)?;
        self.layer.apply_transpose(values, product);
        check_overflow(product)
    }

    /// `potential` ← S `density`, the single layer potential at the quadrature points.
    pub fn single_layer(&self, density: &[f64], potential: &mut [f64]) -> Result<(), Error> {
        self.grid.settings.scheme.check_smoothed()?;
        self.grid.check_values(density)?;
        self.grid.check_length(potential)?;
        self.layer.single_layer(density, potential);
        check_overflow(potential)
    }

    /// RMS(error)/max(RMS(A f), RMS(f)/4) for the `product` that [`apply`](Self::apply) gave,
    /// against direct sums at 1,000 points, or at all if there are fewer.
    pub fn sum_error(&self, density: &[f64], product: &[f64]) -> Result<f64, Error> {
        self.grid.check_values(density)?;
        self.grid.check_values(product)?;
        let count =
            (CHECKED_POINTS * density.len()).div_ceil(self.grid.measures.points).min(density.len());
        let sample: Vec<usize> = (0..count).map(|k| k * density.len() / count).collect();
        let exact = self.layer.exact_at(density, &sample);
        let error = self.grid.errors(&exact, sample.iter().map(|&i| product[i]));
        let size = self.grid.norms(product).rms.max(self.grid.norms(density).rms / 4.0);
        Ok(error.rms / size.max(f64::MIN_POSITIVE))
    }

    /// A rough operator on the same points, made when it is first asked for. There is none where
    /// the accurate one is hardly dearer.
    pub(crate) fn cheap(&self) -> Option<&Layer> {
        let is_dear =
            self.sum_tolerance() < 1e-6 || self.grid.settings.sum.method != SumMethod::DualTree;
        let pays = is_dear && self.grid.measures.points > 5000;
        self.cheap.get_or(|| pays.then(|| self.layer.rough())?).as_ref()
    }

    /// Frees the cheap operator, and returns the memory that it held.
    pub(crate) fn drop_cheap(&mut self) -> usize {
        self.cheap.take().flatten().map_or(0, |layer| layer.bytes())
    }

    /// The memory held, with the seven numbers of each quadrature point.
    pub(crate) fn bytes(&self) -> usize {
        7 * size_of::<f64>() * self.grid.len() + self.layer.bytes()
    }
}

impl fmt::Debug for AdjointDoubleLayer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AdjointDoubleLayer")
            .field("points", &self.grid.len())
            .field("h", &self.grid.rule.h())
            .field("settings", &self.grid.settings)
            .finish_non_exhaustive()
    }
}

pub(crate) fn check_overflow(result: &[f64]) -> Result<(), Error> {
    if result.iter().all(|value| value.is_finite()) { Ok(()) } else { Err(Error::Overflow) }
}
