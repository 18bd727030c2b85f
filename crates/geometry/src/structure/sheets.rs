//! The connected pieces of a surface, from its quadrature points.

use rayon::prelude::*;

use super::forest::Forest;
use crate::quadrature::Quadrature;
use crate::space::{PointIndex, Vec3};

/// Neighbours on one family of grid lines are at most √3 cells apart.
const REACH: f64 = 1.8;
/// ∫ n dS is zero on a closed surface, and half the area on a hemisphere. A piece is open if it is
/// at least this share of the area.
const OPEN: f64 = 0.3;
/// The points of one task, and the tasks whose pairs are held at once, which bounds the memory.
const TASK: usize = 512;
const TASKS_IN_ROUND: usize = 64;

/// The sheet of each point, numbered from 0 with no gaps.
///
/// Nearby points are joined if their normals agree, which keeps the faces of a narrow gap apart.
/// A piece that is then not closed ends at a sharp rim, and is joined to whatever it touches.
pub(super) fn sheets(quadrature: &Quadrature) -> Vec<u32> {
    let (points, normals, reach) =
        (quadrature.points(), quadrature.normals(), REACH * quadrature.h());
    let index = PointIndex::new(points);
    let (mut forest, mut opposed) = (Forest::new(points.len()), Vec::new());
    let later_neighbours = |start: usize| {
        let mut pairs = Vec::new();
        for (i, point) in points.iter().enumerate().skip(start).take(TASK) {
            index.for_each_within(*point, reach, |j| {
                pairs.extend((j > i).then_some((i as u32, j as u32)))
            });
        }
        pairs
    };
    let starts: Vec<usize> = (0..points.len()).step_by(TASK).collect();
    for round in starts.chunks(TASKS_IN_ROUND) {
        let pairs: Vec<_> = round.par_iter().copied().map(later_neighbours).collect();
        for (i, j) in pairs.into_iter().flatten() {
            if normals[i as usize].dot(&normals[j as usize]) > 0.0 {
                forest.join(i, j);
            } else {
                opposed.push((i, j));
            }
        }
    }

    let pieces = forest.labels();
    let mut sums =
        vec![(Vec3::zeros(), 0.0); pieces.iter().max().map_or(0, |last| *last as usize + 1)];
    for ((piece, normal), weight) in pieces.iter().zip(normals).zip(quadrature.weights()) {
        sums[*piece as usize].0 += *weight * normal;
        sums[*piece as usize].1 += weight;
    }
    let is_open = |i: u32| {
        let (flux, area) = sums[pieces[i as usize] as usize];
        flux.norm() >= OPEN * area
    };
    opposed
        .into_iter()
        .filter(|&(i, j)| is_open(i) || is_open(j))
        .for_each(|(i, j)| forest.join(i, j));
    forest.labels()
}
