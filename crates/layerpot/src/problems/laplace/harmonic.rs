//! Whether a function that is said to be harmonic can be.

use layerpot_base::{Collective, Vec3};
use layerpot_geometry::{ASKEW, Sample, Side};

use super::exact::Exact;
use crate::diagnostics::{Error, Harmonic, Refusal};
use crate::grid::Grid;
use crate::points::check_values;
use crate::potential::Ambient;
use crate::surface::Surface;

/// Points of the surface at which a function is checked.
const CHECKED_POINTS: usize = 200;
/// The Laplacian is found by differences of fourth order, with a step of this many h. On data that
/// the grid resolves, they are then off by less than `LAPLACIAN_NOISE` times the second derivatives.
const DIFFERENCE_STEP: f64 = 1e-2;
const LAPLACIAN_NOISE: f64 = 1e-6;
/// An ambient field is checked before there is a grid, with this share of the surface's size as the
/// step. It is checked on the surface, and on copies of it that are scaled by these factors.
const AMBIENT_STEP: f64 = 1e-5;
const AMBIENT_SCALES: [f64; 4] = [1.0, 0.53, 1.7, 4.1];
/// At this many times the size of the body, an exterior solution must have fallen to `DECAYED` times
/// its size on the surface. The slowest decay, 1/r, passes with a factor of 100 to spare.
const FAR_AWAY: f64 = 1e6;
const DECAYED: f64 = 1e-4;

/// The Laplacian at a point, by differences of the gradient.
struct Laplacian {
    point: Vec3,
    value: f64,
    /// What the differences and rounding may have added to it.
    noise: f64,
}

impl Laplacian {
    fn new(u: impl Fn(Vec3) -> Sample, point: Vec3, step: f64, surface: &Surface) -> Self {
        let second = |axis: usize, _| {
            let slope = |steps: f64| u(point + Vec3::ith(axis, steps * step)).gradient[axis];
            (8.0 * (slope(1.0) - slope(-1.0)) - (slope(2.0) - slope(-2.0))) / (12.0 * step)
        };
        let curvatures = Vec3::from_fn(second);
        let size = curvatures.amax() + u(point).gradient.amax() / surface.extent();
        let rounding = f64::EPSILON * surface.level_set().bounds().centre().amax() / step;
        Self { point, value: curvatures.sum(), noise: (LAPLACIAN_NOISE + 10.0 * rounding) * size }
    }

    /// Refuses a `function`, unless all of its Laplacians are within the `noise` or their own.
    fn check_all(all: &[Self], noise: f64, function: Harmonic) -> Result<(), Error> {
        let faults = all.iter().filter(|at| at.value.abs() > noise.max(at.noise));
        faults.max_by(|a, b| a.value.abs().total_cmp(&b.value.abs())).map_or(Ok(()), |at| {
            Err(Refusal::NotHarmonic { function, laplacian: at.value, point: at.point }.into())
        })
    }
}

fn some_of<T>(all: &[T]) -> impl Iterator<Item = &T> + Clone {
    all.iter().step_by(all.len().div_ceil(CHECKED_POINTS).max(1))
}

/// Checks the Laplacian on the surface, and outside the decay to any `ambient` field.
pub(super) fn check_exact(
    exact: &Exact,
    ambient: Option<&Ambient>,
    grid: &Grid,
    side: Side,
) -> Result<(), Error> {
    let (surface, points, exact) = (&grid.surface, grid.points(), &*exact.u);
    let checked: Vec<Vec3> = some_of(points.positions()).copied().collect();
    let values: Vec<f64> = checked.iter().map(|x| exact(*x).value).collect();
    points.ranks.agreed(check_values(&checked, &values))?;
    let step = DIFFERENCE_STEP * grid.h();
    let all = Vec::from_iter(checked.iter().map(|x| Laplacian::new(exact, *x, step, surface)));
    let noise = points.largest(all.iter().map(|at| at.noise));
    let largest = points.largest(values);
    points.ranks.agreed(Laplacian::check_all(&all, noise, Harmonic::Exact))?;

    let has_decayed = |sign: f64| {
        let far =
            surface.level_set().bounds().centre() + sign * FAR_AWAY * surface.extent() * ASKEW;
        let field = ambient.map_or(0.0, |ambient| ambient.formula.sample(far).value);
        let allowed = DECAYED * largest + 64.0 * f64::EPSILON * field.abs();
        !field.is_finite() || (exact(far).value - field).abs() <= allowed
    };
    if side == Side::Interior || (has_decayed(1.0) && has_decayed(-1.0)) {
        return Ok(());
    }
    Err(ambient.map_or(Refusal::ExactGrows, |_| Refusal::ExactLeavesAmbient).into())
}

/// Checks the Laplacian on and around the surface. The field may have poles away from it.
pub(super) fn check_ambient(ambient: &Ambient, surface: &Surface) -> Result<(), Error> {
    let (bounds, step) = (surface.level_set().bounds(), AMBIENT_STEP * surface.extent());
    if ambient.formula.may_choose(&bounds.grown(surface.extent())) {
        return Err(Refusal::AmbientKink.into());
    }
    let places = some_of(&surface.survey()?.places);
    let on_copies = AMBIENT_SCALES.map(|scale| {
        let points = places.clone().map(|place| bounds.centre().lerp(&place.point, scale));
        let at = |x| Laplacian::new(|x| ambient.formula.sample(x), x, step, surface);
        points.map(at).collect::<Vec<_>>()
    });
    let noise = on_copies[0].iter().map(|at| at.noise).fold(0.0, f64::max);
    on_copies.iter().try_for_each(|all| Laplacian::check_all(all, noise, Harmonic::Ambient))
}
