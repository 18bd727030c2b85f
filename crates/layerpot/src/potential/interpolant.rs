//! A function on the surface, between the quadrature points.

use std::convert::Infallible;

use layerpot_geometry::Vec3;
use layerpot_kernels::{Bell, Order};
use layerpot_treecode::{Neighbours, Strengths};
use rayon::prelude::*;

use super::layer::SingleLayer;
use super::near::Crowded;
use super::vicinity::{Source, Vicinity};

/// The weights add up to 1 on a resolved surface. Where the grid does not resolve it they may all but
/// cancel, and below this sum the nearest point is used instead.
const LEAST_WEIGHT: f64 = 0.5;

/// A weighted mean of the values at nearby points, with a bell whose moments cancel.
pub(super) struct Interpolant {
    values: Vec<f64>,
    bell: Bell,
    /// w·value and w, over the integral πδ² of the bell on a plane.
    strengths: Strengths<2>,
}

impl Interpolant {
    pub fn new(vicinity: &Vicinity) -> Self {
        let disc = std::f64::consts::PI * vicinity.points.delta.powi(2);
        let strengths = vicinity.neighbours.arrange(|j| {
            let Source { weight, value, .. } = vicinity.source(j);
            [value, 1.0].map(|value| weight / disc * value)
        });
        let values = (0..vicinity.len()).map(|j| vicinity.source(j).value).collect();
        Self { values, bell: Bell::interpolating(vicinity.points.order), strengths }
    }

    /// Its value at a point, with the `neighbours` of its vicinity.
    pub fn at(&self, point: Vec3, neighbours: &Neighbours) -> f64 {
        match neighbours.blur(point, self.bell, &self.strengths) {
            [sum, weight] if weight > LEAST_WEIGHT => sum / weight,
            _ => neighbours.nearest(point, f64::INFINITY).map_or(0.0, |i| self.values[i]),
        }
    }
}

/// The same at a `crowded` point, from its own side alone. A narrow face gets a plain mean.
pub(super) fn on_own_side(crowded: &Crowded, order: Order, values: &[f64]) -> Option<f64> {
    let mean = |(order, least): (Order, f64)| {
        let [sum, weight] = crowded.blur(Bell::interpolating(order), values);
        (weight > least).then(|| sum / weight)
    };
    [(order, LEAST_WEIGHT), (Order::Zero, 0.0)].into_iter().find_map(mean)
}

/// The function that carries `values` at the points of a layer to any other points of its surface. It
/// borrows nothing. All ranks must call it together.
pub(crate) fn carrier(layer: &SingleLayer, values: &[f64]) -> impl Fn(&[Vec3]) -> Vec<f64> + use<> {
    // A point of the surface may be a little way from the nearest territory.
    let vicinity = Vicinity::new(layer, values, 1.5);
    let interpolant = Interpolant::new(&vicinity);
    let Vicinity { territories, neighbours, .. } = vicinity;
    move |points| {
        let at = |x: &Vec3| interpolant.at(*x, &neighbours);
        let Ok::<_, Infallible>(values) =
            territories.at_owners(points, |own| Ok(own.par_iter().map(at).collect()));
        values
    }
}
