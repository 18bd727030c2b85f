//! Whether a function that is said to be harmonic can be.

use layerpot_geometry::{ASKEW, Sample, Side, Vec3, show};

use crate::error::{Error, agreed};
use crate::grid::Grid;
use crate::solution::Ambient;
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

/// A harmonic function, with its gradient.
pub(super) type Exact = dyn Fn(Vec3) -> Sample + Send + Sync;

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

    /// Refuses a function with this name, unless all of its Laplacians are within the `noise` or
    /// their own.
    fn check_all(all: &[Self], noise: f64, name: &str, remedy: &str) -> Result<(), Error> {
        let faults = all.iter().filter(|at| at.value.abs() > noise.max(at.noise));
        faults.max_by(|a, b| a.value.abs().total_cmp(&b.value.abs())).map_or(Ok(()), |at| {
            Err(Error::Invalid(format!(
                "{name} is not harmonic: its Laplacian is {:.3e} at {}; {remedy}",
                at.value,
                show(&at.point)
            )))
        })
    }

    fn largest_noise(all: &[Self]) -> f64 {
        all.iter().map(|at| at.noise).fold(0.0, f64::max)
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
    let (surface, ranks) = (grid.surface(), grid.ranks());
    let (points, step) =
        (some_of(grid.quadrature().points()), DIFFERENCE_STEP * grid.quadrature().h());
    let fault = points.clone().map(|x| (*x, exact(*x).value)).find(|(_, u)| !u.is_finite());
    agreed(ranks, fault.map_or(Ok(()), |(point, value)| Err(Error::NotFinite { point, value })))?;
    let all: Vec<_> = points.clone().map(|x| Laplacian::new(exact, *x, step, surface)).collect();
    let noise = ranks.max(Laplacian::largest_noise(&all));
    let largest = ranks.max(points.map(|x| exact(*x).value.abs()).fold(0.0, f64::max));
    agreed(
        ranks,
        Laplacian::check_all(&all, noise, "the exact solution", "correct it, or give a flux"),
    )?;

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
    let wanted =
        ambient.map_or("decay, like 1/sqrt(x^2 + y^2 + z^2)", |_| "tend to the ambient formula");
    Err(Error::Invalid(format!(
        "outside a body the exact solution must {wanted}, but this one does not"
    )))
}

/// Checks the Laplacian on and around the surface. The field may have poles away from it.
pub(super) fn check_ambient(ambient: &Ambient, surface: &Surface) -> Result<(), Error> {
    let (bounds, step) = (surface.level_set().bounds(), AMBIENT_STEP * surface.extent());
    if ambient.formula.may_choose(&bounds.grown(surface.extent())) {
        let cause = "the ambient formula is not harmonic: abs, min or max gives it a kink";
        return Err(Error::Invalid(cause.into()));
    }
    let feet = some_of(surface.survey()?.feet());
    let on_copies = AMBIENT_SCALES.map(|scale| {
        let points = feet.clone().map(|foot| bounds.centre().lerp(&foot.point, scale));
        let at = |x| Laplacian::new(|x| ambient.formula.sample(x), x, step, surface);
        points.map(at).collect::<Vec<_>>()
    });
    let (noise, remedy) = (Laplacian::largest_noise(&on_copies[0]), "a uniform field is like -x");
    on_copies
        .iter()
        .try_for_each(|all| Laplacian::check_all(all, noise, "the ambient formula", remedy))
}
