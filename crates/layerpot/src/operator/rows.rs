//! The equation at each point.

use std::f64::consts::PI;

use layerpot_geometry::Side;
use rayon::prelude::*;

use super::condition::{ConditionKind, Row};
use crate::points::PointSet;

/// The rows of all points.
#[derive(Debug)]
pub(super) struct Rows {
    /// Just one, if all are alike.
    rows: Vec<Row>,
    /// Whether any row on any rank needs a sum for A f, and one for S f.
    pub has_adjoint: bool,
    pub has_single: bool,
}

impl Rows {
    /// The rows for a condition on each body. `alpha` has a value for each point, or none.
    pub fn new(points: &PointSet, side: Side, kinds: &[ConditionKind], alpha: &[f64]) -> Self {
        let has_single = kinds.iter().any(|kind| kind.involves_value());
        let rows = if has_single || kinds.iter().any(|kind| *kind != kinds[0]) {
            let areas = points.integral_by(&points.bodies(), |_| 1.0);
            let row = |i: usize| {
                let (body, alpha) = (points.body(i), alpha.get(i).copied().unwrap_or(0.0));
                kinds[body].row(side, alpha, (areas[body] / (4.0 * PI)).sqrt().max(points.h()))
            };
            (0..points.len()).into_par_iter().map(row).collect()
        } else {
            vec![kinds[0].row(side, 0.0, 1.0)]
        };
        Self { rows, has_adjoint: kinds.iter().any(|kind| !kind.is_first_kind()), has_single }
    }

    pub fn at(&self, i: usize) -> Row {
        self.rows[i.min(self.rows.len() - 1)]
    }

    /// The rows of other points, where `carry` takes values at these points to them.
    pub fn carried(&self, carry: impl Fn(&[f64]) -> Vec<f64>) -> Self {
        if self.rows.len() == 1 {
            return Self { rows: self.rows.clone(), ..*self };
        }
        let entries = |row: &Row| [row.adjoint, row.own, row.single, row.typical];
        let columns = [0, 1, 2, 3]
            .map(|k| carry(&Vec::from_iter(self.rows.iter().map(|row| entries(row)[k]))));
        let row = |i: usize| {
            let [adjoint, own, single, typical] = columns.each_ref().map(|column| column[i]);
            Row { adjoint, own, single, typical }
        };
        Self { rows: (0..columns[0].len()).map(row).collect(), ..*self }
    }

    /// The largest |α| of these rows. It is infinite for a given value.
    pub fn stiffness(&self) -> f64 {
        // `max` passes over the NaN of a row that has neither term.
        self.rows.iter().map(|row| (row.single / row.adjoint).abs()).fold(0.0, f64::max)
    }
}
