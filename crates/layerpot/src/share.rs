//! One rank's share of a surface: the points in a box.
//!
//! Every rank cuts the same coarse quadrature into boxes, by repeated halving as the tree does.
//! Each then finds the fine points of its own box alone.

use layerpot_geometry::{Features, Regions};
use layerpot_treecode::Neighbours;
use rayon::prelude::*;

use crate::{Aabb, Error, Quadrature, Ranks, Settings, Surface, Vec3};

/// With fewer points than this, a rank would cost more than it saved, and is left idle.
const LEAST_SHARE: f64 = 1000.0;
/// Coarse points for each rank, which balance the shares to about 1%; and the most in all.
const COARSE_POINTS: [f64; 2] = [1e4, 1e6];

/// The quadrature points of this rank, and their regions.
pub(crate) fn find(
    surface: &Surface,
    h: f64,
    settings: &Settings,
) -> Result<(Quadrature, Regions), Error> {
    let (ranks, survey) = (&settings.ranks, surface.survey()?);
    let partition = settings.scheme.partition(surface, h)?;
    let wanted = (COARSE_POINTS[0] * ranks.size() as f64).min(COARSE_POINTS[1]);
    let mut coarse = surface.quadrature(
        survey.spacing_for(wanted).min(survey.coarsest_spacing).max(h),
        partition,
        None,
    )?;
    // The regions come from the coarse grid too, so it must resolve what divides them.
    while !surface.is_connected()
        && coarse.h() > h
        && Features::new(surface.level_set(), &coarse)
            .least
            .is_some_and(|least| least.size < coarse.h())
    {
        let finer = (coarse.h() / 2.0).max(h);
        if survey.points(finer) > COARSE_POINTS[1] {
            return Err(Error::NotDistributed(
                "finding the regions of a surface with such fine detail",
            ));
        }
        coarse = surface.quadrature(finer, partition, None)?;
    }

    let busy = ((survey.points(h) / LEAST_SHARE) as usize).clamp(1, ranks.size());
    let rule = surface.quadrature(h, partition, Some(window(&coarse, ranks.rank(), busy)))?;
    if surface.is_connected() {
        return Ok((rule, Regions::connected()));
    }
    let neighbours = Neighbours::new(coarse.points(), coarse.h(), 0.1, settings.sum.simd);
    let nearest: Option<Vec<usize>> =
        rule.points().par_iter().map(|x| neighbours.nearest(*x, 2.0 * coarse.h())).collect();
    let nearest =
        nearest.ok_or(Error::NotDistributed("a body that is so much smaller than the others"))?;
    Ok((rule, surface.regions(&coarse)?.carried(nearest)))
}

/// The box of one of `busy` ranks, such that all have the same work. Any later rank's is empty.
fn window(coarse: &Quadrature, rank: usize, busy: usize) -> Aabb {
    if rank >= busy {
        return Aabb::enclosing([]);
    }
    // About half of a point's work is its near field, which goes as the density of points, |n|₁.
    let work = |normal: &Vec3| 1.5 + normal.abs().sum();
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
            items.iter().filter(|item| (item.0[*axis] - cut).abs() < 4.0 * coarse.h()).count()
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
pub(crate) fn boxes(points: &[Vec3], ranks: &Ranks) -> Vec<Aabb> {
    let Aabb { min, max } = Aabb::enclosing(points.iter().copied());
    let from = |corners: Vec<f64>| Aabb {
        min: Vec3::from_row_slice(&corners[..3]),
        max: Vec3::from_row_slice(&corners[3..]),
    };
    ranks.gather(&[min.as_slice(), max.as_slice()].concat()).into_iter().map(from).collect()
}
