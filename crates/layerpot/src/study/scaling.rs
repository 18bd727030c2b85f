//! The time and memory of a product, against the number of points, the tolerance and the threads.

use std::time::Instant;

use layerpot_treecode::SumMethod;

use super::curves::{Cost, Scaling};
use crate::diagnostics::{Error, Refusal};
use crate::grid::{Choices, Grid};
use crate::problems::AdjointDoubleLayer;
use crate::settings::Settings;
use crate::surface::Surface;

/// Short products are repeated for this many seconds, and the fastest counts.
const REPEAT_FOR: f64 = 0.3;

/// Hopeful guesses at the cost of the direct sum and of a fast one, for use before any measurement.
/// They are near the floors in docs/performance.md.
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

/// A sum that was not measured on the grid of spacing `h`, nor on any finer one.
struct Omission {
    method: SumMethod,
    h: f64,
    cause: String,
}

impl Sweep {
    /// Measures the operator on `surface`.
    pub fn run(&self, surface: &Surface, settings: &Settings) -> Result<Scaling, Error> {
        self.run_with(surface, settings, |_| ())
    }

    /// Like [`Sweep::run`], but after each measurement it shows all so far to `watch`.
    pub fn run_with(
        &self,
        surface: &Surface,
        settings: &Settings,
        mut watch: impl FnMut(&Scaling),
    ) -> Result<Scaling, Error> {
        settings.check_alone("the study of scaling, which times one process,")?;
        let mut spacings = self.spacings.clone();
        spacings.sort_by(|a, b| b.total_cmp(a));
        spacings.dedup();
        let combinations = self.combinations(settings);
        for (settings, _) in &combinations {
            // A grid that does not fit is only left out, when its turn comes.
            let unlimited = Settings { memory: Some(f64::INFINITY), ..settings.clone() };
            spacings.iter().try_for_each(|&h| Choices::new(surface, h, &unlimited).map(drop))?;
        }

        let (mut scaling, mut omitted) = (Scaling::default(), Vec::new());
        for (settings, threads) in combinations {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            let pool = pool.map_err(Refusal::Threads)?;
            let omission = self.refine(surface, &spacings, &settings, &pool, |cost| {
                scaling.costs.push(cost);
                watch(&scaling);
            })?;
            if let Some(Omission { method, h, cause }) =
                omission.filter(|new| !omitted.contains(&(new.method, new.h)))
            {
                omitted.push((method, h));
                (scaling.warnings)
                    .push(format!("the {method} sum is left out from h = {h} on: {cause}"));
            }
        }
        Ok(scaling)
    }

    /// The settings and the number of threads of each curve. None is repeated.
    fn combinations(&self, settings: &Settings) -> Vec<(Settings, usize)> {
        let mut distinct = Vec::new();
        for &method in &self.methods {
            for &tolerance in &self.tolerances {
                let all = self.threads.iter().map(|&threads| (method, tolerance, threads));
                all.for_each(|new| distinct.extend((!distinct.contains(&new)).then_some(new)));
            }
        }
        let configure = |(method, tolerance, threads)| {
            let mut settings = settings.clone();
            (settings.sum.method, settings.sum_tolerance) = (method, Some(tolerance));
            (settings, threads)
        };
        distinct.into_iter().map(configure).collect()
    }

    /// Measures finer and finer grids, while they fit in time and memory.
    fn refine(
        &self,
        surface: &Surface,
        spacings: &[f64],
        settings: &Settings,
        pool: &rayon::ThreadPool,
        mut record: impl FnMut(Cost),
    ) -> Result<Option<Omission>, Error> {
        let method = settings.sum.method;
        let power = if method == SumMethod::Direct { 4 } else { 2 };
        let points = surface.survey()?.points(spacings.first().copied().unwrap_or(1.0));
        let mut seconds = if method == SumMethod::Direct {
            SECONDS_PER_PAIR * points * points
        } else {
            SECONDS_PER_POINT * points
        };
        seconds /= pool.current_num_threads() as f64;
        for (index, &h) in spacings.iter().enumerate() {
            let expected = seconds * (spacings[index.saturating_sub(1)] / h).powi(power);
            let cause = if expected > self.longest_product {
                format!("one product would take about {expected:.0} s")
            } else {
                match pool.install(|| measure(surface, h, settings)) {
                    Ok(cost) => {
                        seconds = cost.product;
                        record(cost);
                        continue;
                    }
                    Err(error @ Error::Memory { .. }) if index > 0 => error.to_string(),
                    Err(error) => return Err(error),
                }
            };
            return Ok(Some(Omission { method, h, cause }));
        }
        Ok(None)
    }
}

fn measure(surface: &Surface, h: f64, settings: &Settings) -> Result<Cost, Error> {
    let start = Instant::now();
    let (grid, quadrature) = (Grid::new(surface, h, settings)?, start.elapsed().as_secs_f64());
    let operator = AdjointDoubleLayer::on(grid)?;
    let layer = &operator.operator.layer;
    let density = operator.smooth_density();
    let mut product = vec![0.0; density.len()];
    let (begin, mut runs) = (Instant::now(), Vec::new());
    while runs.is_empty() || begin.elapsed().as_secs_f64() < REPEAT_FOR {
        let start = Instant::now();
        let parts = layer.fluxes(0.0, &density, |_, flux| flux, &mut product);
        runs.push((start.elapsed().as_secs_f64(), parts));
    }
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let ([plan, diagonal], (seconds, parts)) = (operator.setup_seconds, runs[0]);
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
        bytes: layer.bytes(),
    })
}
