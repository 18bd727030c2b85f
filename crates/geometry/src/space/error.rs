//! What can be wrong with a surface or its grid.

use layerpot_base::{Vec3, show};
use serde::{Deserialize, Serialize};

/// Why a surface or its quadrature could not be made.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, thiserror::Error)]
#[non_exhaustive]
pub enum GeometryError {
    /// The parameters describe no smooth body.
    #[error("{0}")]
    Shape(String),
    /// h is zero, negative or not a number.
    #[error("the grid spacing h must be a positive, finite number, not {0}")]
    Spacing(f64),
    /// The grid misses the surface, or all but misses it.
    #[error("h = {h} is too coarse to find the surface ({points} points): try h = {suggested:.1e}")]
    TooCoarse {
        /// The spacing asked for.
        h: f64,
        /// How many points it gave.
        points: usize,
        /// A spacing that suits the surface's bounds.
        suggested: f64,
    },
    /// Neighbouring grid nodes would be nearly the same floating-point number.
    #[error(
        "h = {0:e} is lost in the rounding of the surface's coordinates: \
         use a larger h, or move the body nearer the origin"
    )]
    TooFine(f64),
    /// φ does not change sign within its bounds.
    #[error(
        "found no surface: the level set must be negative inside the body, and positive around it"
    )]
    NoSurface,
    /// A formula cannot be read, or describes no body. Holds the whole message.
    #[error("{0}")]
    Formula(String),
    /// Some vertices and faces bound no solid. Holds the whole message.
    #[error("{0}")]
    Mesh(String),
    /// φ has the wrong sign.
    #[error("the level set is positive inside and negative around it: change its sign")]
    InsideOut,
    /// Two bodies share some space.
    #[error(
        "bodies {} and {} overlap at {}: move them apart, or join them in one formula, with min",
        .bodies[0], .bodies[1], show(.point)
    )]
    Overlap {
        /// Their numbers, from 1.
        bodies: [usize; 2],
        /// A point of one that is in the other.
        point: Vec3,
    },
    /// θ is out of range.
    #[error("the angle θ must be above 54.74° and below 90°, not {0}°")]
    Angle(f64),
    /// The bump's a is out of range.
    #[error("the bump parameter a must be above 0 and at most 100, not {0}")]
    Bump(f64),
    /// φ is NaN at or beside the surface.
    #[error(
        "the level set is not a number at {}, beside the surface: \
         it must be defined on both sides of it", show(.0)
    )]
    NotANumber(Vec3),
    /// ∇φ is zero or not finite on the surface.
    #[error(
        "the surface has no normal at {}, where the gradient is zero or not finite: \
         round off the corner or cusp there", show(.0)
    )]
    NoNormal(Vec3),
    /// The surface goes on past the box that should hold it.
    #[error("the surface leaves its bounding box at {}: it must be closed, so enlarge the box", show(.0))]
    OutOfBounds(Vec3),
}
