//! One rank's share of a surface: the points in a box.
//!
//! Every rank cuts the same coarse quadrature into boxes, by repeated halving as the tree does.
//! Each then finds the fine points of its own box alone.

use layerpot_geometry::{Aabb, Partition, PointIndex, Quadrature, Regions, Vec3};
use layerpot_treecode::Ranks;
use rayon::prelude::*;

use crate::error::Error;
use crate::surface::Surface;

/// With fewer points than this, a rank would cost more than it saved, and is left idle.
const LEAST_SHARE: f64 = 1000.0;
/// The coarse quadrature has this many points for each rank, which balances their shares to about
/// 1%. It never has more than the second number in all, since every rank holds the whole of it.
const COARSE_POINTS_PER_RANK: f64 = 1e4;
const MOST_COARSE_POINTS: f64 = 1e6;
/// The work at a point is this plus the 1-norm of its normal. The norm is the density of points
/// there, which the near field's cost follows. It is 1.5 on average, and the far field costs as much.
const FAR_FIELD_WORK: f64 = 1.5;
/// The length of a border is judged by the coarse points within this many cells of it.
const BORDER_CELLS: f64 = 4.0;

/// The quadrature points of this rank, and their regions.
pub(super) fn find(
    surface: &Surface,
    h: f64,
    partition: Partition,
    ranks: &Ranks,
) -> Result<(Quadrature, Regions), Error> {
    let survey = surface.survey()?;
    let wanted = (COARSE_POINTS_PER_RANK * ranks.size() as f64).min(MOST_COARSE_POINTS);
    let first = survey.spacing_for(wanted).min(survey.coarsest_spacing()).max(h);
    let (mut coarse, mut regions) = surface.quadrature(first, partition)?;
    // The regions come from the coarse grid too, so it must resolve what divides them.
    while !surface.is_connected()
        && coarse.h() > h
        && surface.features_on(&coarse)?.least.is_some_and(|least| least.size < coarse.h())
    {
        let finer = (coarse.h() / 2.0).max(h);
        if survey.points(finer) > MOST_COARSE_POINTS {
            return Err(Error::NotDistributed(
                "finding the regions of a surface with such fine detail",
            ));
        }
        (coarse, regions) = surface.quadrature(finer, partition)?;
    }

    let busy = ((survey.points(h) / LEAST_SHARE) as usize).clamp(1, ranks.size());
    let quadrature =
        surface.quadrature_within(h, partition, window(&coarse, ranks.rank(), busy))?;
    if surface.is_connected() {
        return Ok((quadrature, Regions::connected()));
    }
    let index = PointIndex::new(coarse.points());
    let nearby = |x: &Vec3| {
        index.nearest(*x).filter(|&i| (coarse.points()[i] - x).norm() < 2.0 * coarse.h())
    };
    let nearest: Option<Vec<usize>> = quadrature.points().par_iter().map(nearby).collect();
    let nearest =
        nearest.ok_or(Error::NotDistributed("a body that is so much smaller than the others"))?;
    Ok((quadrature, regions.carried(nearest)))
}

/// The box of one rank. The first `busy` ranks get boxes with equal work, and the rest empty ones.
fn window(coarse: &Quadrature, rank: usize, busy: usize) -> Aabb {
    if rank >= busy {
        return Aabb::enclosing([]);
    }
    let work = |normal: &Vec3| FAR_FIELD_WORK + normal.abs().sum();
    let mut items: Vec<(Vec3, f64)> =
        coarse.points().iter().copied().zip(coarse.normals().iter().map(work)).collect();
    let (mut window, mut sharers) =
        (Aabb::around(Vec3::zeros(), Vec3::repeat(f64::INFINITY)), 0..busy);
    while sharers.len() > 1 {
        let middle = sharers.start + sharers.len() / 2;
        let share = (middle - sharers.start) as f64 / sharers.len() as f64;
        // The shortest border has the fewest points beside it.
        let border = |axis: &usize| {
            let cut = divide(&mut items, *axis, share).1;
            items
                .iter()
                .filter(|item| (item.0[*axis] - cut).abs() < BORDER_CELLS * coarse.h())
                .count()
        };
        let axis = (0..3).min_by_key(border).unwrap_or(0);
        let (at, cut) = divide(&mut items, axis, share);
        if rank < middle {
            (window.max[axis], sharers.end) = (cut, middle);
            items.truncate(at);
        } else {
            (window.min[axis], sharers.start) = (cut, middle);
            items.drain(..at);
        }
    }
    window
}

/// Sorts points along an axis, and returns the index and the coordinate before which they have this
/// share of the work.
fn divide(items: &mut [(Vec3, f64)], axis: usize, share: f64) -> (usize, f64) {
    items.sort_by(|a, b| a.0[axis].total_cmp(&b.0[axis]));
    let wanted = share * items.iter().map(|item| item.1).sum::<f64>();
    let totals =
        items.iter().scan(0.0, |total, item| Some(std::mem::replace(total, *total + item.1)));
    let at =
        totals.take_while(|before| *before < wanted).count().min(items.len().saturating_sub(1));
    (at, items.get(at).map_or(0.0, |item| item.0[axis]))
}

/// The points of other ranks that are within `reach` of this one's box, each with its `values`.
pub(crate) fn halo<const N: usize>(
    points: &[Vec3],
    values: impl Fn(usize) -> [f64; N],
    reach: f64,
    ranks: &Ranks,
) -> (Vec<Vec3>, Vec<[f64; N]>) {
    let message = |(rank, bounds): (usize, Aabb)| {
        let (bounds, others) =
            (bounds.grown(reach), if rank == ranks.rank() { &[] } else { points });
        let near = others.iter().enumerate().filter(|(_, point)| bounds.contains(**point));
        near.flat_map(|(i, point)| [point.x, point.y, point.z].into_iter().chain(values(i)))
            .collect()
    };
    let rows = ranks
        .exchange(boxes(points, ranks).into_iter().enumerate().map(message).collect())
        .concat();
    rows.chunks(3 + N)
        .map(|row| (Vec3::from_row_slice(&row[..3]), std::array::from_fn(|i| row[3 + i])))
        .unzip()
}

/// The least box around each rank's points.
fn boxes(points: &[Vec3], ranks: &Ranks) -> Vec<Aabb> {
    let Aabb { min, max } = Aabb::enclosing(points.iter().copied());
    let from = |corners: Vec<f64>| Aabb {
        min: Vec3::from_row_slice(&corners[..3]),
        max: Vec3::from_row_slice(&corners[3..]),
    };
    ranks.gather(&[min.as_slice(), max.as_slice()].concat()).into_iter().map(from).collect()
}
