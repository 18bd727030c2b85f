//! What refinement asks of a problem, and the usual ways to compare two results.

use std::sync::Arc;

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

    /// The relative change of the result from one grid to the next. Results of different shapes have
    /// a change of 1.
    fn change(
        &self,
        coarse: &Outcome<Self::Value>,
        fine: &Outcome<Self::Value>,
    ) -> Result<f64, Error> {
        let mut all = [coarse.value.clone(), fine.value.clone(), self.scale(&fine.value)?];
        let [before, after, scales] = all.each_mut().map(Self::numbers);
        let change =
            |k: usize| relative(Norms::of(&[*after[k] - *before[k]]), Norms::of(&[*scales[k]]));
        let changes = (0..after.len()).map(change);
        Ok(if before.len() == after.len() { changes.fold(0.0, f64::max) } else { 1.0 })
    }

    /// The numbers of a result, which can be extrapolated. A field has none.
    fn numbers(value: &mut Self::Value) -> Vec<&mut f64>;

    /// For each of those numbers, the size that its error is relative to.
    fn scale(&self, value: &Self::Value) -> Result<Self::Value, Error> {
        Ok(value.clone())
    }
}

/// |`change`|/|`size`|, but at most 1. It is zero if both are zero.
pub(crate) fn relative(change: Norms, size: Norms) -> f64 {
    if change.rms == 0.0 { 0.0 } else { change.rms / size.rms.max(change.rms) }
}

/// The sizes that the errors of a matrix are relative to, from its `diagonal`. That of an entry is the
/// product of these for its row and its column.
pub(crate) fn row_scales(diagonal: &[f64]) -> Vec<f64> {
    let least = LEAST_ENTRY * Norms::of(diagonal).max;
    diagonal.iter().map(|entry| entry.max(least).sqrt()).collect()
}
