//! The time and memory of a product, against the number of points, the tolerance and the threads.

use std::time::Instant;

use layerpot_geometry::Quadrature;
use layerpot_treecode::SumMethod;

use super::fit::{PowerLaw, crossover};
use crate::error::Error;
use crate::problems::AdjointDoubleLayer;
use crate::settings::Settings;
use crate::surface::Surface;

/// Short products are repeated for this many seconds, and the fastest counts.
const REPEAT_FOR: f64 = 0.3;
/// The largest grids that an exponent is fitted to, since small ones are all near field.
const FITTED_GRIDS: usize = 3;

/// Hopeful guesses at the cost of the direct sum and of a fast one, for use before any measurement.
/// They are the floors in docs/performance.md.
const SECONDS_PER_PAIR: f64 = 1e-9;
const SECONDS_PER_POINT: f64 = 1e-6;

/// What to measure: every combination of these.
#[derive(Clone, Debug)]
pub struct Sweep {
    /// Grid spacings.
    pub spacings: Vec<f64>,
    /// Ways to sum.
    pub methods: Vec<SumMethod>,
    /// Tolerances of the sum.
    pub tolerances: Vec<f64>,
    /// Numbers of threads.
    pub threads: Vec<usize>,
    /// A product that is expected to take longer than this many seconds is not started.
    pub longest_product: f64,
}

/// The cost of one combination. Times are in seconds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cost {
    /// How it was summed.
    pub method: SumMethod,
    /// The grid spacing.
    pub h: f64,
    /// The number of points.
    pub points: usize,
    /// The error allowed.
    pub tolerance: f64,
    /// The error found.
    pub error: f64,
    /// The number of threads.
    pub threads: usize,
    /// Finding the points.
    pub quadrature: f64,
    /// Building the tree and its lists.
    pub plan: f64,
    /// The dipole sum for the diagonal.
    pub diagonal: f64,
    /// The product's pairs of points.
    pub near: f64,
    /// The product's expansions.
    pub far: f64,
    /// The whole product.
    pub product: f64,
    /// The memory that the operator holds, with its workspace.
    pub bytes: usize,
}

/// The outcome of a [`Sweep`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scaling {
    /// By method, tolerance and threads, and then from coarse to fine.
    pub costs: Vec<Cost>,
    /// What was left out, and why.
    pub warnings: Vec<String>,
}

impl Sweep {
    /// Measures the operator on `surface`.
    pub fn run(&self, surface: &Surface, settings: &Settings) -> Result<Scaling, Error> {
        settings.check_alone("a study")?;
        let mut spacings = self.spacings.clone();
        spacings.sort_by(|a, b| b.total_cmp(a));
        spacings.dedup();
        spacings.iter().try_for_each(|h| Quadrature::check_spacing(surface.level_set(), *h))?;
        self.tolerances.iter().try_for_each(|tolerance| settings.sum.validate(*tolerance))?;
        let (mut settings, mut scaling) = (settings.clone(), Scaling::default());
        for &method in &self.methods {
            for &tolerance in &self.tolerances {
                (settings.sum.method, settings.sum_tolerance) = (method, Some(tolerance));
                for &threads in &self.threads {
                    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
                    let pool =
                        pool.map_err(|e| Error::Invalid(format!("cannot start threads: {e}")))?;
                    pool.install(|| self.refine(surface, &spacings, &settings, &mut scaling))?;
                }
            }
        }
        Ok(scaling)
    }

    /// Measures finer and finer grids, while they fit in time and memory.
    fn refine(
        &self,
        surface: &Surface,
        spacings: &[f64],
        settings: &Settings,
        scaling: &mut Scaling,
    ) -> Result<(), Error> {
        let method = settings.sum.method;
        let power = if method == SumMethod::Direct { 4 } else { 2 };
        let points = surface.survey()?.points(spacings.first().copied().unwrap_or(1.0));
        let mut seconds = if method == SumMethod::Direct {
            SECONDS_PER_PAIR * points * points
        } else {
            SECONDS_PER_POINT * points
        };
        seconds /= rayon::current_num_threads() as f64;
        for (index, &h) in spacings.iter().enumerate() {
            let expected = seconds * (spacings[index.saturating_sub(1)] / h).powi(power);
            let cause = if expected > self.longest_product {
                format!("one product would take about {expected:.0} s")
            } else {
                match measure(surface, h, settings) {
                    Ok(cost) => {
                        seconds = cost.product;
                        scaling.costs.push(cost);
                        continue;
                    }
                    Err(error @ Error::Memory { .. }) if index > 0 => error.to_string(),
                    Err(error) => return Err(error),
                }
            };
            scaling.warnings.push(format!("the {method} sum is left out from h = {h} on: {cause}"));
            break;
        }
        Ok(())
    }
}

fn measure(surface: &Surface, h: f64, settings: &Settings) -> Result<Cost, Error> {
    let operator = AdjointDoubleLayer::new(surface, h, settings)?;
    let density = operator.smooth_density();
    let mut product = vec![0.0; density.len()];
    let (begin, mut runs) = (Instant::now(), Vec::new());
    while runs.is_empty() || begin.elapsed().as_secs_f64() < REPEAT_FOR {
        let start = Instant::now();
        let parts = operator.planned().accurate().apply(0.0, &density, &mut product);
        runs.push((start.elapsed().as_secs_f64(), parts));
    }
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let ([quadrature, plan, diagonal], (seconds, parts)) =
        (operator.planned().setup_seconds(), runs[0]);
    Ok(Cost {
        method: settings.sum.method,
        h,
        points: density.len(),
        tolerance: operator.sum_tolerance(),
        error: operator.sum_error(&density, &product)?,
        threads: rayon::current_num_threads(),
        quadrature,
        plan,
        diagonal,
        near: parts.near,
        far: parts.far,
        product: seconds,
        bytes: operator.planned().bytes(),
    })
}

impl Scaling {
    /// A quantity against the number of points, at the first tolerance and number of threads.
    pub fn curve(&self, method: SumMethod, quantity: fn(&Cost) -> f64) -> Vec<(f64, f64)> {
        let settings = |cost: &Cost| (cost.tolerance, cost.threads);
        let first = self.costs.first().map(settings);
        let costs = self.costs.iter().filter(|c| c.method == method && Some(settings(c)) == first);
        costs.map(|cost| (cost.points as f64, quantity(cost))).collect()
    }

    /// How a quantity grows with the number of points, over the three largest grids.
    pub fn growth(&self, method: SumMethod, quantity: fn(&Cost) -> f64) -> Option<PowerLaw> {
        let curve = self.curve(method, quantity);
        PowerLaw::fit(&curve[curve.len().saturating_sub(FITTED_GRIDS)..])
    }

    /// The number of points from which a product is faster by `second` than by `first`.
    /// If it always is, that of the coarsest grid.
    pub fn crossover(&self, first: SumMethod, second: SumMethod) -> Option<f64> {
        crossover(&self.curve(first, |c| c.product), &self.curve(second, |c| c.product))
    }
}
