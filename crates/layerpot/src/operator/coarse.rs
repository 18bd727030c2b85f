//! A layer on fewer points, each of which stands for a group of a grid's own.

use layerpot_geometry::{Vec3, quadrature_of};
use layerpot_kernels::BLOCK;
use layerpot_treecode::Order;
use rayon::prelude::*;

use crate::diagnostics::Error;
use crate::points::PointSet;
use crate::potential::{PlannedLayer, SingleLayer};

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
    pub layer: PlannedLayer,
    /// The group of each of the fine points.
    pub groups: Vec<u32>,
}

impl Coarse {
    /// Merges the points that share a block of the `fine` layer's sum.
    pub fn new(fine: &PlannedLayer) -> Result<Self, Error> {
        let points = &*fine.points;
        let members: Vec<Group> =
            fine.blocks().flat_map_iter(|block| by_component(block, points)).collect();
        let mut groups = vec![0; points.len()];
        for (group, members) in (0..).zip(&members) {
            members.points().iter().for_each(|&i| groups[i as usize] = group);
        }

        let h = SPACING * points.h();
        let quadrature =
            quadrature_of(h, members.par_iter().map(|own| own.merged(points)).unzip(), [0.0; 2]);
        let regions = points.regions.carried(members.iter().map(|group| group.points[0] as usize));
        let merged = PointSet::new(quadrature, regions, (Order::Three, DELTA * h), &points.ranks);
        let mut summation = fine.summation.loosened(TOLERANCE);
        summation.options.opening_angle = Some(OPENING_ANGLE);
        Ok(Self { layer: SingleLayer::new(merged, summation).planned()?, groups })
    }

    /// The weighted mean in each group, of `values` at the `fine` points.
    pub fn means(&self, fine: &PointSet, values: &[f64]) -> Vec<f64> {
        let areas = self.layer.points.weights();
        let mut means = vec![0.0; areas.len()];
        for ((&group, weight), value) in self.groups.iter().zip(fine.weights()).zip(values) {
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

    /// Their mean position and normal, and their area.
    fn merged(&self, fine: &PointSet) -> (Vec3, (Vec3, f64)) {
        let members = || self.points().iter().map(|&i| i as usize);
        let area: f64 = members().map(|i| fine.weights()[i]).sum();
        let mean = |values: &[Vec3]| -> Vec3 {
            let first = values[self.points[0] as usize];
            let share = |i: usize| fine.weights()[i] / area.max(f64::MIN_POSITIVE);
            first + members().map(|i| share(i) * (values[i] - first)).sum::<Vec3>()
        };
        (mean(fine.positions()), (mean(fine.normals()).normalize(), area))
    }
}

/// Splits a block of points into groups that lie between the same regions, and face alike.
fn by_component(block: &[u32], points: &PointSet) -> Vec<Group> {
    let (normals, components) = (points.normals(), points.regions.numbers());
    let mut groups: Vec<Group> = Vec::new();
    for &point in block {
        let is_alike = |group: &&mut Group| {
            let (i, first) = (point as usize, group.points[0] as usize);
            components.get(i) == components.get(first)
                && normals[i].dot(&normals[first]) >= FACING_ALIKE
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
