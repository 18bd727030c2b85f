//! A surface on one grid, with the scheme and the tolerances in force there.

use std::sync::Arc;
use std::time::Instant;

use layerpot_geometry::{Partition, Quadrature, Ranks, Regions, Territories, Vec3};
use layerpot_treecode::{Order, Plan};

use super::measures::Measures;
use super::memory;
use super::norms::Norms;
use super::tolerances::Tolerances;
use crate::error::{Error, agreed};
use crate::settings::{Progress, Scheme, Settings};
use crate::surface::Surface;

/// Numbers held for each point in a solve, besides the plan's and the solver's: seven of the
/// quadrature, then the diagonal, the region, the right-hand side and the density.
const NUMBERS_PER_POINT: f64 = 11.0;
/// The bytes for each point that cheap products add to that: for the coarse layer, and for a second
/// plan where there is one.
const COARSE_BYTES_PER_POINT: f64 = 35.0;
const SECOND_PLAN_BYTES_PER_POINT: f64 = 100.0;

/// What the settings come to on one grid.
pub(crate) struct Choices {
    scheme: Scheme,
    partition: Partition,
    delta: f64,
    tolerances: Tolerances,
}

#[derive(Debug)]
pub(crate) struct Grid {
    pub(super) surface: Surface,
    pub(super) settings: Settings,
    /// This rank's points.
    pub(super) quadrature: Quadrature,
    pub(super) measures: Measures,
    tolerances: Tolerances,
    seconds: f64,
    regions: Regions,
}

impl Grid {
    /// Finds the points on the grid of spacing `h`, if a solve on them would fit in memory.
    pub fn new(surface: &Surface, h: f64, settings: &Settings) -> Result<Arc<Self>, Error> {
        let start = Instant::now();
        let Choices { scheme, partition, delta, tolerances } = Self::check(surface, h, settings)?;
        settings.observer.notify(Progress::Quadrature { h })?;
        let (quadrature, regions) = surface.quadrature(h, partition, &settings.ranks)?;
        let settings = Settings { scheme, ..settings.clone() };
        let grid = Self::of_points(surface, quadrature, regions, delta, tolerances, &settings);
        Ok(Arc::new(Self { seconds: start.elapsed().as_secs_f64(), ..grid }))
    }

    /// The choices on the grid of spacing `h`, if they are in range and a solve would fit in memory.
    /// No point is looked for.
    pub fn check(surface: &Surface, h: f64, settings: &Settings) -> Result<Choices, Error> {
        Quadrature::check_spacing(surface.level_set(), h)?;
        let survey = surface.survey()?;
        let texture = surface.texture(h)?;
        let scheme = surface.suited(settings.scheme);
        let partition = scheme.partition(texture)?;
        let delta = scheme.checked_delta(h, texture, surface.extent())?;
        let tolerances = Tolerances::new(settings, survey, texture, h, delta)?;

        let (points, solver) = (survey.points(h), settings.chosen_solver());
        let numbers = NUMBERS_PER_POINT + solver.vectors(points as usize, None) as f64;
        let second_plan =
            f64::from(points <= memory::SECOND_PLAN_POINTS as f64) * SECOND_PLAN_BYTES_PER_POINT;
        let cheap_bytes =
            f64::from(solver.uses_approximation()) * (COARSE_BYTES_PER_POINT + second_plan);
        let plan_bytes = settings.sum.bytes_per_point(tolerances.sum, delta / h);
        memory::check_fits(points, 8.0 * numbers + cheap_bytes + plan_bytes, settings)?;
        Ok(Choices { scheme, partition, delta, tolerances })
    }

    /// The grid of points that have been found.
    pub fn of_points(
        surface: &Surface,
        quadrature: Quadrature,
        regions: Regions,
        delta: f64,
        tolerances: Tolerances,
        settings: &Settings,
    ) -> Self {
        let Settings { scheme, ranks, .. } = settings;
        Self {
            surface: surface.clone(),
            settings: settings.clone(),
            measures: Measures::new(&quadrature, &regions, delta, scheme.order, ranks),
            quadrature,
            tolerances,
            seconds: 0.0,
            regions,
        }
    }

    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// This rank's points, with their normals and weights.
    pub fn quadrature(&self) -> &Quadrature {
        &self.quadrature
    }

    pub fn measures(&self) -> Measures {
        self.measures
    }

    /// The relative residual that the linear solver must reach.
    pub fn solver_tolerance(&self) -> f64 {
        self.tolerances.solver
    }

    /// The relative error allowed in one sum.
    pub fn sum_tolerance(&self) -> f64 {
        self.tolerances.sum
    }

    /// The time that finding the points took.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// The number of points on this rank.
    pub fn len(&self) -> usize {
        self.quadrature.points().len()
    }

    /// A plan for sums at the points.
    pub fn plan(&self, order: Order) -> Result<Plan, Error> {
        Ok(self.plan_at(order, None)?.linear_to(self.tolerances.solver))
    }

    /// A plan for sums at any `targets`, which should be in this rank's territory.
    pub fn plan_at(&self, order: Order, targets: Option<&[Vec3]>) -> Result<Plan, Error> {
        let Settings { ranks, sum, .. } = &self.settings;
        let (points, delta) = (self.quadrature.points(), self.measures.delta);
        Ok(Plan::across(ranks, points, targets, (order, delta), self.tolerances.sum, sum)?)
    }

    pub fn ranks(&self) -> &Ranks {
        &self.settings.ranks
    }

    /// Where each rank's points are.
    pub fn territories(&self) -> Territories {
        Territories::new(self.quadrature.points(), self.ranks())
    }

    pub fn regions(&self) -> &Regions {
        &self.regions
    }

    /// The norms of values at the points of all ranks.
    pub fn norms(&self, values: &[f64]) -> Norms {
        Norms::across(&self.settings.ranks, values)
    }

    /// The norms of `values` − `reference`, at the points of all ranks.
    pub fn errors(&self, values: &[f64], reference: impl IntoIterator<Item = f64>) -> Norms {
        self.norms(&values.iter().zip(reference).map(|(a, b)| a - b).collect::<Vec<_>>())
    }

    pub fn check_values(&self, values: &[f64]) -> Result<(), Error> {
        agreed(self.ranks(), check_values(self.quadrature.points(), values))
    }

    pub fn check_length(&self, values: &[f64]) -> Result<(), Error> {
        check_length(self.len(), values)
    }
}

/// Checks that there is one finite value for each point.
pub(crate) fn check_values(points: &[Vec3], values: &[f64]) -> Result<(), Error> {
    check_length(points.len(), values)?;
    match values.iter().position(|value| !value.is_finite()) {
        Some(index) => Err(Error::NotFinite { point: points[index], value: values[index] }),
        None => Ok(()),
    }
}

fn check_length(expected: usize, values: &[f64]) -> Result<(), Error> {
    let found = values.len();
    if expected == found { Ok(()) } else { Err(Error::Length { expected, found }) }
}
