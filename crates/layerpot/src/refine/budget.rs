//! The grids that a tolerance may use: the first, and each next one that the budget of points allows.
//!
//! The constants were chosen for the least time on `benches/tolerance`.

use std::sync::Arc;

use layerpot_geometry::GeometryError;

use super::step::LEAST_RATIO;
use crate::error::Error;
use crate::grid::Grid;
use crate::settings::Settings;
use crate::surface::{Surface, Survey};
use crate::warnings::{Detail, Details, Obstacle};

/// A grid is at most this much coarser than the coarsest that sees the problem.
const HEAD_START: f64 = 1.6;
/// The most points on a first grid, unless the details of the problem need more.
const FIRST_POINTS: f64 = 20e3;
/// The points of a first grid with edges. On fewer, the error does not yet follow one power of h.
const FIRST_POINTS_AT_EDGES: f64 = 2500.0;
/// The cells that a typical feature has on the first grid. Below `LOOSE_TOLERANCE` they grow as
/// the tolerance to the power `-FIRST_GROWTH`, about half as fast as those of the last grid.
const FIRST_CELLS: f64 = 2.0;
const LOOSE_TOLERANCE: f64 = 1e-3;
const FIRST_GROWTH: f64 = 1.0 / 12.0;
/// The points that the survey predicts for a grid are off by less than this factor in h.
const COUNT_MARGIN: f64 = 1.02;
/// Spacings within this share of each other give about the same count of points.
const COUNT_ROUNDING: f64 = 1e-3;
/// The points of the one grid that is solved when no grid within the budget sees the problem.
const ROUGH_POINTS: f64 = 5e3;

/// The source of grids on one surface. None has more than so many `points`.
pub(super) struct Budget<'a> {
    pub surface: &'a Surface,
    pub survey: &'a Survey,
    pub settings: Settings,
    pub points: usize,
}

impl Budget<'_> {
    /// About the least spacing that it allows.
    fn finest(&self) -> f64 {
        self.survey.spacing_for(self.points.max(1) as f64)
    }

    fn too_small(&self, detail: Detail) -> Obstacle {
        let needed = self.survey.points(detail.spacing());
        Obstacle::TooSmall { detail, budget: self.points, needed }
    }

    /// The obstacle that a detail is, if no grid resolves it.
    pub fn obstacle_in(&self, detail: Detail) -> Option<Obstacle> {
        (detail.spacing() < self.finest()).then(|| self.too_small(detail))
    }

    /// A grid that is coarse enough to cost little, and fine enough to say something of the last.
    /// `seeing` is the largest spacing that sees the problem.
    pub fn first_grid(&self, tolerance: f64, seeing: f64) -> Result<Arc<Grid>, Error> {
        let cells = FIRST_CELLS * (LOOSE_TOLERANCE / tolerance).max(1.0).powf(FIRST_GROWTH);
        let wanted = match self.surface.has_edges() {
            // A grid that does not see the problem would spoil the next two extrapolations.
            true => self.survey.spacing_for(FIRST_POINTS_AT_EDGES).min(seeing),
            false => (self.survey.feature() / cells).max(self.survey.spacing_for(FIRST_POINTS)),
        };
        let h = wanted.min(HEAD_START * seeing).min(self.survey.coarsest_spacing());
        // There must be room for two more grids.
        self.grid(h.max(self.finest() * (COUNT_MARGIN * LEAST_RATIO).powi(2)))
    }

    /// The one grid of a hopeless problem. It is cheap, but still finds every part.
    pub fn rough_grid(&self) -> Result<Arc<Grid>, Error> {
        self.grid(self.survey.spacing_for(ROUGH_POINTS).min(2.0 * self.survey.coarsest_spacing()))
    }

    /// The user's first grid.
    pub fn given_grid(&self, h: f64) -> Result<Arc<Grid>, Error> {
        let grid = Grid::new(self.surface, h, &self.settings)?;
        if self.room(&grid) < 1.0 {
            return Err(Error::Invalid(format!(
                "the first grid has {} points, but the budget is {}: raise it, or use a larger h",
                grid.measures().points,
                self.points
            )));
        }
        Ok(grid)
    }

    /// How many times finer than this one a grid may be.
    pub fn room(&self, grid: &Grid) -> f64 {
        (self.points as f64 / grid.measures().points as f64).sqrt()
    }

    /// The spacing after the `last` grid's, where `ratio` is wanted. There is none if no grid that is
    /// fine enough fits.
    pub fn next_spacing(&self, last: &Grid, ratio: f64, seeing: f64) -> Option<f64> {
        let h = last.quadrature().h();
        let next = (h / ratio).min(HEAD_START * seeing).max(h / self.room(last));
        (h / next >= (1.0 - COUNT_ROUNDING) * LEAST_RATIO).then_some(next)
    }

    /// The grid of spacing `h`, or else the finest that fits.
    pub fn grid(&self, h: f64) -> Result<Arc<Grid>, Error> {
        let mut h = h.max(self.finest() / LEAST_RATIO);
        // Whether a grid finds a body of about one cell depends on where its lines fall.
        let coarsest = LEAST_RATIO * h.max(self.finest());
        loop {
            h *= match Grid::new(self.surface, h, &self.settings) {
                Ok(grid) if self.room(&grid) < 1.0 => {
                    let excess = grid.measures().points as f64 / self.points.max(1) as f64;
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
        Error::Invalid(format!("no grid fits the budget: {}", self.too_small(smallest)))
    }
}
