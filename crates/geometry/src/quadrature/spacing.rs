//! Whether a spacing suits a surface.

use crate::space::{GeometryError, LevelSet, SearchBox};

/// The three lines through one node give this many points on any body around it, however small.
const POINTS_OF_A_SPECK: usize = 6;
/// h must be this many times the rounding error of the coordinates, or weights lose their digits.
const LEAST_H_OVER_ROUNDING: f64 = 1e3;

/// Refuses a grid that all but misses a surface, with only so many `points` on it.
pub fn check_found(level_set: &dyn LevelSet, h: f64, points: usize) -> Result<(), GeometryError> {
    if points > POINTS_OF_A_SPECK { Ok(()) } else { Err(too_coarse(level_set, h, points)) }
}

/// Refuses a spacing that can be seen to be of no use without looking for the surface.
pub fn check_spacing(level_set: &dyn LevelSet, h: f64) -> Result<(), GeometryError> {
    let bounds = level_set.bounds();
    let extent = bounds.min.abs().sup(&bounds.max.abs());
    bounds.check()?;
    if !(h > 0.0 && h.is_finite()) {
        Err(GeometryError::Spacing(h))
    } else if h < LEAST_H_OVER_ROUNDING * f64::EPSILON * extent.max() {
        Err(GeometryError::TooFine(h))
    } else if h > bounds.size().max() {
        Err(too_coarse(level_set, h, 0))
    } else {
        Ok(())
    }
}

fn too_coarse(level_set: &dyn LevelSet, h: f64, points: usize) -> GeometryError {
    GeometryError::TooCoarse {
        h,
        points,
        suggested: level_set.bounds().size().max().min(h * 8.0) / 32.0,
    }
}
