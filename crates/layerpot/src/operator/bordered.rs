//! The linear system: the shifted operator, with one border for each region.
//!
//! In a bounded region, the Neumann problem fixes u only up to a constant. A *border* is one more
//! unknown a_k and one more equation for region k, which make the matrix regular. The rows are
//! (A + shift) f + Σ_k a_k 1_k at each point, and then Σ w f over each region.

use layerpot_geometry::Side;
use layerpot_kernels::{Power, Smoothing};
use layerpot_krylov::{Operator, TwoGrid, vector};
use rayon::prelude::*;

use super::layer::{Layer, unit_charge};
use super::planned::LayerOperator;
use crate::grid::{Grid, Measures};
use crate::once::Once;

/// The norm of each border's row and column. It is the size of A, so that the residual weighs
/// all equations alike and the borders add no small or large eigenvalue.
const BORDER_NORM: f64 = 0.5;
/// The tolerance of the approximation that a solver may ask for.
const APPROXIMATION: f64 = 1e-3;

/// One region's share of the matrix.
pub(super) struct Border {
    /// The entry of the column at each of the region's points.
    pub column: f64,
    /// The entry of the row at each of them, over the point's weight.
    pub row: f64,
    area: f64,
}

impl Border {
    fn of_regions(grid: &Grid, side: Side) -> Vec<Self> {
        let (weights, cell) = (grid.quadrature().weights(), grid.quadrature().h().powi(2));
        let points = grid.sum_by_region(side, |_| 1.0);
        let areas = grid.sum_by_region(side, |i| weights[i]);
        let squares = grid.sum_by_region(side, |i| (weights[i] / cell).powi(2));
        let border = |k: usize| Self {
            column: BORDER_NORM / points[k].sqrt(),
            row: BORDER_NORM / (cell * squares[k].sqrt()),
            area: areas[k],
        };
        (0..points.len()).map(border).collect()
    }
}

/// A + shift, bordered.
pub(crate) struct Bordered<'a> {
    operator: &'a LayerOperator,
    pub(super) grid: &'a Grid,
    side: Option<Side>,
    pub(super) layer: &'a Layer,
    pub(super) shift: f64,
    pub(super) borders: Vec<Border>,
    /// The tolerance of its products, if that is looser than the grid's.
    tolerance: f64,
    /// The same system with loose products, and on the coarse layer.
    loose: Once<Option<Box<Self>>>,
    pub(super) coarse: Once<Box<Self>>,
}

impl<'a> Bordered<'a> {
    /// The Neumann problem on one side: A inside, and A + 1 outside.
    pub fn neumann(operator: &'a LayerOperator, side: Side) -> Self {
        Self::new(operator, operator.accurate(), f64::from(side == Side::Exterior), Some(side))
    }

    /// A + `shift`, with no borders.
    pub fn shifted(operator: &'a LayerOperator, shift: f64) -> Self {
        Self::new(operator, operator.accurate(), shift, None)
    }

    pub(super) fn new(
        operator: &'a LayerOperator,
        layer: &'a Layer,
        shift: f64,
        side: Option<Side>,
    ) -> Self {
        let grid = &*layer.grid;
        let borders = side.map_or(Vec::new(), |side| Border::of_regions(grid, side));
        let (loose, coarse) = Default::default();
        Self { operator, grid, side, layer, shift, borders, tolerance: 0.0, loose, coarse }
    }

    pub fn operator(&self) -> &'a LayerOperator {
        self.operator
    }

    /// The side of the Neumann problem, or nothing for a system with no borders.
    pub fn side(&self) -> Option<Side> {
        self.side
    }

    /// The `values` at the points, and then the scaled `totals` Σ w f of the regions. A total that is
    /// not given is zero.
    pub(super) fn right_hand_side(&self, mut values: Vec<f64>, totals: &[f64]) -> Vec<f64> {
        let scaled = |(k, border): (usize, &Border)| border.row * totals.get(k).unwrap_or(&0.0);
        values.reserve_exact(self.borders.len());
        values.extend(self.borders.iter().enumerate().map(scaled));
        values
    }

    /// `product` ← the matrix times x, to this tolerance if it is looser than the grid's.
    pub(super) fn apply_within(&self, tolerance: f64, x: &[f64], product: &mut [f64]) {
        let (density, constants) = x.split_at(self.grid.len());
        let (at_points, totals) = product.split_at_mut(self.grid.len());
        self.layer.apply_within(tolerance, self.shift, density, at_points);
        self.add_columns(at_points, |k| constants[k]);
        for (k, integral) in self.integrals(density).into_iter().enumerate() {
            totals[k] = self.borders[k].row * integral;
        }
    }

    /// Σ w·values over each region.
    fn integrals(&self, values: &[f64]) -> Vec<f64> {
        let weights = self.grid.quadrature().weights();
        self.side
            .map_or(Vec::new(), |side| self.grid.sum_by_region(side, |i| weights[i] * values[i]))
    }

    /// Adds the border's columns, times these factors, to the values at the points.
    fn add_columns(&self, values: &mut [f64], factor: impl Fn(usize) -> f64 + Sync) {
        if let Some(side) = self.side {
            self.grid.add_by_region(side, values, |k| self.borders[k].column * factor(k));
        }
    }
}

impl Operator for Bordered<'_> {
    fn dimension(&self) -> usize {
        self.grid.len() + self.borders.len()
    }

    fn apply(&self, x: &[f64], product: &mut [f64]) {
        self.apply_within(self.tolerance, x, product);
    }

    /// Every rank has a copy of the borders' entries, so only the first rank counts them.
    fn dot(&self, x: &[f64], y: &[f64]) -> f64 {
        let ranks = &self.grid.settings().ranks;
        let counted = if ranks.rank() == 0 { x.len() } else { self.grid.len() };
        ranks.sum(vector::dot(&x[..counted], &y[..counted]))
    }

    fn max_norm(&self, x: &[f64]) -> f64 {
        self.grid.settings().ranks.max(vector::max_norm(x))
    }

    fn approximation(&self) -> Option<&dyn Operator> {
        let loose = || {
            let tolerance = self.two_grid()?.loose_tolerance(APPROXIMATION)?;
            let system = Self::new(self.operator, self.layer, self.shift, self.side);
            Some(Box::new(Self { tolerance, ..system }))
        };
        Some(&**self.loose.get_or(loose).as_ref()?)
    }

    fn two_grid(&self) -> Option<&dyn TwoGrid> {
        let is_fine = std::ptr::eq(self.layer, self.operator.accurate());
        (is_fine && self.operator.coarse().is_some()).then_some(self)
    }

    /// The entries come from the formula of the kernel. Only the diagonal is from a fast sum.
    fn columns(&self) -> Vec<f64> {
        let (quadrature, Measures { delta, order, .. }) =
            (self.grid.quadrature(), self.grid.measures());
        let (x, n, len) = (quadrature.points(), quadrature.normals(), self.grid.len());
        let smoothing = Smoothing::on_surface(order, Power::Three);
        let mut entries = vec![0.0; self.dimension().pow(2)];
        entries.par_chunks_mut(self.dimension()).enumerate().for_each(|(j, column)| {
            if j >= len {
                return self.add_columns(column, |k| f64::from(k == j - len));
            }
            let scale = unit_charge(quadrature, j) / (delta * delta);
            for i in 0..len {
                let d = (x[i] - x[j]) / delta;
                column[i] = scale * n[i].dot(&d) * smoothing.kernel(d.norm());
            }
            column[j] += self.layer.diagonal[j] + self.shift;
            if let Some(k) = self.side.and_then(|side| self.grid.regions().at(j, side)) {
                column[len + k as usize] = self.borders[k as usize].row * quadrature.weights()[j];
            }
        });
        entries
    }

    /// Inverts the system with T* left out.
    fn approximate_inverse(&self, x: &mut [f64]) {
        let diagonal = self.shift - 0.5;
        let (at_points, constants) = x.split_at_mut(self.grid.len());
        for (k, integral) in self.integrals(at_points).into_iter().enumerate() {
            let Border { column, row, area } = self.borders[k];
            constants[k] = (integral - diagonal * constants[k] / row) / (column * area);
        }
        self.add_columns(at_points, |k| -constants[k]);
        vector::scale(at_points, diagonal.recip());
    }
}

#[cfg(test)]
mod tests {
    use layerpot_krylov::vector::add_scaled;

    use super::*;
    use crate::grid::Norms;
    use crate::settings::Settings;
    use crate::surface::Surface;

    #[test]
    fn the_approximate_inverse_and_the_dense_matrix_agree_with_the_product() {
        let operator = LayerOperator::new(
            &Grid::new(&Surface::sphere(1.0).unwrap(), 0.25, &Settings::default()).unwrap(),
        )
        .unwrap();
        for side in [Side::Interior, Side::Exterior] {
            let (system, len) = (Bordered::neumann(&operator, side), operator.grid().len());
            let x: Vec<f64> = (0..system.dimension()).map(|i| (i as f64).sin()).collect();
            let (mut image, mut compact_part) = (vec![0.0; x.len()], vec![0.0; len]);
            system.apply(&x, &mut image);

            let mut rest = image.clone();
            system
                .columns()
                .chunks(x.len())
                .zip(&x)
                .for_each(|(column, x)| add_scaled(&mut rest, -x, column));
            assert!(Norms::of(&rest).max < 1e-7);

            operator.accurate().apply(0.5, &x[..len], &mut compact_part);
            add_scaled(&mut image[..len], -1.0, &compact_part);
            system.approximate_inverse(&mut image);
            assert!(Norms::of_difference(&image, x).max < 1e-12);
        }
    }
}
