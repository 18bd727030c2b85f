//! The linear system: the shifted operator, with one border for each region.
//!
//! The unknowns are f, then one constant for each region k. The rows are
//! (A + shift) f + Σ_k a_k 1_k, then Σ w f over each region.

use std::sync::{Arc, OnceLock};

use layerpot_kernels::{Power, Smoothing};
use layerpot_krylov::Operator;
use rayon::prelude::*;

use crate::AdjointDoubleLayer;
use crate::layer::{Layer, charges};

/// The norm of each border's row and column. It is the size of A, so that the residual weighs
/// all equations alike and the borders add no small or large eigenvalue.
const BORDER_NORM: f64 = 0.5;
/// Points summed at a time. Fixed, so that sums do not depend on the thread count.
const CHUNK: usize = 8192;

/// One region's share of the matrix.
#[derive(Clone)]
struct Border {
    /// The entry of the column at each of the region's points.
    column: f64,
    /// The entry of the row at each of them, over the point's weight.
    row: f64,
    area: f64,
}

/// A + shift, bordered.
pub(crate) struct Bordered<'a> {
    pub operator: &'a AdjointDoubleLayer,
    layer: &'a Layer,
    shift: f64,
    regions: Arc<[Option<u32>]>,
    borders: Vec<Border>,
    /// The same system with the cheap operator.
    cheap: OnceLock<Option<Box<Self>>>,
}

impl<'a> Bordered<'a> {
    /// `regions` has each point's border, if it has one, numbered from 0 with no gaps.
    pub fn new(operator: &'a AdjointDoubleLayer, shift: f64, regions: Arc<[Option<u32>]>) -> Self {
        let count = regions.iter().flatten().max().map_or(0, |last| *last as usize + 1);
        let (weights, cell) = (operator.quadrature.weights(), operator.quadrature.h().powi(2));
        let points = sum_by_region(&regions, count, |_| 1.0);
        let areas = sum_by_region(&regions, count, |i| weights[i]);
        let squares = sum_by_region(&regions, count, |i| (weights[i] / cell).powi(2));
        let border = |k: usize| Border {
            column: BORDER_NORM / points[k].sqrt(),
            row: BORDER_NORM / (cell * squares[k].sqrt()),
            area: areas[k],
        };
        let borders = (0..count).map(border).collect();
        Self { operator, layer: &operator.layer, shift, regions, borders, cheap: OnceLock::new() }
    }

    /// The values at the points, then the scaled totals Σ w f, which are zero where left out.
    pub fn right_hand_side(&self, values: &[f64], totals: &[f64]) -> Vec<f64> {
        let scaled = |(k, border): (usize, &Border)| border.row * totals.get(k).unwrap_or(&0.0);
        values.iter().copied().chain(self.borders.iter().enumerate().map(scaled)).collect()
    }

    /// Σ w·values over each region.
    fn integrals(&self, values: &[f64]) -> Vec<f64> {
        let weights = self.operator.quadrature.weights();
        sum_by_region(&self.regions, self.borders.len(), |i| weights[i] * values[i])
    }

    /// Adds `constant(k)` to the values on each region k.
    fn add_constants(&self, values: &mut [f64], constant: impl Fn(usize) -> f64 + Sync) {
        values.par_iter_mut().zip(&self.regions[..]).with_min_len(CHUNK).for_each(
            |(value, region)| {
                *value += region.map_or(0.0, |k| constant(k as usize));
            },
        );
    }
}

impl Operator for Bordered<'_> {
    fn dimension(&self) -> usize {
        self.regions.len() + self.borders.len()
    }

    fn apply(&self, x: &[f64], product: &mut [f64]) {
        let (density, constants) = x.split_at(self.regions.len());
        let (at_points, totals) = product.split_at_mut(self.regions.len());
        self.layer.apply(self.shift, density, at_points);
        self.add_constants(at_points, |k| self.borders[k].column * constants[k]);
        for (k, integral) in self.integrals(density).into_iter().enumerate() {
            totals[k] = self.borders[k].row * integral;
        }
    }

    fn approximation(&self) -> Option<&dyn Operator> {
        let with = |layer| {
            let (regions, borders) = (self.regions.clone(), self.borders.clone());
            Box::new(Self { layer, regions, borders, cheap: OnceLock::new(), ..*self })
        };
        Some(&**self.cheap.get_or_init(|| self.operator.cheap().map(with)).as_ref()?)
    }

    /// From the formula of the kernel, with no fast sum but that of the diagonal.
    fn columns(&self) -> Vec<f64> {
        let (rule, delta) = (&self.operator.quadrature, self.operator.delta());
        let (x, n, len) = (rule.points(), rule.normals(), self.regions.len());
        let smoothing = Smoothing::on_surface(self.operator.settings.scheme.order, Power::Three);
        let ones = vec![1.0; len];
        let charge = charges(rule, &ones);
        let mut entries = vec![0.0; self.dimension().pow(2)];
        entries.par_chunks_mut(self.dimension()).enumerate().for_each(|(j, column)| {
            if j >= len {
                let own = |k: usize| if k == j - len { self.borders[k].column } else { 0.0 };
                return self.add_constants(column, own);
            }
            let scale = charge(j)[0] / (delta * delta);
            for i in 0..len {
                let d = (x[i] - x[j]) / delta;
                column[i] = scale * n[i].dot(&d) * smoothing.kernel(d.norm());
            }
            column[j] += self.layer.diagonal[j] + self.shift;
            if let Some(k) = self.regions[j].map(|k| k as usize) {
                column[len + k] = self.borders[k].row * rule.weights()[j];
            }
        });
        entries
    }

    /// Inverts the system with T* left out.
    fn approximate_inverse(&self, x: &mut [f64]) {
        let diagonal = self.shift - 0.5;
        let (at_points, constants) = x.split_at_mut(self.regions.len());
        for (k, integral) in self.integrals(at_points).into_iter().enumerate() {
            let Border { column, row, area } = self.borders[k];
            constants[k] = (integral - diagonal * constants[k] / row) / (column * area);
        }
        self.add_constants(at_points, |k| -self.borders[k].column * constants[k]);
        layerpot_krylov::vector::scale(at_points, diagonal.recip());
    }
}

fn sum_by_region(
    regions: &[Option<u32>],
    count: usize,
    term: impl Fn(usize) -> f64 + Sync,
) -> Vec<f64> {
    let sum_chunk = |(chunk, regions): (usize, &[Option<u32>])| {
        let mut sums = vec![0.0; count];
        for (i, region) in (chunk * CHUNK..).zip(regions) {
            if let Some(k) = region {
                sums[*k as usize] += term(i);
            }
        }
        sums
    };
    let chunks: Vec<Vec<f64>> = regions.par_chunks(CHUNK).enumerate().map(sum_chunk).collect();
    (0..count).map(|k| chunks.iter().map(|sums| sums[k]).sum()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Norms, Settings, Surface};

    #[test]
    fn the_approximate_inverse_and_the_dense_matrix_agree_with_the_product() {
        let sphere = Surface::sphere(1.0).unwrap();
        let operator = AdjointDoubleLayer::new(&sphere, 0.25, &Settings::default()).unwrap();
        let len = operator.quadrature.points().len();
        let regions = (0..len).map(|i| [Some(0), None, Some(1)][i % 3]).collect();
        let system = Bordered::new(&operator, 1.0, regions);
        let x: Vec<f64> = (0..len + 2).map(|i| (i as f64).sin()).collect();

        let (mut image, mut compact_part) = (vec![0.0; len + 2], vec![0.0; len]);
        system.apply(&x, &mut image);
        operator.layer.apply(0.5, &x[..len], &mut compact_part);
        layerpot_krylov::vector::add_scaled(&mut image[..len], -1.0, &compact_part);
        system.approximate_inverse(&mut image);
        assert!(Norms::of_difference(&image, x.iter().copied()).max < 1e-12);

        system.apply(&x, &mut image);
        for (column, x) in system.columns().chunks(len + 2).zip(x) {
            layerpot_krylov::vector::add_scaled(&mut image, -x, column);
        }
        assert!(Norms::of(&image).max < 1e-7);
    }
}
