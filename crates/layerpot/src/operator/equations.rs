//! The left-hand sides of a problem on some points.

use std::sync::Arc;

use layerpot_geometry::Side;

use super::borders::{Border, Borders};
use super::condition::ConditionKind;
use super::rows::Rows;
use crate::points::PointSet;

/// A row for each point, and the borders. Clones share the arrays.
#[derive(Clone, Debug)]
pub(crate) struct Equations {
    pub side: Side,
    /// The condition on each body.
    pub kinds: Vec<ConditionKind>,
    /// Robin's α at each point, or nothing if no condition has one.
    pub alpha: Arc<[f64]>,
    pub borders: Borders,
    pub(super) rows: Arc<Rows>,
}

impl Equations {
    pub fn new(points: &PointSet, side: Side, kinds: Vec<ConditionKind>, alpha: Vec<f64>) -> Self {
        let rows = Arc::new(Rows::new(points, side, &kinds, &alpha));
        let borders = Borders::new(points, side, &kinds, &alpha);
        Self { side, kinds, alpha: alpha.into(), borders, rows }
    }

    /// For one condition on all bodies.
    pub fn alike(points: &PointSet, side: Side, kind: ConditionKind) -> Self {
        Self::new(points, side, vec![kind; points.bodies().count()], Vec::new())
    }

    /// The shape of the column of border k at point i. Robin's has what a constant in u adds there.
    pub(super) fn shape(&self, i: usize, k: usize) -> f64 {
        let is_robin = self.borders.kinds[k] == Border::Robin;
        if is_robin { self.rows.at(i).single } else { 1.0 }
    }

    /// The right-hand sides of the rows, from those of the conditions.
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
