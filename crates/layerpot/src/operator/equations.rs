//! The left-hand sides of a problem on one grid.

use std::sync::Arc;

use layerpot_geometry::Side;

use super::borders::Borders;
use super::rows::{Law, Rows};
use crate::grid::Grid;

/// A row for each point, and the borders. Clones share the rows.
#[derive(Clone, Debug)]
pub(crate) struct Equations {
    pub side: Side,
    /// The law of each body.
    pub laws: Vec<Law>,
    pub borders: Borders,
    pub(super) rows: Arc<Rows>,
}

impl Equations {
    /// For a law on each body. `alpha` has Robin's α at each point, unless no law needs it.
    pub fn new(grid: &Grid, side: Side, laws: Vec<Law>, alpha: &[f64]) -> Self {
        let rows = Arc::new(Rows::new(grid, side, &laws, alpha));
        Self { side, borders: Borders::new(grid, side, &laws, alpha), laws, rows }
    }

    /// For one law on all bodies.
    pub fn alike(grid: &Grid, side: Side, law: Law) -> Self {
        Self::new(grid, side, vec![law; grid.bodies().count()], &[])
    }

    /// The right-hand sides of the rows, from those of the laws.
    pub(super) fn scaled(&self, mut values: Vec<f64>) -> Vec<f64> {
        values.iter_mut().enumerate().for_each(|(i, value)| *value *= self.rows.at(i).scale());
        values
    }

    /// The reverse of that, where a row has a right-hand side.
    pub fn unscaled(&self, mut values: Vec<f64>) -> Vec<f64> {
        let scales = (0..values.len()).map(|i| self.rows.at(i).scale());
        values.iter_mut().zip(scales).filter(|(_, scale)| *scale != 0.0).for_each(|(v, s)| *v /= s);
        values
    }
}
