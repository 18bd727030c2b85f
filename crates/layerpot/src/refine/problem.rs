//! What refinement asks of a problem, and the usual ways to compare two results.

use std::sync::Arc;

use nalgebra::DMatrix;

use super::outcome::Outcome;
use crate::error::Error;
use crate::grid::{Grid, Norms};
use crate::solution::Solution;
use crate::surface::Surface;
use crate::warnings::Detail;

/// No diagonal entry of a matrix counts as less than this share of the largest. An entry that is
/// exactly zero, like the moment of a turning sphere, has no relative error.
const LEAST_ENTRY: f64 = 1e-3;

/// Something that can be solved on any grid.
pub(crate) trait Problem {
    type Value: Clone;
    /// Whether `change` compares a function all over the surface, rather than a few numbers.
    const IS_FIELD: bool = false;

    fn surface(&self) -> &Surface;

    /// How many times more than usual a residual harms the result, as far as that is known.
    fn sensitivity(&self) -> f64 {
        1.0
    }

    /// What a grid must resolve in this problem, beyond what it must in any problem on the surface.
    /// Their harm is relative to the result that was `found`, or before any solve to a guess at it.
    fn details(&self, _found: Option<&Outcome<Self::Value>>) -> Result<Vec<Detail>, Error> {
        Ok(Vec::new())
    }

    /// Solves on one grid. `coarse` has the solutions to start from, if there was a grid before.
    fn solve_on(
        &self,
        grid: &Arc<Grid>,
        coarse: &[Solution],
    ) -> Result<Outcome<Self::Value>, Error>;

    /// The relative change of the result from one grid to the next.
    fn change(
        &self,
        coarse: &Outcome<Self::Value>,
        fine: &Outcome<Self::Value>,
    ) -> Result<f64, Error>;

    /// The numbers of a result, which can be extrapolated. A field has none.
    fn numbers(value: &mut Self::Value) -> Vec<&mut f64>;
}

/// |`change`|/|`size`|, but at most 1. It is zero if both are zero.
pub(crate) fn relative(change: Norms, size: Norms) -> f64 {
    if change.rms == 0.0 { 0.0 } else { change.rms / size.rms.max(change.rms) }
}

/// The largest change of an entry, relative to the diagonal entries of its row and its column.
/// Matrices of different shapes have a change of 1.
pub(crate) fn matrix_change(coarse: &DMatrix<f64>, fine: &DMatrix<f64>) -> f64 {
    if coarse.shape() != fine.shape() {
        return 1.0;
    }
    let scales = fine.diagonal().map(|entry| entry.max(LEAST_ENTRY * fine.amax()).sqrt());
    (fine - coarse).component_div(&(&scales * scales.transpose())).amax()
}
