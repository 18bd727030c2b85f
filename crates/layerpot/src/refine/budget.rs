//! The grids that a tolerance may use: the first, and each next one that the budget of points allows.
//!
//! The constants were chosen for the least time on `benches/tolerance`.

use std::sync::Arc;

use layerpot_geometry::GeometryError;

use super::step::LEAST_RATIO;
use crate::diagnostics::{Detail, Details, Error, Obstacle, Refusal};
use crate::grid::Grid;
use crate::settings::Settings;
use crate::surface::{Surface, Survey};

/// A grid is at most this much coarser than the coarsest that resolves the problem.
const HEAD_START: f64 = 1.6;
/// The points that the survey predicts for a grid are off by less than this factor in h.
const COUNT_MARGIN: f64 = 1.02;
/// Spacings within this share of each other give about the same count of points.
const COUNT_ROUNDING: f64 = 1e-3;
/// The points of the first grid, when none within the budget resolves the problem.
const ROUGH_POINTS: f64 = 5e3;
/// The ratio between the last three grids when the tolerance is out of reach, and after a failure.
/// The two before the finest then add half to its cost.
const SURE_RATIO: f64 = 1.6;
/// A mesh has fewer points than the survey predicts, by up to the square of this.
const SPARSEST: f64 = 1.4;
/// A grid that is sized to the memory takes this share of it.
const MEMORY_MARGIN: f64 = 0.9;

/// The source of grids on one surface. None has more than so many `points`.
pub(super) struct Budget<'a> {
    surface: &'a Surface,
    survey: &'a Survey,
    pub settings: Settings,
    points: usize,
    /// The least spacing that fits in memory, with the obstacle, once a grid has not fitted.
    memory: Option<(f64, Obstacle)>,
}

/// About how many points the grid of spacing `h` has, judging by another `grid`.
fn points_at(h: f64, grid: &Grid) -> f64 {
    grid.measures.points as f64 * (grid.h() / h).powi(2)
}

impl<'a> Budget<'a> {
    pub fn new(surface: &'a Surface, settings: Settings, points: usize) -> Result<Self, Error> {
        Ok(Self { surface, survey: surface.survey()?, settings, points, memory: None })
    }

    /// About the least spacing that it allows.
    fn finest(&self) -> f64 {
        self.survey.spacing_for(self.points.max(1) as f64)
    }

    /// The obstacle that a detail is, if no grid resolves it. The count of points follows this `grid`.
    pub fn obstacle_in(&self, detail: Detail, grid: &Grid) -> Option<Obstacle> {
        let (budget, needed) = (self.points, points_at(detail.spacing(), grid));
        (needed > budget as f64).then_some(Obstacle::TooSmall { detail, budget, needed })
    }

    /// The limit that stands in the way of a grid that is finer than the `last` by a `ratio`.
    pub fn obstacle(&self, last: &Grid, ratio: Option<f64>) -> Obstacle {
        let needed = ratio.map(|ratio| points_at(last.h() / ratio, last));
        let of_points = Obstacle::Budget { budget: self.points, needed };
        self.memory.map_or(of_points, |(_, obstacle)| obstacle)
    }

    /// Keeps to the memory from now on. The grid of spacing `h` has `needed` too many bytes.
    pub fn fit_memory(&mut self, h: f64, needed: f64, available: f64) {
        let least = h * (needed / (MEMORY_MARGIN * available)).sqrt();
        self.memory = Some((least, Obstacle::Memory { needed, available }));
    }

    /// The first grid, of about the `wanted` spacing. `resolving` is the largest that resolves the
    /// problem.
    pub fn first_grid(&self, wanted: f64, resolving: f64) -> Result<Arc<Grid>, Error> {
        if resolving < self.finest() {
            // It is cheap, but still finds every part.
            let h = self.survey.spacing_for(ROUGH_POINTS).max(self.leaving_room());
            return self.grid(h.min(2.0 * self.survey.coarsest_spacing));
        }
        let h = wanted.min(HEAD_START * resolving).min(self.survey.coarsest_spacing);
        self.grid(h.max(self.leaving_room()))
    }

    /// The least spacing that leaves room for two more grids.
    fn leaving_room(&self) -> f64 {
        self.finest() * (COUNT_MARGIN * LEAST_RATIO).powi(2)
    }

    /// The user's first grid.
    pub fn given_grid(&self, h: f64) -> Result<Arc<Grid>, Error> {
        let grid = Grid::new(self.surface, h, &self.settings)?;
        let refusal = Refusal::FirstGrid { points: grid.measures.points, budget: self.points };
        if self.room(&grid) < 1.0 { Err(refusal.into()) } else { Ok(grid) }
    }

    /// How many times finer than this one a grid may be.
    pub fn room(&self, grid: &Grid) -> f64 {
        let by_memory = self.memory.map(|(least, _)| grid.h() / least);
        self.room_for_points(grid).min(by_memory.unwrap_or(f64::INFINITY))
    }

    fn room_for_points(&self, grid: &Grid) -> f64 {
        (self.points as f64 / grid.measures.points as f64).sqrt()
    }

    /// The spacing after the `last` grid's, where `ratio` is wanted. There is none if no grid that is
    /// fine enough fits.
    pub fn next_spacing(&self, last: &Grid, ratio: f64, resolving: f64) -> Option<f64> {
        let h = last.h();
        let next = (h / ratio).min(HEAD_START * resolving).max(h / self.room(last));
        (h / next >= (1.0 - COUNT_ROUNDING) * LEAST_RATIO).then_some(next)
    }

    /// The same, after a grid on which the solver failed.
    pub fn after_failure(&self, last: &Grid, resolving: f64) -> Option<f64> {
        let can_resolve = resolving >= last.h() / self.room(last);
        self.next_spacing(last, SURE_RATIO, if can_resolve { resolving } else { f64::INFINITY })
    }

    /// The same, on the way to the finest grid that fits. Two grids before that give its estimate.
    pub fn towards_finest(&self, last: &Grid) -> Option<f64> {
        let mut ratios = (0..3).rev().map(|before| self.room(last) / SURE_RATIO.powi(before));
        ratios.find_map(|ratio| self.next_spacing(last, ratio, f64::INFINITY))
    }

    /// The grid of spacing `h`, or else the finest that fits.
    pub fn grid(&self, h: f64) -> Result<Arc<Grid>, Error> {
        let mut h = h.max(self.finest() / SPARSEST);
        // Whether a grid finds a body of about one cell depends on where its lines fall.
        let coarsest = LEAST_RATIO * h.max(self.finest());
        loop {
            h *= match Grid::new(self.surface, h, &self.settings) {
                Ok(grid) if self.room_for_points(&grid) < 1.0 => {
                    let excess = grid.measures.points as f64 / self.points.max(1) as f64;
                    excess.sqrt().max(1.0 + 2.0 * COUNT_ROUNDING)
                }
                Err(Error::Geometry(GeometryError::TooCoarse { .. })) if h < coarsest => {
                    COUNT_MARGIN
                }
                Err(Error::Geometry(GeometryError::TooCoarse { .. })) => {
                    return Err(self.no_grid_fits());
                }
                other => return other,
            };
        }
    }

    fn no_grid_fits(&self) -> Error {
        let bodies: Details = self.survey.bodies().map(Detail::of_body).collect();
        let smallest = bodies.iter().next().expect("a surface has a body");
        let (budget, needed) = (self.points, self.survey.points(smallest.spacing()));
        Refusal::NoGridFits(Obstacle::TooSmall { detail: smallest, budget, needed }).into()
    }
}
