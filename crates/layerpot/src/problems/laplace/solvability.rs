//! Whether a problem has a solution.
//!
//! The flux must integrate to zero around each domain whose constant is free, and that of an ambient
//! field around each conductor or dielectric. The border of the linear system would hide a net
//! flux, and solve a nearby problem in silence.

use layerpot_geometry::{GeometryError, Side, Vec3};

use super::problem::Laplace;
use crate::diagnostics::{Details, Error, Refusal, Warning};
use crate::grid::Grid;
use crate::operator::{Border, Borders};
use crate::points::PointSet;
use crate::settings::{Scheme, Settings};
use crate::solution::Load;

/// The points of the first quadrature that a net flux is measured on, and the ratio of each one's h
/// to the next one's. It is no simple fraction, so that they share no grid lines.
const FIRST_POINTS: f64 = 2000.0;
const RATIO: f64 = 1.43;
/// A net flux is real if it is this many times its change from one quadrature to the next.
const CERTAINTY: f64 = 8.0;

/// A region whose mean |g| is below this share of the largest |g| has only rounding error for flux.
const LEAST_FLUX: f64 = 1e-6;
/// No quadrature is so poor that it gives solvable data a ratio ∫g/∫|g| above this.
const HOPELESS_RATIO: f64 = 0.9;

/// ∫g/∫|g| on the border where it is largest. The charges in a domain count as flux.
#[derive(Clone, Copy)]
pub(super) struct Imbalance {
    pub ratio: f64,
    point: Vec3,
    border: Border,
    has_charges: bool,
}

impl Imbalance {
    /// There is none if no border needs a balance, or if the flux is zero.
    pub fn new(points: &PointSet, borders: &Borders, load: &Load) -> Option<Self> {
        let Load { values: flux, charges, .. } = load;
        let (zones, largest) = (&borders.zones, points.norms(flux).max);
        let areas = points.integral_by(zones, |_| 1.0);
        // Scaled to at most 1, so that no sum of it overflows.
        // What passes through a sheet comes out on its other side.
        let scaled = |i: usize| match points.regions.component(i).is_sheet {
            true => 0.0,
            false => flux[i] / largest.max(f64::MIN_POSITIVE),
        };
        let net_flux = points.mean_by(zones, scaled);
        let whole_flux = points.mean_by(zones, |i| scaled(i).abs());
        let net_charge = borders.enclosed(charges.iter().copied());
        let whole_charge = borders.enclosed(charges.iter().map(|q| q.abs()));
        let ratio = |k: usize| {
            let net = largest * net_flux[k] - net_charge[k] / areas[k];
            let whole = largest * whole_flux[k] + whole_charge[k] / areas[k];
            net / whole.max(LEAST_FLUX * largest)
        };
        let (k, ratio) = (0..zones.count())
            .map(|k| (k, ratio(k)))
            .filter(|(k, ratio)| borders.kinds[*k] != Border::Robin && !ratio.is_nan())
            .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        let (point, border) = (points.places_of(zones)[k].point, borders.kinds[k]);
        Some(Self { ratio, point, border, has_charges: whole_charge[k] > 0.0 })
    }

    fn refusal(self) -> Error {
        match self.border {
            Border::Charge { .. } => Refusal::SourceInBody(self.point).into(),
            _ if self.has_charges => Refusal::ChargeInCavity(self.point).into(),
            _ => Error::NetFlux { ratio: self.ratio, point: self.point },
        }
    }
}

/// The question whether a problem's flux integrates to zero.
pub(super) struct NetFluxTest<'a> {
    pub problem: &'a Laplace,
    /// The details of the flux, with their shares of ∫|g|.
    pub details: &'a Details,
    /// A ratio ∫g/∫|g| below this is too small to matter.
    pub negligible: f64,
    /// The most points of a quadrature.
    pub max_points: f64,
}

impl NetFluxTest<'_> {
    /// Refuses a net flux through the surface of `grid`.
    ///
    /// The error of a quadrature gives good data a net flux too. So the flux is integrated on finer
    /// and finer ones, until the ratio is either negligible or clearly more than that error.
    pub fn run(&self, grid: &Grid) -> Result<(), Error> {
        let (surface, survey) = (&grid.surface, grid.surface.survey()?);
        let settings = Settings { scheme: Scheme::default(), ..grid.settings.clone() };
        let mut h = RATIO * survey.spacing_for(FIRST_POINTS).min(survey.coarsest_spacing);
        let mut earlier: Vec<f64> = Vec::new();
        while survey.points(h / RATIO) <= self.max_points {
            h /= RATIO;
            let finer = match Grid::new(surface, h, &settings) {
                Err(Error::Memory { .. }) => break,
                Err(Error::Geometry(GeometryError::TooCoarse { .. })) => continue,
                other => other?,
            };
            // A grid that cuts through a thin neck finds a net flux on each side of it.
            if finer.points().regions.count(Side::Interior) > survey.bodies().count()
                && finer.miscount()?.is_some()
            {
                continue;
            }
            let (equations, load) = self.problem.stated_on(finer.points())?;
            let found = Imbalance::new(finer.points(), &equations.borders, &load);
            let ratio = found.map_or(0.0, |found| found.ratio.abs());
            // Integrating a detail takes fewer cells than solving with it does.
            let missed = self.details.unresolved_error(h / 2.0);
            let error = |count: usize| {
                let last = earlier.get(earlier.len().checked_sub(count)?..)?;
                Some(last.iter().map(|before| (before - ratio).abs()).fold(missed, f64::max))
            };
            if error(1).is_some_and(|error| ratio + error <= self.negligible) {
                break;
            } else if let Some(found) = found.filter(|_| ratio > self.negligible)
                && error(2).is_some_and(|error| ratio > CERTAINTY * error)
            {
                return Err(found.refusal());
            }
            earlier.push(ratio);
        }
        Ok(())
    }
}

/// Judges a flux that is known on only one grid. On a body of radius L, the quadrature error of
/// ∫g/∫|g| is below (h/L)² for data that the grid resolves, and below √(h/L) for any data. A ratio
/// above both is refused, and one between them gets a warning.
pub(in crate::problems) fn judge_on_one_grid(
    grid: &Grid,
    borders: &Borders,
    load: &Load,
) -> Result<Option<Warning>, Error> {
    let Some(found) = Imbalance::new(grid.points(), borders, load) else { return Ok(None) };
    let spacing = grid.h() / grid.surface.survey()?.radius();
    if found.ratio.abs() > spacing.sqrt().min(HOPELESS_RATIO) {
        return Err(found.refusal());
    }
    Ok((found.ratio.abs() > spacing.powi(2)).then_some(Warning::NetFlux(found.ratio)))
}
