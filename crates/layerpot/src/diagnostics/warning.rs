//! Every kind of warning, with its wording.

use layerpot_base::{Vec3, show};
use layerpot_geometry::Repair;
use layerpot_krylov::Stop;
use layerpot_memory::gigabytes;
use serde::{Deserialize, Serialize};

use super::detail::Detail;

/// With a relative error of this much, not even the first digit of a result is believed.
pub(crate) const NO_DIGITS: f64 = 0.5;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Warning {
    // The surface, and the grid on it.
    #[error(transparent)]
    Mended(Repair),
    #[error(
        "the sampled level set is clipped close to its surface, which puts ripples in that surface: \
         keep its values for six nodes on each side, or smooth it with \
         scipy.ndimage.gaussian_filter(phi, 1)"
    )]
    ClippedSamples,
    #[error("h = {h:.3e} does not resolve {detail}, so errors may be large: {}", .detail.remedy())]
    Unresolved { h: f64, detail: Detail },
    #[error(
        "the number of separate bodies is {present}, but this grid shows {shown}: use a smaller h"
    )]
    Miscount { shown: usize, present: usize },
    #[error("this grid cannot tell the conductors apart: use a smaller h")]
    ConductorsNotApart,

    // The settings.
    #[error("δ is wider than the features of the surface, so errors are large: try 3h")]
    WideSmoothing,
    #[error("δ is below h, so the grid does not resolve the smoothed kernel: try 3h")]
    NarrowSmoothing,
    #[error("an expert setting of the sum is in force, so its tolerance is not guaranteed")]
    ExpertSum,
    #[error(
        "the sum's tolerance ({sum:.1e}) is looser than the solver's ({solver:.1e}), so the solution \
         is less accurate than its residual suggests"
    )]
    LooseSum { sum: f64, solver: f64 },
    #[error(
        "the solver did not converge: {stop} at iteration {iterations}, with a residual of \
         {residual:.1e} where {wanted:.1e} was wanted; {}", remedy_for(*.stop)
    )]
    SolverStopped { stop: Stop, iterations: usize, residual: f64, wanted: f64 },

    // The data.
    #[error(
        "the flux does not integrate to zero (∫g/∫|g| = {0:.1e}), so its mean was removed: if a \
         smaller h does not lower this, the problem has no solution"
    )]
    NetFlux(f64),
    #[error(transparent)]
    RobinSign(WrongSign),
    #[error(
        "the error is far above its estimate: the exact solution may be singular on the side solved \
         for"
    )]
    ErrorAboveEstimate,
    #[error(
        "u is not constant on a conductor, by {share:.1e} of its size: the grid {}",
        either(.unresolved, "does not resolve", "is too coarse, or an ambient formula is singular within it")
    )]
    UnevenConductor { share: f64, unresolved: Option<Detail> },

    // The tolerance.
    #[error(
        "the tolerance {tolerance:.1e} is out of reach: {obstacle}; going on to the best result that \
         is possible"
    )]
    OutOfReach { tolerance: f64, obstacle: Obstacle },
    #[error("the tolerance {tolerance:.1e} was not reached: {obstacle}")]
    Missed { tolerance: f64, obstacle: Obstacle },
    #[error("no digit of the result can be believed")]
    NoDigits,
    #[error(
        "{quantity} at the targets is not settled: its estimated error is {estimate:.1e} of its \
         largest value, and is worst at {}; the tolerance {tolerance:.1e} does not cover it, so \
         tighten that, or keep targets away from edges and tips", show(.worst)
    )]
    UnsettledTargets { quantity: &'static str, estimate: f64, tolerance: f64, worst: Vec3 },

    /// One that a saved solution had, which is kept as text.
    #[error("{0}")]
    Saved(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, thiserror::Error)]
#[error(
    "Robin's α is {alpha:.3e} at {}, and that sign can make the problem singular: with n out of the \
     body, α ≥ 0 is safe inside and α ≤ 0 outside", show(.point)
)]
pub(crate) struct WrongSign {
    pub point: Vec3,
    pub alpha: f64,
}

/// What ended refinement short of the tolerance.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Obstacle {
    #[error(
        "it takes more than the budget of {budget} points; raise that{}, or loosen the tolerance",
        .needed.map_or(String::new(), |needed| format!(" to about {needed:.1e}"))
    )]
    Budget { budget: usize, needed: Option<f64> },
    #[error("{detail} takes at least {needed:.1e} points to resolve, and the budget is {budget}")]
    TooSmall { detail: Detail, budget: usize, needed: f64 },
    #[error(
        "the next grid does not fit in memory: it needs about {}, but {} is available",
        gigabytes(*.needed), gigabytes(*.available)
    )]
    Memory { needed: f64, available: f64 },
    #[error("the solver's tolerance, the sum's, or rounding allows no better")]
    Floor,
    #[error("finer grids do not lower the error{}", either(.0, ", and none resolves", ""))]
    Stall(Option<Detail>),
    #[error("the solver fails on {}", either(.0, "grids that do not resolve", "the finest grids"))]
    Solver(Option<Detail>),
}

fn remedy_for(stop: Stop) -> &'static str {
    match stop {
        Stop::IterationLimit => "allow more iterations",
        _ => "loosen the solver's tolerance, or try another solver",
    }
}

/// An `unresolved` detail after some words, or other words if there is none.
fn either(unresolved: &Option<Detail>, before: &str, otherwise: &str) -> String {
    unresolved.map_or(otherwise.into(), |detail| format!("{before} {detail}"))
}
