//! A surface on one grid, with the scheme and the tolerances in force there.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use layerpot_geometry::{Feature, FeatureKind, Features, Regions, show};
use layerpot_treecode::{Neighbours, Plan};
use rayon::prelude::*;

use crate::settings::Tolerances;
use crate::{Error, Order, Progress, Quadrature, Settings, Side, Surface, Vec3, memory};

/// Numbers held for each point in a solve, besides the plan's and the solver's: seven of the
/// quadrature, then the diagonal, the region, the flux, the right-hand side and the density.
const NUMBERS_PER_POINT: f64 = 12.0;
/// What the cheap operator adds to that, in bytes.
const CHEAP_BYTES_PER_POINT: f64 = 80.0;
/// A feature of fewer cells than this is not resolved.
const RESOLVING_CELLS: f64 = 1.5;
/// Points summed at a time. Fixed, so that sums do not depend on the thread count.
const CHUNK: usize = 8192;

#[derive(Debug)]
pub(crate) struct Discretisation {
    pub surface: Surface,
    pub settings: Settings,
    pub rule: Quadrature,
    /// Zero with no smoothing.
    pub delta: f64,
    pub tolerances: Tolerances,
    /// The time that finding the points took.
    pub seconds: f64,
    least_feature: OnceLock<Feature>,
    regions: OnceLock<Regions>,
}

impl Discretisation {
    /// Finds the points on the grid of spacing `h`, if a solve on them would fit in memory.
    pub fn new(surface: &Surface, h: f64, settings: &Settings) -> Result<Arc<Self>, Error> {
        let start = Instant::now();
        Quadrature::check_spacing(surface.level_set(), h)?;
        let (partition, survey) = (settings.scheme.partition(surface, h)?, surface.survey()?);
        let delta = settings.scheme.checked_delta(surface, h)?;
        let tolerances = settings.tolerances(survey, h, delta)?;

        let (points, solver) = (survey.points(h), settings.chosen_solver());
        let numbers = NUMBERS_PER_POINT + solver.vectors(points as usize, None) as f64;
        let cheap_bytes = if solver.uses_approximation() { CHEAP_BYTES_PER_POINT } else { 0.0 };
        let plan_bytes = settings.sum.bytes_per_point(tolerances.sum, delta / h);
        memory::check_fits(points, 8.0 * numbers + cheap_bytes + plan_bytes)?;

        settings.observer.notify(Progress::Quadrature { h })?;
        Ok(Arc::new(Self {
            surface: surface.clone(),
            settings: settings.clone(),
            rule: surface.quadrature(h, partition)?,
            delta,
            tolerances,
            seconds: start.elapsed().as_secs_f64(),
            least_feature: OnceLock::new(),
            regions: OnceLock::new(),
        }))
    }

    pub fn len(&self) -> usize {
        self.rule.points().len()
    }

    /// A plan for sums over the points, at other targets or at the points themselves.
    pub fn plan(&self, order: Order, targets: Option<&[Vec3]>) -> Result<Plan, Error> {
        let (points, options) = (self.rule.points(), &self.settings.sum);
        Ok(Plan::between(points, targets, order, self.delta, self.tolerances.sum, options)?)
    }

    pub fn neighbours(&self) -> Neighbours {
        Neighbours::new(self.rule.points(), self.delta, self.tolerances.sum, self.settings.sum.simd)
    }

    pub fn regions(&self) -> &Regions {
        self.regions.get_or_init(|| self.surface.regions(&self.rule))
    }

    /// Σ `term`(i) over the boundary of each bounded region on one side.
    pub fn sum_by_region(&self, side: Side, term: impl Fn(usize) -> f64 + Sync) -> Vec<f64> {
        let regions = self.regions();
        let count = regions.count(side);
        let sum_chunk = |start: usize| {
            let mut sums = vec![0.0; count];
            for i in start..self.len().min(start + CHUNK) {
                if let Some(k) = regions.at(i, side) {
                    sums[k as usize] += term(i);
                }
            }
            sums
        };
        let chunks: Vec<Vec<f64>> =
            (0..self.len()).into_par_iter().step_by(CHUNK).map(sum_chunk).collect();
        (0..count).map(|k| chunks.iter().map(|sums| sums[k]).sum()).collect()
    }

    /// The weighted mean of `value`(i) over the boundary of each bounded region on one side.
    pub fn mean_by_region(&self, side: Side, value: impl Fn(usize) -> f64 + Sync) -> Vec<f64> {
        let weights = self.rule.weights();
        let areas = self.sum_by_region(side, |i| weights[i]);
        let integrals = self.sum_by_region(side, |i| weights[i] * value(i));
        integrals.iter().zip(areas).map(|(integral, area)| integral / area).collect()
    }

    /// Adds `constant`(k) to the values on the boundary of each region k.
    pub fn add_by_region(
        &self,
        side: Side,
        values: &mut [f64],
        constant: impl Fn(usize) -> f64 + Sync,
    ) {
        let regions = self.regions();
        values[..self.len()].par_iter_mut().enumerate().with_min_len(CHUNK).for_each(
            |(i, value)| {
                *value += regions.at(i, side).map_or(0.0, |k| constant(k as usize));
            },
        );
    }

    /// The smallest feature, if the grid does not resolve it.
    pub fn unresolved(&self) -> Option<Feature> {
        let find = || Features::new(self.surface.level_set(), &self.rule).least;
        Some(*self.least_feature.get_or_init(find))
            .filter(|least| least.size < RESOLVING_CELLS * self.rule.h())
    }

    /// Reasons to doubt anything that is computed on this grid.
    pub fn warnings(&self) -> Vec<String> {
        let h = self.rule.h();
        let coarse = self.unresolved().map(|Feature { size, kind, point }| {
            let (feature, remedy) = match kind {
                FeatureKind::Bend => ("sharp bend", "; if that never helps, it is a corner or a cusp, which must be rounded off"),
                FeatureKind::ThinPart => ("thin part", ""),
                FeatureKind::NarrowGap => ("narrow gap", ""),
            };
            format!(
                "h = {h:.3e} does not resolve the {feature} at {}, so errors may be large: try h = {:.1e}{remedy}",
                show(&point),
                size / 4.0,
            )
        });
        let wide = self.delta > 5.0 * h
            && self.surface.survey().is_ok_and(|survey| self.delta > survey.feature);
        let doubts = [
            (wide, "δ is wider than the features of the surface, so errors are large: try 3h"),
            (
                0.0 < self.delta && self.delta < h,
                "δ is below h, so the grid does not resolve the smoothed kernel: try 3h",
            ),
            (
                self.settings.sum.overrides_accuracy(),
                "an expert setting of the sum is in force, so its tolerance is not guaranteed",
            ),
        ];
        coarse
            .into_iter()
            .chain(doubts.into_iter().filter(|(holds, _)| *holds).map(|(_, text)| text.into()))
            .collect()
    }

    pub fn check_values(&self, values: &[f64]) -> Result<(), Error> {
        self.check_length(values)?;
        match values.iter().position(|value| !value.is_finite()) {
            Some(index) => {
                Err(Error::NotFinite { point: self.rule.points()[index], value: values[index] })
            }
            None => Ok(()),
        }
    }

    pub fn check_length(&self, values: &[f64]) -> Result<(), Error> {
        let (expected, found) = (self.len(), values.len());
        if expected == found { Ok(()) } else { Err(Error::Length { expected, found }) }
    }
}
