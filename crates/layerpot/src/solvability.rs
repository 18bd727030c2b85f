//! Whether a Neumann problem has a solution, and whether a stated one can be right.

use layerpot_geometry::{GeometryError, show};

use crate::discretisation::Discretisation;
use crate::neumann::Exact;
use crate::{Error, Neumann, Side, Vec3};

/// Points at which an exact solution is checked.
const CHECKED_POINTS: usize = 200;

/// The region where ∫g/∫|g| is largest. The border would hide it, though no solution exists.
#[derive(Clone, Copy)]
struct Imbalance {
    ratio: f64,
    point: Vec3,
}

impl Imbalance {
    fn new(grid: &Discretisation, side: Side, flux: &[f64]) -> Option<Self> {
        let largest = grid.norms(flux).max;
        let totals = grid.mean_by_region(side, |i| flux[i] / largest);
        let sizes = grid.mean_by_region(side, |i| flux[i].abs() / largest);
        // Flux at the level of rounding has no sign to speak of.
        let ratios = totals.iter().zip(sizes).map(|(total, size)| total / size.max(1e-6));
        let (region, ratio) = (0..)
            .zip(ratios)
            .filter(|(_, r)| !r.is_nan())
            .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        let first = (0..grid.len()).find(|&i| grid.regions().at(i, side) == Some(region));
        let offered = grid
            .settings
            .ranks
            .gather(first.map_or(&[], |i| grid.rule.points()[i].as_slice()))
            .concat();
        Some(Self { ratio, point: Vec3::from_row_slice(offered.get(..3)?) })
    }

    fn refusal(self) -> Error {
        Error::NetFlux { ratio: self.ratio, point: self.point }
    }
}

impl Neumann {
    /// The flux at the points, if the problem has a solution.
    ///
    /// Quadrature error gives good data a net flux too. But that changes from grid to grid, and a
    /// true one stays.
    pub(crate) fn checked_flux(&self, grid: &Discretisation) -> Result<Vec<f64>, Error> {
        let flux = self.flux_on(grid)?;
        if let Some(exact) = self.exact.as_deref() {
            check_harmonic(exact, grid, self.side)?;
        }
        let matters =
            |found: &Imbalance| found.ratio.abs() > 100.0 * grid.tolerances.solver.max(1e-11);
        let Some(found) = Imbalance::new(grid, self.side, &flux).filter(matters) else {
            return Ok(flux);
        };
        for factor in [1.37, 0.83, 0.71] {
            let other =
                match Discretisation::new(&self.surface, factor * grid.rule.h(), &grid.settings) {
                    Err(
                        Error::Memory { .. }
                        | Error::Delta { .. }
                        | Error::Geometry(GeometryError::TooCoarse { .. }),
                    ) => continue,
                    other => other?,
                };
            let again = Imbalance::new(&other, self.side, &self.flux_on(&other)?);
            // The coarser grid is there to clear good data cheaply, and is allowed more error.
            let slack = if factor > 1.0 { 0.6 } else { 0.15 };
            if again.is_none_or(|again| (again.ratio.abs() / found.ratio.abs() - 1.0).abs() > slack)
            {
                return Ok(flux);
            }
        }
        Err(found.refusal())
    }
}

/// With values on one grid only: the quadrature error of ∫g is below (h/L)² for data that the
/// grid resolves, and below √(h/L) for any. Returns a warning for what lies between.
pub(crate) fn judge_on_one_grid(
    grid: &Discretisation,
    side: Side,
    flux: &[f64],
) -> Result<Option<String>, Error> {
    let Some(found) = Imbalance::new(grid, side, flux) else { return Ok(None) };
    let spacing = grid.rule.h() / grid.surface.survey()?.radius();
    if found.ratio.abs() > spacing.sqrt().min(0.9) {
        return Err(found.refusal());
    }
    Ok((found.ratio.abs() > spacing.powi(2)).then(|| {
        format!(
            "the flux does not integrate to zero (∫g/∫|g| = {:.1e}), so its mean was removed: if a \
             smaller h does not lower this, the problem has no solution",
            found.ratio
        )
    }))
}

/// Checks the Laplacian on the surface, by differences of the gradient, and the decay outside.
fn check_harmonic(exact: &Exact, grid: &Discretisation, side: Side) -> Result<(), Error> {
    let (step, bounds) = (1e-2 * grid.rule.h(), grid.surface.level_set().bounds());
    let sample = || grid.rule.points().iter().step_by(grid.len().div_ceil(CHECKED_POINTS).max(1));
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
    let [size, largest] = [size, largest].map(|own| grid.settings.ranks.max(own));
    let rounding = f64::EPSILON * bounds.centre().amax() / step;
    if worst.0.abs() > (1e-6 + 10.0 * rounding) * size {
        return Err(Error::Invalid(format!(
            "the exact solution is not harmonic: its Laplacian is {:.3e} at {}; correct it, or give a flux",
            worst.0,
            show(&worst.1)
        )));
    }
    let far = |sign: f64| {
        exact(bounds.centre() + sign * 1e6 * bounds.size().max() * Vec3::new(0.48, 0.6, 0.64)).value
    };
    if side == Side::Exterior && ![far(1.0), far(-1.0)].iter().all(|u| u.abs() <= 1e-4 * largest) {
        let cause = "outside a body the exact solution must decay, like 1/sqrt(x^2 + y^2 + z^2), but this one does not";
        return Err(Error::Invalid(cause.into()));
    }
    Ok(())
}
