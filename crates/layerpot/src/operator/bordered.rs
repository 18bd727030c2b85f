//! The linear system: a row for each point, and then the borders.
//!
//! Each border k adds an unknown a_k to the rows of its points, and has the row Σ w f over them.

use layerpot_base::Collective;
use layerpot_krylov::{Operator, TwoGrid, vector};
use rayon::prelude::*;

use super::condition::Row;
use super::equations::Equations;
use super::planned::LayerOperator;
use crate::once::Once;
use crate::points::PointSet;
use crate::potential::PlannedLayer;

/// The norm of each border's row and column. It is the size of A, so that the residual weighs
/// all equations alike and the borders add no small or large eigenvalue.
const BORDER_NORM: f64 = 0.5;
/// The tolerance of the approximation that a solver may ask for.
const APPROXIMATION: f64 = 1e-3;
/// The coarse layer is no help where |α| h is above this, since S then matters within a group.
const STIFFEST: f64 = 0.25;

/// The sizes of one border's entries.
pub(super) struct Scales {
    /// The entry of the column at each of its points, over the shape of the column there.
    pub column: f64,
    /// The entry of the row at each of them, over the point's weight.
    pub row: f64,
    /// Σ w·shape/(the typical eigenvalue).
    pivot: f64,
}

impl Scales {
    fn of_all(points: &PointSet, equations: &Equations) -> Vec<Self> {
        let zones = &equations.borders.zones;
        let (weights, cell) = (points.weights(), points.h().powi(2));
        let shape = |i: usize| points.zone(zones, i).map_or(0.0, |k| equations.shape(i, k));
        let sizes = points.mean_by(zones, |i| shape(i).abs());
        let columns = points
            .sum_by(zones, |i| (shape(i) / sizes[points.zone(zones, i).unwrap_or(0)]).powi(2));
        let rows = points.sum_by(zones, |i| (weights[i] / cell).powi(2));
        let pivots = points.integral_by(zones, |i| shape(i) / equations.rows.at(i).typical);
        let scales = |k: usize| Self {
            column: BORDER_NORM / (sizes[k] * columns[k].sqrt()),
            row: BORDER_NORM / (cell * rows[k].sqrt()),
            pivot: pivots[k],
        };
        (0..zones.count()).map(scales).collect()
    }
}

/// The matrix of some equations.
pub(crate) struct Bordered<'a> {
    pub(super) operator: &'a LayerOperator,
    pub(super) points: &'a PointSet,
    pub layer: &'a PlannedLayer,
    pub equations: Equations,
    pub(super) scales: Vec<Scales>,
    /// Whether it is too near the first kind for the coarse layer to help.
    pub is_stiff: bool,
    /// The tolerance of its products, if that is looser than the layer's.
    tolerance: f64,
    /// The same system with loose products, and on the coarse layer.
    loose: Once<Option<Box<Self>>>,
    pub(super) coarse: Once<Box<Self>>,
}

impl<'a> Bordered<'a> {
    pub fn new(operator: &'a LayerOperator, equations: Equations) -> Self {
        Self::on(operator, &operator.layer, equations)
    }

    pub(super) fn on(
        operator: &'a LayerOperator,
        layer: &'a PlannedLayer,
        equations: Equations,
    ) -> Self {
        let (points, rows, (loose, coarse)) = (&*layer.points, &equations.rows, Default::default());
        if rows.has_adjoint {
            // Its sum takes the most memory of any, so it comes before the solver has its vectors.
            layer.diagonal();
        }
        let is_stiff =
            rows.has_single && points.ranks.max(rows.stiffness()) * points.h() > STIFFEST;
        let (scales, tolerance) = (Scales::of_all(points, &equations), 0.0);
        Self { operator, points, layer, equations, scales, is_stiff, tolerance, loose, coarse }
    }

    fn has_cheap(&self) -> bool {
        std::ptr::eq(self.layer, &self.operator.layer) && self.operator.is_large()
    }

    /// The right-hand side for these `values` in the conditions, and these `charges` on the bodies.
    /// Either may be empty, for zeros.
    pub fn right_hand_side(&self, mut values: Vec<f64>, charges: &[f64]) -> Vec<f64> {
        values.resize(self.points.len(), 0.0);
        self.stacked(self.equations.scaled(values), &self.equations.borders.totals(charges))
    }

    /// The `values` at the points, and then the scaled `totals` Σ w f of the borders.
    pub(super) fn stacked(&self, mut values: Vec<f64>, totals: &[f64]) -> Vec<f64> {
        values.reserve_exact(self.scales.len());
        values.extend(self.scales.iter().zip(totals).map(|(scales, total)| scales.row * total));
        values
    }

    /// `product` ← the matrix times x, to this tolerance if it is looser than the layer's.
    pub(super) fn apply_within(&self, tolerance: f64, x: &[f64], product: &mut [f64]) {
        let (density, constants) = x.split_at(self.points.len());
        let (at_points, totals) = product.split_at_mut(self.points.len());
        let rows = &self.equations.rows;
        if rows.has_adjoint {
            let finish = |i: usize, flux: f64| {
                let Row { adjoint, own, .. } = rows.at(i);
                adjoint * flux + own * density[i]
            };
            self.layer.fluxes(tolerance, density, finish, at_points);
        }
        if rows.has_single {
            let so_far = if rows.has_adjoint { at_points.to_vec() } else { Vec::new() };
            let add = |i: usize, u: f64| so_far.get(i).unwrap_or(&0.0) + rows.at(i).single * u;
            self.layer.soft_values(tolerance, density, add, at_points);
        }
        self.add_columns(at_points, |k| constants[k]);
        let integrals = self.points.integral_by(&self.equations.borders.zones, |i| density[i]);
        for (k, integral) in integrals.into_iter().enumerate() {
            totals[k] = self.scales[k].row * integral;
        }
    }

    /// Adds the borders' columns, times these factors, to the values at the points.
    fn add_columns(&self, values: &mut [f64], factor: impl Fn(usize) -> f64 + Sync) {
        let entry =
            |i: usize, k: usize| self.scales[k].column * self.equations.shape(i, k) * factor(k);
        self.points.add_by(&self.equations.borders.zones, values, entry);
    }
}

impl Operator for Bordered<'_> {
    fn dimension(&self) -> usize {
        self.points.len() + self.scales.len()
    }

    fn apply(&self, x: &[f64], product: &mut [f64]) {
        self.apply_within(self.tolerance, x, product);
    }

    fn dot(&self, x: &[f64], y: &[f64]) -> f64 {
        self.dots(&[x], y)[0]
    }

    /// Every rank has a copy of the borders' entries, so only the first rank counts them.
    fn dots(&self, all: &[&[f64]], y: &[f64]) -> Vec<f64> {
        let ranks = &self.points.ranks;
        let counted = if ranks.is_first() { y.len() } else { self.points.len() };
        let own = all.iter().map(|x| vector::dot(&x[..counted], &y[..counted]));
        ranks.sums(&own.collect::<Vec<_>>())
    }

    fn max_norm(&self, x: &[f64]) -> f64 {
        self.points.ranks.max(vector::max_norm(x))
    }

    fn approximation(&self) -> Option<&dyn Operator> {
        let loose = || {
            let tolerance =
                self.has_cheap().then(|| self.layer.loose_tolerance(APPROXIMATION))??;
            let system = Self::on(self.operator, self.layer, self.equations.clone());
            Some(Box::new(Self { tolerance, ..system }))
        };
        Some(&**self.loose.get_or(loose).as_ref()?)
    }

    fn two_grid(&self) -> Option<&dyn TwoGrid> {
        (self.has_cheap() && !self.is_stiff && self.operator.coarse().is_some()).then_some(self)
    }

    fn columns(&self) -> Vec<f64> {
        let ([of_adjoint, of_single], len) = (self.layer.entries(), self.points.len());
        let mut entries = vec![0.0; self.dimension().pow(2)];
        entries.par_chunks_mut(self.dimension()).enumerate().for_each(|(j, column)| {
            if j >= len {
                return self.add_columns(column, |k| f64::from(k == j - len));
            }
            for (i, entry) in column[..len].iter_mut().enumerate() {
                let Row { adjoint, own, single, .. } = self.equations.rows.at(i);
                let value = if single == 0.0 { 0.0 } else { of_single(i, j) };
                *entry = adjoint * of_adjoint(i, j) + f64::from(i == j) * own + single * value;
            }
            if let Some(k) = self.points.zone(&self.equations.borders.zones, j) {
                column[len + k] = self.scales[k].row * self.points.weights()[j];
            }
        });
        entries
    }

    /// Inverts the system that has a typical eigenvalue in place of each row.
    fn approximate_inverse(&self, x: &mut [f64]) {
        let typical = |i: usize| self.equations.rows.at(i).typical;
        let (at_points, constants) = x.split_at_mut(self.points.len());
        let zones = &self.equations.borders.zones;
        let integrals = self.points.integral_by(zones, |i| at_points[i] / typical(i));
        for (k, integral) in integrals.into_iter().enumerate() {
            let Scales { column, row, pivot } = self.scales[k];
            constants[k] = (integral - constants[k] / row) / (column * pivot);
        }
        self.add_columns(at_points, |k| -constants[k]);
        at_points.iter_mut().enumerate().for_each(|(i, value)| *value /= typical(i));
    }
}

#[cfg(test)]
mod tests {
    use layerpot_geometry::Side::{Exterior, Interior};
    use layerpot_geometry::{Ellipsoid, Partition, Quadrature, Regions};
    use layerpot_krylov::vector::add_scaled;
    use layerpot_treecode::Order;

    use super::*;
    use crate::operator::ConditionKind::{
        Conductor, Dielectric, Dirichlet, Neumann, Robin, ThinConductor,
    };
    use crate::points::Norms;
    use crate::potential::{SingleLayer, Summation};

    #[test]
    fn the_approximate_inverse_and_the_dense_matrix_agree_with_the_product() {
        let sphere =
            Quadrature::new(&Ellipsoid::sphere(1.0).unwrap(), 0.25, Partition::polynomial(10));
        let points = PointSet::new(
            sphere.unwrap(),
            Regions::connected(),
            (Order::Nine, 0.6),
            &Default::default(),
        );
        let summation = Summation {
            options: Default::default(),
            tolerance: 1e-8,
            residual: 1e-8,
            corrects_near: false,
        };
        let operator = LayerOperator::new(&SingleLayer::new(points, summation)).unwrap();
        let (points, len) = (&operator.layer.points, operator.layer.points.len());
        let alpha: Vec<f64> = points.positions().iter().map(|x| 2.0 + x.z).collect();
        let inside = [Neumann, Robin, Dirichlet].map(|kind| (Interior, kind));
        let dielectric = Dielectric { ratio: 3.0, has_sources: false };
        let outside = [Neumann, Conductor, ThinConductor, dielectric].map(|kind| (Exterior, kind));
        for (side, kind) in inside.into_iter().chain(outside) {
            let alpha = if kind == Robin { alpha.clone() } else { Vec::new() };
            let system = Bordered::new(&operator, Equations::new(points, side, vec![kind], alpha));
            let x: Vec<f64> = (0..system.dimension()).map(|i| (i as f64).sin()).collect();
            let mut rest = vec![0.0; x.len()];
            system.apply(&x, &mut rest);
            let mut entries = system.columns();
            entries
                .chunks(x.len())
                .zip(&x)
                .for_each(|(entries, x)| add_scaled(&mut rest, -x, entries));
            assert!(Norms::of(&rest).max < 1e-7, "{kind:?}");

            let mut image = vec![0.0; x.len()];
            for (j, column) in entries.chunks_mut(x.len()).enumerate() {
                if j < len {
                    column[..len].fill(0.0);
                    column[j] = system.equations.rows.at(j).typical;
                }
                add_scaled(&mut image, x[j], column);
            }
            system.approximate_inverse(&mut image);
            assert!(Norms::of_difference(&image, x).max < 1e-12, "{kind:?}");
        }
    }
}
