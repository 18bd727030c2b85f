//! What a study of convergence follows from grid to grid.

use crate::error::Error;
use crate::grid::Norms;
use crate::problems::{Laplace, Solvation, added_mass, capacitance};
use crate::refine::{Outcome, Resolution};
use crate::settings::{Scheme, Settings};
use crate::surface::Surface;

/// The result whose convergence is studied.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Subject<'a> {
    /// u on the surface.
    Potential(&'a Laplace),
    /// The matrix that [`capacitance`] gives.
    Capacitance(&'a Surface),
    /// The matrix that [`added_mass`] gives. In its errors, each rotational index is divided by the
    /// radius √(area/4π), so that masses and moments compare.
    AddedMass(&'a Surface),
    /// The solvation energy.
    Energy(&'a Solvation),
}

/// The rows of a result. An energy has one entry, and u has none.
type Matrix = Vec<Vec<f64>>;

impl Subject<'_> {
    /// The surface.
    pub fn surface(&self) -> &Surface {
        match self {
            Self::Potential(problem) => problem.surface(),
            Self::Capacitance(surface) | Self::AddedMass(surface) => surface,
            Self::Energy(problem) => problem.surface(),
        }
    }

    /// The orders in h that theory gives for the largest and for the RMS error.
    pub fn expected_orders(&self, scheme: Scheme) -> [f64; 2] {
        let Scheme { order, delta, .. } = self.surface().suited(scheme);
        // The default δ goes about as h.
        let (smoothing, power) = (f64::from(order as u32), delta.map_or(1.0, |rule| rule.power()));
        let Some(of_numbers) = self.surface().order_at_edges() else {
            return [smoothing * power; 2];
        };
        // u is singular as r^(p/2) at an edge, and a strip of width h there has most of its error.
        let orders = match self {
            Self::Potential(_) => [of_numbers / 2.0, of_numbers.midpoint(1.0)],
            _ => [of_numbers; 2],
        };
        orders.map(|order| order * power.min(1.0))
    }

    pub(super) fn solve(&self, h: f64, settings: &Settings) -> Result<Outcome<Matrix>, Error> {
        let grid = Resolution::spacing(h);
        Ok(match self {
            Self::Potential(problem) => {
                Outcome::new(Vec::new(), vec![problem.solve(grid, settings)?])
            }
            Self::Capacitance(surface) => capacitance(surface, grid, settings)?,
            Self::AddedMass(surface) => {
                as_matrix(added_mass(surface, grid, settings)?, |rows| rows.map(Vec::from).into())
            }
            Self::Energy(problem) => {
                as_matrix(problem.solve(grid, settings)?, |energy| vec![vec![energy]])
            }
        })
    }

    pub(super) fn has_exact(&self) -> bool {
        matches!(self, Self::Potential(problem) if problem.has_exact())
    }

    /// The norms of the entries of `a` − `b`. There are none if a grid has lost or split a conductor.
    pub(super) fn distance(&self, a: &Matrix, b: &Matrix) -> Result<Option<Norms>, Error> {
        if a.len() != b.len() {
            return Ok(None);
        }
        let is_moving = matches!(self, Self::AddedMass(_));
        let length = if is_moving { self.surface().survey()?.radius() } else { 1.0 };
        let places = (0..a.len()).flat_map(|j| (0..a.len()).map(move |k| (j, k)));
        let gaps = places.map(|(j, k)| (a[j][k] - b[j][k]) / length.powi((j / 3 + k / 3) as i32));
        Ok(Some(Norms::of(&gaps.collect::<Vec<_>>())))
    }
}

fn as_matrix<T>(outcome: Outcome<T>, rows: impl FnOnce(T) -> Matrix) -> Outcome<Matrix> {
    let Outcome { value, verdict, solutions, .. } = outcome;
    let mut matrix = Outcome::new(rows(value), solutions);
    matrix.verdict = verdict;
    matrix
}
