//! The connected pieces of a surface, from its quadrature points.

use rayon::prelude::*;

use crate::quadrature::Quadrature;
use crate::shapes::Part;
use crate::space::{Aabb, Forest, PointIndex, Vec3};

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
/// A piece that is then not closed ends at a sharp rim, and is joined to whatever it touches. So are
/// points that have a crease between them. A mesh knows its sheets, however narrow its gaps are.
pub fn sheets(part: &Part, quadrature: &Quadrature) -> Vec<u32> {
    if let Part::Mesh(_) = part {
        return quadrature.known_sheets().to_vec();
    }
    let (points, normals, reach) =
        (quadrature.points(), quadrature.normals(), REACH * quadrature.h());
    let index = PointIndex::new(points);
    let (mut forest, mut opposed) = (Forest::new(points.len()), Vec::new());
    let pairs_from = |start: usize| later_neighbours(points, &index, start, reach);
    let starts: Vec<usize> = (0..points.len()).step_by(TASK).collect();
    for round in starts.chunks(TASKS_IN_ROUND) {
        let pairs: Vec<_> = round.par_iter().copied().map(pairs_from).collect();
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
    let is_creased = |i: u32, j: u32| {
        let between = Aabb::enclosing([i, j].map(|k| points[k as usize])).grown(reach / 4.0);
        matches!(part, Part::Creased(surface) if surface.may_crease(&between))
    };
    opposed
        .into_iter()
        .filter(|&(i, j)| is_open(i) || is_open(j) || is_creased(i, j))
        .for_each(|(i, j)| forest.join(i, j));
    forest.labels()
}

/// The pairs i < j of points within `reach` of each other, for the i of the task that begins at `start`.
fn later_neighbours(
    points: &[Vec3],
    index: &PointIndex,
    start: usize,
    reach: f64,
) -> Vec<(u32, u32)> {
    let (mut pairs, mut found, mut is_done) = (Vec::new(), Vec::new(), [false; TASK]);
    for (first, centre) in points.iter().enumerate().skip(start).take(TASK) {
        if is_done[first - start] {
            continue;
        }
        // A search costs far more than a distance. So one that reaches twice as far serves all the
        // points that are within reach of its centre.
        found.clear();
        index.for_each_within(*centre, 2.0 * reach, |j| {
            found.extend((j >= first).then(|| (j, points[j])))
        });
        let is_near = |a: &Vec3, b: &Vec3| (a - b).norm_squared() <= reach * reach;
        for (i, point) in
            found.iter().filter(|(i, point)| *i < start + TASK && is_near(point, centre))
        {
            if !std::mem::replace(&mut is_done[i - start], true) {
                // Every candidate is written, and only a neighbour is kept: a branch could not be
                // predicted here.
                let mut kept = pairs.len();
                pairs.resize(kept + found.len(), (0, 0));
                for (j, other) in &found {
                    pairs[kept] = (*i as u32, *j as u32);
                    kept += usize::from(is_near(point, other) & (j > i));
                }
                pairs.truncate(kept);
            }
        }
    }
    pairs
}
