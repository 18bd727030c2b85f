//! The sizes of a grid and of its surface, over all ranks.

use layerpot_geometry::{QuadratureParts, Vec3};
use layerpot_treecode::Order;

use crate::points::PointSet;

/// The grid, the smoothing, and the size of the whole surface by its quadrature. The area and the
/// volume of a mesh are exact.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Measures {
    /// The number of quadrature points.
    pub points: usize,
    /// The grid spacing.
    pub h: f64,
    /// The smoothing length, or 0 for order 0.
    pub delta: f64,
    /// The order of the smoothing.
    pub order: Order,
    /// The area of the surface.
    pub area: f64,
    /// The volume of the body.
    pub volume: f64,
    /// The centroid of the body. If it is all sheets, that of their area.
    pub centroid: Vec3,
}

impl Measures {
    pub(super) fn new(points: &PointSet) -> Self {
        let bodies = Solid::of_bodies(points);
        let (first, volume) = (bodies[0].centre, bodies.iter().map(|b| b.volume).sum::<f64>());
        let area: f64 = bodies.iter().map(|body| body.area).sum();
        let moment = |body: &Solid| match volume {
            0.0 => body.area * (body.centre - first) / area,
            _ => (body.moment + body.volume * (body.centre - first)) / volume,
        };
        let shortfall = points.ranks.sums(&points.quadrature.shortfall());
        Self {
            points: points.total,
            h: points.h(),
            delta: points.delta,
            order: points.order,
            area: area + shortfall[0],
            volume: volume + shortfall[1],
            centroid: first + bodies.iter().map(moment).sum::<Vec3>(),
        }
    }
}

/// The sums over the points of one body.
pub(crate) struct Solid {
    pub area: f64,
    pub volume: f64,
    /// The centroid of its surface, and the moment of its volume about that. A distant centre would
    /// multiply the error of the quadrature by the distance.
    centre: Vec3,
    moment: Vec3,
}

impl Solid {
    pub fn of_bodies(points: &PointSet) -> Vec<Self> {
        let by_body = |terms: &dyn Fn(usize, usize) -> (f64, Vec3)| {
            // Kahan's compensation keeps the sizes of a mesh exact, however many points it has.
            let mut sums = vec![[0.0; 4]; points.bodies().count()];
            let mut lost = sums.clone();
            for i in 0..points.len() {
                let body = points.body(i);
                let (scalar, vector) = terms(i, body);
                for (k, term) in [scalar, vector.x, vector.y, vector.z].into_iter().enumerate() {
                    let (before, term) = (sums[body][k], term + lost[body][k]);
                    sums[body][k] += term;
                    lost[body][k] = term - (sums[body][k] - before);
                }
            }
            let sums = points.ranks.sums(sums.as_flattened());
            sums.chunks(4).map(|sum| (sum[0], Vec3::from_row_slice(&sum[1..]))).collect::<Vec<_>>()
        };
        let (positions, weights) = (points.positions(), points.weights());
        let surfaces = by_body(&|i, _| (weights[i], weights[i] * positions[i]));
        let centre = |body: usize| surfaces[body].1 / surfaces[body].0.max(f64::MIN_POSITIVE);
        let solid = |(body, (volume, moment)): (usize, _)| Self {
            area: surfaces[body].0,
            volume,
            centre: centre(body),
            moment,
        };
        let closed = |i: usize| (!points.regions.component(i).is_sheet).then_some(i);
        by_body(&|i, body| points.quadrature.cones(centre(body), closed(i)))
            .into_iter()
            .enumerate()
            .map(solid)
            .collect()
    }
}
