//! Whether a Neumann problem has a solution, and whether a stated one can be right.
//!
//! The flux must integrate to zero around each bounded region. The border of the linear system
//! would hide a net flux, and solve a nearby problem in silence.

use layerpot_geometry::{ASKEW, GeometryError, Sample, Side, Vec3, show};

use super::scan::Data;
use crate::error::Error;
use crate::grid::Grid;
use crate::settings::{Scheme, Settings};
use crate::warnings::{Details, Warning};

/// Points at which an exact solution is checked.
const CHECKED_POINTS: usize = 200;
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

/// The Laplacian is found by differences of fourth order, with a step of this many h. On data that
/// the grid resolves, they are then off by less than `LAPLACIAN_NOISE` times the second derivatives.
const DIFFERENCE_STEP: f64 = 1e-2;
const LAPLACIAN_NOISE: f64 = 1e-6;
/// At this many times the size of the body, an exterior solution must have fallen to `DECAYED` times
/// its size on the surface. The slowest decay, 1/r, passes with a factor of 100 to spare.
const FAR_AWAY: f64 = 1e6;
const DECAYED: f64 = 1e-4;

/// A harmonic function, with its gradient.
pub(super) type Exact = dyn Fn(Vec3) -> Sample + Send + Sync;

/// ∫g/∫|g| in the region where it is largest.
#[derive(Clone, Copy)]
pub(super) struct Imbalance {
    pub ratio: f64,
    point: Vec3,
}

impl Imbalance {
    /// There is none if no region is bounded, or if the flux is zero.
    pub fn new(grid: &Grid, side: Side, flux: &[f64]) -> Option<Self> {
        let largest = grid.norms(flux).max;
        let totals = grid.mean_by_region(side, |i| flux[i] / largest);
        let sizes = grid.mean_by_region(side, |i| flux[i].abs() / largest);
        let ratios = totals.iter().zip(sizes).map(|(total, size)| total / size.max(LEAST_FLUX));
        let (region, ratio) = (0..)
            .zip(ratios)
            .filter(|(_, r)| !r.is_nan())
            .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        let first = (0..grid.len()).find(|&i| grid.regions().at(i, side) == Some(region));
        let offered = grid
            .settings()
            .ranks
            .gather(first.map_or(&[], |i| grid.quadrature().points()[i].as_slice()))
            .concat();
        Some(Self { ratio, point: Vec3::from_row_slice(offered.get(..3)?) })
    }

    fn refusal(self) -> Error {
        Error::NetFlux { ratio: self.ratio, point: self.point }
    }
}

/// The question whether some flux integrates to zero.
pub(super) struct NetFluxTest<'a> {
    pub flux: Data<'a>,
    pub side: Side,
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
        let (surface, survey) = (grid.surface(), grid.surface().survey()?);
        let settings = Settings { scheme: Scheme::default(), ..grid.settings().clone() };
        let mut h = RATIO * survey.spacing_for(FIRST_POINTS).min(survey.coarsest_spacing());
        let mut earlier: Vec<f64> = Vec::new();
        while survey.points(h / RATIO) <= self.max_points {
            h /= RATIO;
            let finer = match Grid::new(surface, h, &settings) {
                Err(Error::Memory { .. }) => break,
                Err(Error::Geometry(GeometryError::TooCoarse { .. })) => continue,
                other => other?,
            };
            // A grid that cuts through a thin neck finds a net flux on each side of it.
            if finer.regions().count(Side::Interior) > survey.bodies().count()
                && finer.miscount()?.is_some()
            {
                continue;
            }
            let flux = (self.flux)(finer.quadrature().points(), finer.quadrature().normals())?;
            let found = Imbalance::new(&finer, self.side, &flux);
            let ratio = found.map_or(0.0, |found| found.ratio.abs());
            // Integrating a detail takes fewer cells than solving with it does.
            let unseen = self.details.unresolved_harm(h / 2.0);
            let error = |count: usize| {
                let last = earlier.get(earlier.len().checked_sub(count)?..)?;
                Some(last.iter().map(|before| (before - ratio).abs()).fold(unseen, f64::max))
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
pub(super) fn judge_on_one_grid(
    grid: &Grid,
    side: Side,
    flux: &[f64],
) -> Result<Option<Warning>, Error> {
    let Some(found) = Imbalance::new(grid, side, flux) else { return Ok(None) };
    let spacing = grid.quadrature().h() / grid.surface().survey()?.radius();
    if found.ratio.abs() > spacing.sqrt().min(HOPELESS_RATIO) {
        return Err(found.refusal());
    }
    Ok((found.ratio.abs() > spacing.powi(2)).then_some(Warning::NetFlux(found.ratio)))
}

/// Checks the Laplacian on the surface, by differences of the gradient, and the decay outside.
pub(super) fn check_harmonic(exact: &Exact, grid: &Grid, side: Side) -> Result<(), Error> {
    let (step, bounds) =
        (DIFFERENCE_STEP * grid.quadrature().h(), grid.surface().level_set().bounds());
    let sample =
        || grid.quadrature().points().iter().step_by(grid.len().div_ceil(CHECKED_POINTS).max(1));
    let second = |x: &Vec3, axis: usize| {
        let slope = |steps: f64| exact(x + Vec3::ith(axis, steps * step)).gradient[axis];
        (8.0 * (slope(1.0) - slope(-1.0)) - (slope(2.0) - slope(-2.0))) / (12.0 * step)
    };
    let (mut size, mut worst, mut largest) = (0.0_f64, (0.0, Vec3::zeros()), 0.0_f64);
    for x in sample() {
        let (here, curvatures) = (exact(*x), Vec3::from_fn(|axis, _| second(x, axis)));
        if !here.value.is_finite() {
            return Err(Error::NotFinite { point: *x, value: here.value });
        }
        size = size.max(curvatures.amax() + here.gradient.amax() / bounds.size().max());
        largest = largest.max(here.value.abs());
        if curvatures.sum().abs() > f64::abs(worst.0) {
            worst = (curvatures.sum(), *x);
        }
    }
    let [size, largest] = [size, largest].map(|own| grid.settings().ranks.max(own));
    let rounding = f64::EPSILON * bounds.centre().amax() / step;
    if worst.0.abs() > (LAPLACIAN_NOISE + 10.0 * rounding) * size {
        return Err(Error::Invalid(format!(
            "the exact solution is not harmonic: its Laplacian is {:.3e} at {}; correct it, or give a flux",
            worst.0,
            show(&worst.1)
        )));
    }
    let far =
        |sign: f64| exact(bounds.centre() + sign * FAR_AWAY * bounds.size().max() * ASKEW).value;
    if side == Side::Exterior && ![far(1.0), far(-1.0)].iter().all(|u| u.abs() <= DECAYED * largest)
    {
        let cause = "outside a body the exact solution must decay, like 1/sqrt(x^2 + y^2 + z^2), but this one does not";
        return Err(Error::Invalid(cause.into()));
    }
    Ok(())
}
