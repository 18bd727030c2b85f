//! A problem is its data on any grid, and a functional of the solutions there.

use std::sync::Arc;

use super::outcome::Outcome;
use crate::diagnostics::{Detail, Error};
use crate::grid::Grid;
use crate::points::Norms;
use crate::settings::Settings;
use crate::solution::{Solution, Solved, Statement, has_thin_conductors};
use crate::surface::Surface;

/// No diagonal entry of a matrix counts as less than this share of the largest. An entry that is
/// exactly zero, like the moment of a turning sphere, has no relative error.
const LEAST_ENTRY: f64 = 1e-3;

/// The numbers of a result. An energy has one entry, and a field has none.
pub(crate) type Matrix = nalgebra::DMatrix<f64>;

pub(crate) fn rows_of(matrix: &Matrix) -> Vec<Vec<f64>> {
    matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
}

pub(crate) trait Problem {
    fn surface(&self) -> &Surface;

    /// Its equations and its right-hand sides on one grid.
    fn statement(&self, grid: &Grid) -> Result<Statement, Error>;

    /// The result, from the solutions of that statement.
    fn functional(&self, solved: Solved) -> Result<Outcome<Matrix>, Error>;

    /// Whether the result is the first solution itself, all over the surface.
    fn is_field(&self) -> bool {
        false
    }

    /// Whether every body is a conductor.
    fn has_only_conductors(&self) -> bool {
        false
    }

    /// Row and column k of the result are divided by this, so that all entries compare.
    fn unit(&self, _k: usize) -> f64 {
        1.0
    }

    /// How many times more error than usual a residual leaves in the result, as far as that is known.
    fn sensitivity(&self) -> f64 {
        1.0
    }

    /// What a grid must resolve in this problem, beyond what it must in any problem on the surface.
    /// Their errors are relative to the result that was `found`, or before any solve to a guess at it.
    fn details(&self, found: Option<&Outcome<Matrix>>) -> Result<Vec<Detail>, Error>;

    /// Any checks of the last result, for which this `tolerance` may have been asked.
    fn review(&self, _outcome: &mut Outcome<Matrix>, _tolerance: Option<f64>) -> Result<(), Error> {
        Ok(())
    }
}

impl dyn Problem + '_ {
    /// Solves on one grid. `coarse` has the solutions to start from, if there was a grid before.
    pub(super) fn solve_on(
        &self,
        grid: &Arc<Grid>,
        coarse: &[Solution],
    ) -> Result<Outcome<Matrix>, Error> {
        let solved = self.statement(grid)?.solve(grid, coarse)?;
        let narrow_shares = solved.narrow_shares()?;
        Ok(Outcome { narrow_shares, ..self.functional(solved)? })
    }

    /// Whether it is on a thin surface, and all its rows are in S.
    pub(super) fn is_in_s(&self, settings: &Settings) -> Result<bool, Error> {
        Ok(self.has_only_conductors() && has_thin_conductors(self.surface(), settings)?)
    }

    /// The error of entry (j, k) of a result is relative to the product of these for j and for k.
    pub fn row_scales(&self, result: &Matrix) -> Vec<f64> {
        let entry = |k: usize| result[(k, k)].abs() / self.unit(k).powi(2);
        let least = LEAST_ENTRY * Norms::of(&Vec::from_iter((0..result.nrows()).map(entry))).max;
        (0..result.nrows()).map(|k| self.unit(k) * entry(k).max(least).sqrt()).collect()
    }

    /// The largest relative change of an entry, but at most 1. Results of different shapes have 1.
    pub(super) fn change(&self, before: &Matrix, after: &Matrix) -> f64 {
        if before.shape() != after.shape() {
            return 1.0;
        }
        let scales = self.row_scales(after);
        let relative =
            |j: usize, k: usize, change: f64| change / (scales[j] * scales[k]).max(change);
        // `max` passes over the NaN of an entry that stays zero.
        (after - before).abs().map_with_location(relative).fold(0.0, f64::max)
    }
}
