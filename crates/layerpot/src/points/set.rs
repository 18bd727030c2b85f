//! A plain set of points: where they are, what they weigh, and how kernels are smoothed on them.

use layerpot_base::{Collective, Ranks, Territories, Vec3};
use layerpot_geometry::{Quadrature, QuadratureParts, Regions, SurfacePoint};
use layerpot_treecode::Order;

use super::norms::Norms;
use crate::diagnostics::Error;

/// The points of a grid, or those of its coarse version. They know no surface and no settings.
#[derive(Debug)]
pub(crate) struct PointSet {
    pub quadrature: Quadrature,
    pub regions: Regions,
    /// The order of the smoothing, and its length.
    pub order: Order,
    pub delta: f64,
    pub ranks: Ranks,
    /// The count of points on all ranks.
    pub total: usize,
}

impl PointSet {
    pub fn new(
        quadrature: Quadrature,
        regions: Regions,
        (order, delta): (Order, f64),
        ranks: &Ranks,
    ) -> Self {
        let total = ranks.total(quadrature.points().len());
        Self { quadrature, regions, order, delta, ranks: ranks.clone(), total }
    }

    /// The count of points on this rank.
    pub fn len(&self) -> usize {
        self.weights().len()
    }

    pub fn h(&self) -> f64 {
        self.quadrature.h()
    }

    pub fn positions(&self) -> &[Vec3] {
        self.quadrature.points()
    }

    pub fn normals(&self) -> &[Vec3] {
        self.quadrature.normals()
    }

    pub fn weights(&self) -> &[f64] {
        self.quadrature.weights()
    }

    pub fn place(&self, i: usize) -> SurfacePoint {
        self.quadrature.place(i)
    }

    /// The body that point `i` is on.
    pub fn body(&self, i: usize) -> usize {
        self.regions.component(i).body as usize
    }

    /// Where each rank's points are.
    pub fn territories(&self) -> Territories {
        Territories::new(self.positions(), &self.ranks)
    }

    /// The integral of `value`(i) over the whole surface.
    pub fn integral(&self, value: impl Fn(usize) -> f64) -> f64 {
        self.ranks.sum(self.quadrature.integrate((0..self.len()).map(value)))
    }

    /// The greatest magnitude among some values.
    pub fn largest(&self, values: impl IntoIterator<Item = f64>) -> f64 {
        self.ranks.max(values.into_iter().map(f64::abs).fold(0.0, f64::max))
    }

    pub fn norms(&self, values: &[f64]) -> Norms {
        Norms::across(&self.ranks, values)
    }

    /// The norms of `values` − `reference`.
    pub fn errors(&self, values: &[f64], reference: impl IntoIterator<Item = f64>) -> Norms {
        self.norms(&values.iter().zip(reference).map(|(a, b)| a - b).collect::<Vec<_>>())
    }

    /// Checks that there is one finite value for each point.
    pub fn check(&self, values: &[f64]) -> Result<(), Error> {
        self.ranks.agreed(check_values(self.positions(), values))
    }
}

/// Checks that there is one finite value for each of some `points`.
pub(crate) fn check_values(points: &[Vec3], values: &[f64]) -> Result<(), Error> {
    check_length(points.len(), values)?;
    match values.iter().position(|value| !value.is_finite()) {
        Some(index) => Err(Error::NotFinite { point: points[index], value: values[index] }),
        None => Ok(()),
    }
}

pub(crate) fn check_length(expected: usize, values: &[f64]) -> Result<(), Error> {
    let found = values.len();
    if expected == found { Ok(()) } else { Err(Error::Length { expected, found }) }
}
