//! The points around this rank's territory: its own, and then a halo of those of other ranks.

use layerpot_geometry::{Foot, Territories, Vec3};
use layerpot_treecode::Neighbours;

use crate::grid::Grid;

/// One point, with a value there.
pub(super) struct Source {
    pub foot: Foot,
    pub weight: f64,
    pub value: f64,
}

/// What the nearest point of the surface says of a target.
pub(super) struct Nearest {
    /// The body that it is on, and any cavity that it faces.
    pub regions: (u32, Option<u32>),
    pub is_behind: bool,
}

pub(super) struct Vicinity<'a> {
    pub grid: &'a Grid,
    values: &'a [f64],
    pub territories: Territories,
    pub neighbours: Neighbours,
    /// The normal, the weight, the value and the sheet of each point of the halo.
    halo: Vec<(Vec3, [f64; 6])>,
}

impl<'a> Vicinity<'a> {
    /// With `values` at the points, and a halo that is so many times as wide as a bell reaches.
    pub fn new(grid: &'a Grid, values: &'a [f64], reaches: f64) -> Self {
        let (quadrature, territories) = (grid.quadrature(), grid.territories());
        let (delta, tolerance) = (grid.measures().delta, grid.sum_tolerance());
        let row = |j: usize| {
            let (n, sheet) = (quadrature.normals()[j], grid.regions().sheet(j) as f64);
            [n.x, n.y, n.z, quadrature.weights()[j], values[j], sheet]
        };
        let halo = territories.halo(
            quadrature.points(),
            reaches * Neighbours::reach(tolerance) * delta,
            row,
        );
        let mut points = std::borrow::Cow::from(quadrature.points());
        halo.iter().for_each(|(point, _)| points.to_mut().push(*point));
        let neighbours = Neighbours::new(&points, delta, tolerance, grid.settings().sum.simd);
        Self { grid, values, territories, neighbours, halo }
    }

    pub fn len(&self) -> usize {
        self.grid.len() + self.halo.len()
    }

    /// Point j of the neighbours.
    pub fn source(&self, j: usize) -> Source {
        let quadrature = self.grid.quadrature();
        match j.checked_sub(self.grid.len()).map(|k| self.halo[k]) {
            Some((point, [x, y, z, weight, value, _])) => {
                Source { foot: Foot { point, normal: Vec3::new(x, y, z) }, weight, value }
            }
            None => Source {
                foot: quadrature.foot(j),
                weight: quadrature.weights()[j],
                value: self.values[j],
            },
        }
    }

    /// For each target, the nearest point on any rank. All ranks must call it together.
    pub fn nearest(&self, targets: &[Vec3]) -> Vec<Nearest> {
        let find = |target: Vec3, limit: f64| {
            let j = self.neighbours.nearest(target, limit)?;
            let (foot, in_halo) = (self.source(j).foot, j.checked_sub(self.grid.len()));
            let sheet =
                in_halo.map_or_else(|| self.grid.regions().sheet(j) as f64, |k| self.halo[k].1[5]);
            Some([(target - foot.point).norm(), sheet, (target - foot.point).dot(&foot.normal)])
        };
        let beside = self.grid.regions().tables().1;
        let nearest = |[_, sheet, height]: [f64; 3]| Nearest {
            regions: beside.get(sheet as usize).copied().unwrap_or((0, None)),
            is_behind: height < 0.0,
        };
        self.territories.nearest(targets, find).into_iter().map(nearest).collect()
    }
}
