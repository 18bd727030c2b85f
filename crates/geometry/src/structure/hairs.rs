//! What a grid leaves out of a hair that is far thinner than its cells.
//!
//! Lines that meet a hair only here and there break it into *shreds*, and each would count as a body of
//! its own. Where it stays whole, its two sides cancel in the smoothed kernel, and the linear system is
//! nearly singular. So a grid goes without both, as it would if it had missed the hair altogether. The
//! hair is still a feature that the grid does not resolve.

use std::collections::BTreeMap;

use layerpot_base::{Collective, Ranks, Territories};
use rayon::prelude::*;

use super::nesting::{ComponentShape, count_components, parents};
use crate::quadrature::Quadrature;
use crate::shapes::Part;
use crate::space::{PointIndex, SurfacePoint};

/// Grid lines may miss a wire that is less than this many cells around, which is about one across.
const GIRTH: f64 = 3.0;
/// A point is on a hair if the surface within so many cells of it has less area than a wire of half a
/// cell's girth has there, which is that many cells. A plane has 7, and the corner of a thin fin 3.5.
const NEARBY: f64 = 1.5;
/// That must hold out to this many cells at some point, or the tip of a slender cone would be lost.
const FAR: f64 = 6.0;
/// The column rule shares a hair among several points in each cell, so none has this many cells of area.
const HEAVY: f64 = 0.2;

/// Removes hairs from the points of a part, and from the [component](super::components) of each point.
/// `body_at` tells the true bodies apart, and none of them is lost.
pub fn drop_hairs(
    part: &Part,
    quadrature: &mut Quadrature,
    component_of: &mut Vec<u32>,
    body_at: impl Fn(SurfacePoint) -> usize,
    ranks: &Ranks,
) {
    if matches!(part, Part::Mesh(_)) {
        return;
    }
    let count = count_components(component_of, ranks);
    let is_shred = shreds(quadrature, component_of, count, body_at, ranks);
    let is_on_hair =
        if part.rule().normal_jumps { on_hairs(quadrature, ranks) } else { Vec::new() };
    if !ranks.any(is_shred.contains(&true) || is_on_hair.contains(&true)) {
        return;
    }
    let (is_on_hair, mut solid) = (|i: usize| is_on_hair.get(i) == Some(&true), vec![0.0; count]);
    (0..component_of.len())
        .filter(|&i| !is_on_hair(i))
        .for_each(|i| solid[component_of[i] as usize] = 1.0);
    let solid = ranks.sums(&solid);
    let is_kept = |i: usize| {
        let component = component_of[i] as usize;
        !is_shred[component] && (!is_on_hair(i) || solid[component] == 0.0)
    };

    let mut unused = 0..;
    let numbers: Vec<Option<u32>> =
        is_shred.iter().map(|&is_shred| if is_shred { None } else { unused.next() }).collect();
    quadrature.retain(is_kept);
    let kept = (0..component_of.len()).filter(|&i| is_kept(i));
    *component_of = kept.filter_map(|i| numbers[component_of[i] as usize]).collect();
}

/// Whether each of so many components is slender, and not the largest of its body.
fn shreds(
    quadrature: &Quadrature,
    component_of: &[u32],
    count: usize,
    body_at: impl Fn(SurfacePoint) -> usize,
    ranks: &Ranks,
) -> Vec<bool> {
    let mut is_shred = vec![false; count];
    if count <= 1 {
        return is_shred;
    }
    let (all, h) = (ComponentShape::all(quadrature, component_of, count, ranks), quadrature.h());
    let is_slender = |component: &ComponentShape| {
        component.area < GIRTH * h * (component.bounds.size().norm() + h)
    };
    if !all.iter().any(is_slender) {
        return is_shred;
    }
    let (parents, mut largest) = (parents(&all, quadrature, ranks), BTreeMap::new());
    let mut outer: Vec<usize> =
        (0..count).filter(|&k| all[k].is_outer() || parents[k].is_none()).collect();
    outer.sort_by(|&a, &b| all[b].area.total_cmp(&all[a].area));
    for k in outer {
        is_shred[k] =
            *largest.entry(body_at(all[k].place)).or_insert(k) != k && is_slender(&all[k]);
    }
    is_shred
}

/// Whether each point of a column rule is on a hair. It is empty if none is.
fn on_hairs(quadrature: &Quadrature, ranks: &Ranks) -> Vec<bool> {
    let (own, h) = (quadrature.points(), quadrature.h());
    let (mut points, mut weights) = (own.to_vec(), quadrature.weights().to_vec());
    let territories = Territories::new(own, ranks);
    for (point, weight) in territories.halo(own, FAR * h, |i| (own[i], weights[i])) {
        points.push(point);
        weights.push(weight);
    }
    let index = PointIndex::new(&points);
    let is_alone = |i: usize, cells: f64| {
        let mut area = 0.0;
        index.for_each_within(own[i], cells * h, |j| area += weights[j]);
        area < cells * h * h
    };
    let is_on_hair = |i: usize| weights[i] < HEAVY * h * h && is_alone(i, NEARBY);
    let found: Vec<bool> = (0..own.len()).into_par_iter().map(is_on_hair).collect();
    let is_long = ranks.any((0..own.len()).any(|i| found[i] && is_alone(i, FAR)));
    if is_long { found } else { Vec::new() }
}
