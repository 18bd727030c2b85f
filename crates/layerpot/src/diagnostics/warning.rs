//! Every kind of warning, with its wording.

use std::fmt;

use layerpot_base::{Vec3, show};
use layerpot_geometry::Repair;
use layerpot_krylov::Stop;
use layerpot_memory::gigabytes;
use serde::{Deserialize, Serialize};

use super::detail::Detail;

/// A spacing that is suggested gives a detail this many cells.
const SUGGESTED_CELLS: f64 = 4.0;
/// With a relative error of this much, not even the first digit of a result is believed.
pub(crate) const NO_DIGITS: f64 = 0.5;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Warning {
    /// A detail is too small for the grid of spacing `h`.
    Unresolved {
        h: f64,
        detail: Detail,
    },
    /// The grid shows another number of bodies than the surface has.
    Miscount {
        shown: usize,
        present: usize,
    },
    /// A sampled level set stops changing close to its surface.
    ClippedSamples,
    /// δ is larger than the features of the surface.
    WideSmoothing,
    /// δ is smaller than h.
    NarrowSmoothing,
    /// A setting of the sum has taken its accuracy out of the tolerance's hands.
    ExpertSum,
    /// The linear solver ended with a `residual` above the one `wanted`.
    SolverStopped {
        stop: Stop,
        iterations: usize,
        residual: f64,
        wanted: f64,
    },
    /// The tolerance of the `sum` is above that of the `solver`.
    LooseSum {
        sum: f64,
        solver: f64,
    },
    /// The flux has this ratio ∫g/∫|g| on a bounded region, and is known on only one grid.
    NetFlux(f64),
    /// The error against the user's exact solution is far above its estimate.
    ErrorAboveEstimate,
    RobinSign(WrongSign),
    /// u varies by this `share` over a conductor. Any thin part that is `unresolved` explains that.
    UnevenConductor {
        share: f64,
        unresolved: Option<Detail>,
    },
    /// A `quantity` at the targets has this relative `estimate`, which is far above the `tolerance`.
    UnsettledTargets {
        quantity: &'static str,
        estimate: f64,
        tolerance: f64,
        worst: Vec3,
    },
    /// The matrix of capacitances is not positive definite.
    ConductorsNotApart,
    /// A mesh had a fault that did not stop the solve.
    Mended(Repair),
    /// One that a saved solution had, which is kept as text.
    Saved(String),
    /// Refinement goes on, though it is not expected to meet the tolerance.
    OutOfReach {
        tolerance: f64,
        obstacle: Obstacle,
    },
    /// Refinement ended before it met the tolerance.
    Missed {
        tolerance: f64,
        obstacle: Obstacle,
    },
    /// The error of the result may be as large as the result.
    NoDigits,
}

/// A place where Robin's α has the sign that can make a problem singular.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct WrongSign {
    pub point: Vec3,
    pub alpha: f64,
}

/// What ended refinement short of the tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Obstacle {
    /// The next grid would have more points than the `budget`. About `needed` would do.
    Budget { budget: usize, needed: Option<f64> },
    /// A detail that matters takes `needed` points to resolve.
    TooSmall { detail: Detail, budget: usize, needed: f64 },
    /// The next grid needs more bytes than are available.
    Memory { needed: f64, available: f64 },
    /// The error of the solver, of the sum or of rounding is above the tolerance.
    Floor,
    /// Finer grids are no better. Holds the smallest detail, if it is unresolved.
    Stall(Option<Detail>),
    /// The linear solver fails on the finer grids. Holds the smallest detail that matters, if they
    /// do not resolve it.
    Solver(Option<Detail>),
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unresolved { h, detail } => {
                write!(f, "h = {h:.3e} does not resolve {detail}, so errors may be large: ")?;
                if detail.is_corner() {
                    f.write_str("no grid does, so round it off, or cut it off with max")
                } else {
                    write!(f, "try h = {:.1e}", detail.size / SUGGESTED_CELLS)
                }
            }
            Self::Miscount { shown, present } => write!(
                f,
                "the number of separate bodies is {present}, but this grid shows {shown}: use a \
                 smaller h"
            ),
            Self::ClippedSamples => f.write_str(
                "the sampled level set is clipped close to its surface, which puts ripples in that \
                 surface: keep its values for six nodes on each side, or smooth it with \
                 scipy.ndimage.gaussian_filter(phi, 1)",
            ),
            Self::WideSmoothing => f.write_str(
                "δ is wider than the features of the surface, so errors are large: try 3h",
            ),
            Self::NarrowSmoothing => f.write_str(
                "δ is below h, so the grid does not resolve the smoothed kernel: try 3h",
            ),
            Self::ExpertSum => f.write_str(
                "an expert setting of the sum is in force, so its tolerance is not guaranteed",
            ),
            Self::SolverStopped { stop, iterations, residual, wanted } => {
                let remedy = match stop {
                    Stop::IterationLimit => "allow more iterations",
                    _ => "loosen the solver's tolerance, or try another solver",
                };
                write!(
                    f,
                    "the solver did not converge: {stop} at iteration {iterations}, with a \
                     residual of {residual:.1e} where {wanted:.1e} was wanted; {remedy}"
                )
            }
            Self::LooseSum { sum, solver } => write!(
                f,
                "the sum's tolerance ({sum:.1e}) is looser than the solver's ({solver:.1e}), so \
                 the solution is less accurate than its residual suggests"
            ),
            Self::NetFlux(ratio) => write!(
                f,
                "the flux does not integrate to zero (∫g/∫|g| = {ratio:.1e}), so its mean was \
                 removed: if a smaller h does not lower this, the problem has no solution"
            ),
            Self::ErrorAboveEstimate => f.write_str(
                "the error is far above its estimate: the exact solution may be singular on the \
                 side solved for",
            ),
            Self::RobinSign(WrongSign { point, alpha }) => write!(
                f,
                "Robin's α is {alpha:.3e} at {}, and that sign can make the problem singular: \
                 with n out of the body, α ≥ 0 is safe inside and α ≤ 0 outside",
                show(point)
            ),
            Self::UnevenConductor { share, unresolved } => {
                write!(f, "u is not constant on a conductor, by {share:.1e} of its size: ")?;
                match unresolved {
                    Some(detail) => write!(f, "the grid does not resolve {detail}"),
                    None => f.write_str(
                        "the grid is too coarse, or an ambient formula is singular within it",
                    ),
                }
            }
            Self::UnsettledTargets { quantity, estimate, tolerance, worst } => write!(
                f,
                "{quantity} at the targets is not settled: its estimated error is {estimate:.1e} \
                 of its largest value, and is worst at {}; the tolerance {tolerance:.1e} does not \
                 cover it, so tighten that, or keep targets away from edges and tips",
                show(worst)
            ),
            Self::OutOfReach { tolerance, obstacle } => write!(
                f,
                "the tolerance {tolerance:.1e} is out of reach: {obstacle}; going on to the best \
                 result that is possible"
            ),
            Self::NoDigits => f.write_str("no digit of the result can be believed"),
            Self::ConductorsNotApart => {
                f.write_str("this grid cannot tell the conductors apart: use a smaller h")
            }
            Self::Mended(repair) => repair.fmt(f),
            Self::Saved(text) => f.write_str(text),
            Self::Missed { tolerance, obstacle } => {
                write!(f, "the tolerance {tolerance:.1e} was not reached: {obstacle}")
            }
        }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Budget { budget, needed } => {
                write!(f, "it takes more than the budget of {budget} points; raise that")?;
                needed.iter().try_for_each(|needed| write!(f, " to about {needed:.1e}"))?;
                f.write_str(", or loosen the tolerance")
            }
            Self::TooSmall { detail, budget, needed } => write!(
                f,
                "{detail} takes at least {needed:.1e} points to resolve, and the budget is {budget}"
            ),
            Self::Memory { needed, available } => write!(
                f,
                "the next grid does not fit in memory: it needs about {}, but {} is available",
                gigabytes(*needed),
                gigabytes(*available)
            ),
            Self::Floor => {
                f.write_str("the solver's tolerance, the sum's, or rounding allows no better")
            }
            Self::Stall(Some(detail)) => {
                write!(f, "finer grids do not lower the error, and none resolves {detail}")
            }
            Self::Stall(None) => f.write_str("finer grids do not lower the error"),
            Self::Solver(Some(detail)) => {
                write!(f, "the solver fails on grids that do not resolve {detail}")
            }
            Self::Solver(None) => f.write_str("the solver fails on the finest grids"),
        }
    }
}
