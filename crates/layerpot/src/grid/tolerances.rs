//! The tolerances of the solver and of the sum, where the user leaves them open.

use layerpot_treecode::TOLERANCES;

use crate::error::Error;
use crate::settings::{Settings, Texture};
use crate::surface::Survey;

// The default tolerance must not show in the result. The error of a solution is seldom below the
// smoothing error (δ/radius)^order, or below a hundred times (h/feature)⁷.

/// The share of the smoothing error that the solver may add.
const SHARE_OF_SMOOTHING: f64 = 0.01;
/// The order in h of the quadrature error with the default scheme.
const QUADRATURE_ORDER: i32 = 7;
/// The default stays between these. Rounding sets the first, and the second keeps a coarse grid's
/// result fit to compare with others.
const DEFAULT_LIMITS: (f64, f64) = (1e-12, 1e-8);
/// With edges, the error is at least of order 2. The default is then at most this, which is the
/// tightest that single precision meets.
const LOOSEST_AT_EDGES: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tolerances {
    pub solver: f64,
    pub sum: f64,
}

impl Tolerances {
    /// The tolerances on the grid of spacing `h`, with the smoothing length `delta`.
    pub(super) fn new(
        settings: &Settings,
        survey: &Survey,
        texture: Texture,
        h: f64,
        delta: f64,
    ) -> Result<Self, Error> {
        let negligible = match texture {
            Texture::Smooth { cells } => {
                let smoothing = (delta / survey.radius()).powi(settings.scheme.order as i32);
                (SHARE_OF_SMOOTHING * smoothing)
                    .max(cells.recip().powi(QUADRATURE_ORDER))
                    .clamp(DEFAULT_LIMITS.0, DEFAULT_LIMITS.1)
            }
            _ => (SHARE_OF_SMOOTHING * (h / survey.radius()).powi(2)).min(LOOSEST_AT_EDGES),
        };
        let solver = match settings.solver_tolerance {
            Some(tolerance) if tolerance > 0.0 && tolerance < 1.0 => tolerance,
            Some(tolerance) => return Err(Error::SolverTolerance(tolerance)),
            // Iterating below the error of the sum gains nothing.
            None => negligible.max(settings.sum_tolerance.unwrap_or(0.0)),
        };
        let sum = settings.sum_tolerance.unwrap_or(solver.clamp(TOLERANCES.0, TOLERANCES.1));
        settings.sum.validate(sum)?;
        Ok(Self { solver, sum })
    }
}
