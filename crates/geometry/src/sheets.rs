//! The connected pieces of a surface, from its quadrature points.

use rayon::prelude::*;

use crate::forest::Forest;
use crate::{Quadrature, Vec3};

/// Neighbours on one family of grid lines are at most √3 cells apart.
const REACH: f64 = 1.8;

/// The sheet of each point, numbered from 0 with no gaps.
///
/// Nearby points are joined if their normals agree, which keeps the faces of a narrow gap apart.
/// A piece that is then not closed ends at a sharp rim, and is joined to whatever it touches.
pub(crate) fn sheets(rule: &Quadrature) -> Vec<u32> {
    let (points, normals, reach) = (rule.points(), rule.normals(), REACH * rule.h());
    let cell = |i: u32| points[i as usize].map(|x| (x / reach).floor() as i64).into();
    let mut sorted: Vec<([i64; 3], u32)> =
        (0..points.len() as u32).into_par_iter().map(|i| (cell(i), i)).collect();
    sorted.par_sort_unstable();

    let (mut forest, mut opposed) = (Forest::new(points.len()), Vec::new());
    // The columns of cells that come at or after a point's own, each with a cursor that only rises.
    let mut columns = [(0, 0), (0, 1), (1, -1), (1, 0), (1, 1)].map(|shift| (shift, 0));
    for (at, &([x, y, z], i)) in sorted.iter().enumerate() {
        for ((dx, dy), cursor) in &mut columns {
            let [low, high] = [-1, 1].map(|dz| [x + *dx, y + *dy, z + dz]);
            *cursor = (*cursor).max(at + 1);
            *cursor += sorted[*cursor..].iter().take_while(|(cell, _)| *cell < low).count();
            for &(_, j) in sorted[*cursor..].iter().take_while(|(cell, _)| *cell <= high) {
                if (points[i as usize] - points[j as usize]).norm_squared() > reach * reach {
                } else if normals[i as usize].dot(&normals[j as usize]) > 0.0 {
                    forest.join(i, j);
                } else {
                    opposed.push((i, j));
                }
            }
        }
    }

    let pieces = forest.labels();
    let mut sums =
        vec![(Vec3::zeros(), 0.0); pieces.iter().max().map_or(0, |last| *last as usize + 1)];
    for ((piece, normal), weight) in pieces.iter().zip(normals).zip(rule.weights()) {
        sums[*piece as usize].0 += *weight * normal;
        sums[*piece as usize].1 += weight;
    }
    // ∫ n dS is zero on a closed surface.
    let is_open = |i: u32| {
        let (flux, area) = sums[pieces[i as usize] as usize];
        flux.norm() >= 0.3 * area
    };
    opposed
        .into_iter()
        .filter(|&(i, j)| is_open(i) || is_open(j))
        .for_each(|(i, j)| forest.join(i, j));
    forest.labels()
}
