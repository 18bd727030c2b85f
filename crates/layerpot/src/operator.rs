//! The discrete operator A = −½ + T*, and the single layer on the same points.

use std::f64::consts::PI;
use std::fmt;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use layerpot_geometry::Partition;
use layerpot_treecode::Plan;

use crate::layer::Layer;
use crate::settings::Tolerances;
use crate::{
    Error, Norms, Order, Progress, Quadrature, Settings, SumMethod, Surface, Vec3, memory,
};

/// Numbers held for each point in a solve, besides the plan's and the solver's: seven of the
/// quadrature, then the diagonal, the region, the flux, the right-hand side and the density.
const NUMBERS_PER_POINT: usize = 12;
/// What the cheap operator adds to that, in bytes.
const CHEAP_BYTES_PER_POINT: f64 = 90.0;
/// Points at which [`AdjointDoubleLayer::sum_error`] makes direct sums.
const CHECKED_POINTS: usize = 1000;

/// The operator −½ + T* on one grid, planned once to be applied many times.
///
/// (A f)_i = n_i · Σ_j K_ij w_j f_j + d_i f_i, where d_i = Σ_j K_ij · n_j w_j and K is the
/// smoothed gradient of −1/(4πr).
pub struct AdjointDoubleLayer {
    pub(crate) quadrature: Arc<Quadrature>,
    pub(crate) settings: Settings,
    pub(crate) tolerances: Tolerances,
    delta: f64,
    pub(crate) layer: Layer,
    cheap: OnceLock<Option<Layer>>,
    /// The seconds spent on the quadrature, the plan and the diagonal.
    pub(crate) setup_seconds: [f64; 3],
}

impl AdjointDoubleLayer {
    /// The operator on the grid of spacing `h`, if a solve with it would fit in memory.
    pub fn new(surface: &Surface, h: f64, settings: &Settings) -> Result<Self, Error> {
        let scheme = settings.scheme;
        let partition = Partition::new(scheme.angle, scheme.bump)?;
        let points = Quadrature::estimate_len(surface.level_set(), h, partition)?;
        let delta = scheme.checked_delta(surface, h)?;
        // Each point stands for an area of about h².
        let rough = settings.tolerances(delta / h / radius_of(points.max(1.0)))?;
        let solver = settings.chosen_solver();
        let vectors = NUMBERS_PER_POINT as f64 + solver.vectors(points as usize, None) as f64;
        let cheap_bytes = if solver.uses_approximation() { CHEAP_BYTES_PER_POINT } else { 0.0 };
        let plan_bytes = settings.sum.bytes_per_point(rough.sum, delta / h);
        memory::check_fits(points, 8.0 * vectors + cheap_bytes + plan_bytes)?;

        settings.observer.notify(Progress::Quadrature)?;
        let mut clock = Instant::now();
        let mut lap = || std::mem::replace(&mut clock, Instant::now()).elapsed().as_secs_f64();
        let quadrature = Arc::new(Quadrature::new(surface.level_set(), h, partition)?);
        let tolerances = settings.tolerances(delta / radius_of(quadrature.area()))?;

        let finding = lap();

        settings.observer.notify(Progress::Operator)?;
        let points = quadrature.points();
        let plan = Plan::new(points, scheme.order, delta, tolerances.sum, &settings.sum)?;
        let planning = lap();
        let (layer, cheap) = (Layer::new(&quadrature, plan), OnceLock::new());
        let (settings, setup_seconds) = (settings.clone(), [finding, planning, lap()]);
        Ok(Self { quadrature, settings, tolerances, delta, layer, cheap, setup_seconds })
    }

    /// The points, normals and weights, in the order of every array of values.
    pub fn quadrature(&self) -> &Quadrature {
        &self.quadrature
    }

    /// The smoothing length, or 0 for order 0.
    pub fn delta(&self) -> f64 {
        self.delta
    }

    /// The error allowed in one product.
    pub fn sum_tolerance(&self) -> f64 {
        self.tolerances.sum
    }

    /// Reasons to doubt the operator's accuracy.
    pub fn warnings(&self) -> Vec<String> {
        let coarse = self.delta.max(self.quadrature.h()) > self.radius() / 2.0;
        let sharp = self.delta > 0.0 && self.delta < self.quadrature.h();
        let doubts = [
            (coarse, "h or δ is near the size of the body, so errors are large: use smaller ones"),
            (sharp, "δ is below h, so the grid does not resolve the smoothed kernel: try 3h"),
            (
                self.settings.sum.overrides_accuracy(),
                "an expert setting of the sum is in force, so its tolerance is not guaranteed",
            ),
        ];
        doubts.into_iter().filter(|(holds, _)| *holds).map(|(_, text)| text.into()).collect()
    }

    /// A density that is smooth on any surface, for timing products.
    pub fn smooth_density(&self) -> Vec<f64> {
        let bounds = self.quadrature.bounds();
        let wave = |point: &Vec3| {
            let x = (point - bounds.centre()) * (2.0 / bounds.size().max());
            (x.x + 2.0 * x.y).sin() * (2.0 * x.z).cos() + x.z
        };
        self.quadrature.points().iter().map(wave).collect()
    }

    /// `product` ← A `density`.
    pub fn apply(&self, density: &[f64], product: &mut [f64]) -> Result<(), Error> {
        self.check_values(density)?;
        self.check_length(product)?;
        self.layer.apply(0.0, density, product);
        check_overflow(product)
    }

    /// `potential` ← S `density`, the single layer potential at the quadrature points.
    pub fn single_layer(&self, density: &[f64], potential: &mut [f64]) -> Result<(), Error> {
        self.check_smoothed()?;
        self.check_values(density)?;
        self.check_length(potential)?;
        self.layer.single_layer(density, potential);
        check_overflow(potential)
    }

    /// RMS(error)/max(RMS(A f), RMS(f)/4) for the `product` that [`apply`](Self::apply) gave,
    /// against direct sums at 1,000 points, or at all if there are fewer.
    pub fn sum_error(&self, density: &[f64], product: &[f64]) -> Result<f64, Error> {
        self.check_values(density)?;
        self.check_values(product)?;
        let count = CHECKED_POINTS.min(density.len());
        let sample: Vec<usize> = (0..count).map(|k| k * density.len() / count).collect();
        let exact = self.layer.exact_at(density, &sample);
        let error = Norms::of_difference(&exact, sample.iter().map(|&i| product[i]));
        let size = Norms::of(product).rms.max(Norms::of(density).rms / 4.0);
        Ok(error.rms / size.max(f64::MIN_POSITIVE))
    }

    /// A rough operator on the same points, made when it is first asked for. There is none where
    /// the accurate one is hardly dearer.
    pub(crate) fn cheap(&self) -> Option<&Layer> {
        let is_dear = self.tolerances.sum < 1e-6 || self.settings.sum.method != SumMethod::DualTree;
        let pays = is_dear && self.quadrature.points().len() > 5000;
        self.cheap.get_or_init(|| pays.then(|| self.layer.rough(self.settings.sum.simd))?).as_ref()
    }

    /// Frees the cheap operator, and returns the memory that it held.
    pub(crate) fn drop_cheap(&mut self) -> usize {
        let bytes = |layer: Layer| layer.plan.bytes() + size_of_val(&layer.diagonal[..]);
        self.cheap.take().flatten().map_or(0, bytes)
    }

    /// The memory held: seven numbers of the quadrature and the diagonal, then the plan.
    pub(crate) fn bytes(&self) -> usize {
        8 * size_of_val(&self.layer.diagonal[..]) + self.layer.plan.bytes()
    }

    /// The size of the body: the radius of a sphere of the same area.
    pub(crate) fn radius(&self) -> f64 {
        radius_of(self.quadrature.area())
    }

    pub(crate) fn check_smoothed(&self) -> Result<(), Error> {
        if self.settings.scheme.order == Order::Zero { Err(Error::Unsmoothed) } else { Ok(()) }
    }

    pub(crate) fn check_values(&self, values: &[f64]) -> Result<(), Error> {
        self.check_length(values)?;
        match values.iter().position(|value| !value.is_finite()) {
            Some(index) => Err(Error::NotFinite { index, value: values[index] }),
            None => Ok(()),
        }
    }

    fn check_length(&self, values: &[f64]) -> Result<(), Error> {
        let (expected, found) = (self.layer.diagonal.len(), values.len());
        if expected == found { Ok(()) } else { Err(Error::Length { expected, found }) }
    }
}

impl fmt::Debug for AdjointDoubleLayer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AdjointDoubleLayer")
            .field("points", &self.layer.diagonal.len())
            .field("h", &self.quadrature.h())
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}

fn radius_of(sphere_area: f64) -> f64 {
    (sphere_area / (4.0 * PI)).sqrt()
}

fn check_overflow(result: &[f64]) -> Result<(), Error> {
    if result.iter().all(|value| value.is_finite()) { Ok(()) } else { Err(Error::Overflow) }
}
