//! A layer on fewer points, each of which stands for a group of a grid's own.

use std::sync::Arc;

use layerpot_kernels::BLOCK;
use layerpot_treecode::{Order, SumOptions};
use rayon::prelude::*;

use super::layer::Layer;
use crate::error::Error;
use crate::grid::{Grid, Tolerances};
use crate::settings::Settings;

/// The spacing of the merged points over h: a group has eight points, and a cell about 1.45.
const SPACING: f64 = 2.35;
/// δ over that spacing, and the tolerance and the opening angle of the sum. With order 3, they add
/// little to the error that merging makes; see docs/solvers.md.
const DELTA: f64 = 1.15;
const TOLERANCE: f64 = 3e-2;
const OPENING_ANGLE: f64 = 0.7;
/// The least cosine between the normals of a group's first point and of any other.
const FACING_ALIKE: f64 = 0.5;

pub(super) struct Coarse {
    layer: Layer,
    /// The group of each of the grid's points.
    groups: Vec<u32>,
}

impl Coarse {
    /// Merges the points that share a block of the `fine` layer's sum.
    pub fn new(fine: &Layer) -> Result<Self, Error> {
        let grid = &*fine.grid;
        let members: Vec<Group> =
            fine.clusters().flat_map_iter(|cluster| by_sheet(cluster, grid)).collect();
        let mut groups = vec![0; grid.len()];
        for (group, members) in (0..).zip(&members) {
            members.points().iter().for_each(|&i| groups[i as usize] = group);
        }

        let h = SPACING * grid.quadrature().h();
        let quadrature = grid.quadrature().merged(h, members.par_iter().map(Group::points));
        let regions = grid.regions().carried(members.iter().map(|group| group.points[0] as usize));
        let mut settings = Settings { sum: SumOptions::default(), ..grid.settings().clone() };
        (settings.sum.simd, settings.sum.opening_angle) =
            (grid.settings().sum.simd, Some(OPENING_ANGLE));
        settings.scheme.order = Order::Three;
        let tolerances = Tolerances { solver: TOLERANCE, sum: TOLERANCE };
        let merged =
            Grid::of_points(grid.surface(), quadrature, regions, DELTA * h, tolerances, &settings);
        let plan = merged.plan(settings.scheme.order)?;
        Ok(Self { layer: Layer::new(&Arc::new(merged), plan), groups })
    }

    pub fn layer(&self) -> &Layer {
        &self.layer
    }

    pub fn groups(&self) -> &[u32] {
        &self.groups
    }

    /// The weighted mean in each group, of `values` at the points of the `fine` grid.
    pub fn means(&self, fine: &Grid, values: &[f64]) -> Vec<f64> {
        let areas = self.layer.grid.quadrature().weights();
        let mut means = vec![0.0; areas.len()];
        for ((&group, weight), value) in
            self.groups.iter().zip(fine.quadrature().weights()).zip(values)
        {
            means[group as usize] += weight * value;
        }
        means.iter_mut().zip(areas).for_each(|(sum, area)| *sum /= area.max(f64::MIN_POSITIVE));
        means
    }

    pub fn bytes(&self) -> usize {
        self.layer.bytes() + size_of_val(&self.groups[..])
    }
}

/// The points that one point stands for.
struct Group {
    points: [u32; BLOCK],
    len: u8,
}

impl Group {
    fn points(&self) -> &[u32] {
        &self.points[..usize::from(self.len)]
    }
}

/// Splits a block of points into groups that lie between the same regions, and face alike.
fn by_sheet(block: &[u32], grid: &Grid) -> Vec<Group> {
    let (normals, (sheets, _)) = (grid.quadrature().normals(), grid.regions().tables());
    let mut groups: Vec<Group> = Vec::new();
    for &point in block {
        let is_alike = |group: &&mut Group| {
            let (i, first) = (point as usize, group.points[0] as usize);
            sheets.get(i) == sheets.get(first) && normals[i].dot(&normals[first]) >= FACING_ALIKE
        };
        match groups.iter_mut().find(is_alike) {
            Some(group) => {
                group.points[usize::from(group.len)] = point;
                group.len += 1;
            }
            None => groups.push(Group { points: [point; BLOCK], len: 1 }),
        }
    }
    groups
}
