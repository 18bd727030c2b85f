//! The connected pieces of a surface, from its quadrature points.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use layerpot_base::{Collective, Ranks, Territories};
use rayon::prelude::*;

use super::census::Census;
use crate::quadrature::{Quadrature, QuadratureParts};
use crate::shapes::Part;
use crate::space::{Aabb, Forest, PointIndex, SurfacePoint, Vec3};

/// Neighbours on one family of grid lines are at most √3 cells apart.
const REACH: f64 = 1.8;
/// ∫ n dS is zero on a closed surface, and half the area on a hemisphere. A piece is open if it is
/// at least this share of the area.
const OPEN: f64 = 0.3;
/// The points of one task, and the tasks whose pairs are held at once, which bounds the memory.
const TASK: usize = 512;
const TASKS_IN_ROUND: usize = 64;

/// The component of each point, numbered from 0 with no gaps. The numbers are the same on all ranks.
///
/// Nearby points are joined if their normals agree, which keeps the faces of a narrow gap apart.
/// A piece that is then not closed ends at a sharp rim, and is joined to whatever it touches. So are
/// points that have a crease between them. But points are never joined if a `census` of the part has
/// them on different bodies. A mesh knows its components, however narrow its gaps are.
pub fn components(
    part: &Part,
    census: Option<&Census>,
    quadrature: &Quadrature,
    ranks: &Ranks,
) -> Vec<u32> {
    if let Part::Mesh(_) = part {
        return quadrature.known_components().to_vec();
    }
    let (own, reach) = (quadrature.points(), REACH * quadrature.h());
    let territories = Territories::new(own, ranks);
    let halo = territories.halo(own, reach, |i| quadrature.place(i));
    let (mut points, mut normals) = (Cow::from(own), Cow::from(quadrature.normals()));
    for SurfacePoint { point, normal } in halo {
        points.to_mut().push(point);
        normals.to_mut().push(normal);
    }
    // The faces of smooth bodies are opposed across a gap, and so stay apart by themselves.
    let census = census.filter(|census| part.rule().normal_jumps && census.bodies.len() > 1);
    let bodies = census.map_or(Vec::new(), |census| bodies_of(&points, &normals, census));
    let Pieces { of_point, contacts } = Pieces::new(part, &points, &normals, &bodies, reach);

    // ∫ n dS and the area of each piece. Those of all ranks are numbered one rank after another.
    let count = of_point.iter().max().map_or(0, |last| last + 1);
    let mut sums = vec![(Vec3::zeros(), 0.0); count as usize];
    for ((&piece, n), w) in of_point.iter().zip(quadrature.normals()).zip(quadrature.weights()) {
        sums[piece as usize].0 += *w * n;
        sums[piece as usize].1 += w;
    }
    let first: u32 = ranks.each(count)[..ranks.rank()].iter().sum();
    let theirs = territories.halo(own, reach, |i| first + of_point[i]).into_iter();
    let same: BTreeSet<_> = theirs.zip(of_point[own.len()..].iter().map(|k| first + k)).collect();
    let contacts =
        contacts.into_iter().map(|((a, b), is_creased)| (first + a, first + b, is_creased));

    let components = joined(&ranks.joined(sums), &ranks.joined(same), &ranks.joined(contacts));
    of_point[..own.len()].iter().map(|&piece| components[(first + piece) as usize]).collect()
}

/// The body of each point. One that the column rule has put off the surface takes its neighbour's.
fn bodies_of(points: &[Vec3], normals: &[Vec3], census: &Census) -> Vec<usize> {
    let body = |(&point, &normal)| Some((point, census.body_at(SurfacePoint { point, normal })?));
    let (known, bodies): (Vec<Vec3>, Vec<usize>) =
        points.par_iter().zip(normals).filter_map(body).unzip();
    let index = PointIndex::new(&known);
    points.par_iter().map(|point| index.nearest(*point).map_or(0, |k| bodies[k])).collect()
}

/// Nearby points whose normals agree.
struct Pieces {
    of_point: Vec<u32>,
    /// The pairs of pieces that touch, and whether they may have a crease between them.
    contacts: BTreeMap<(u32, u32), bool>,
}

impl Pieces {
    /// `bodies` has the body of each point, or is empty.
    fn new(part: &Part, points: &[Vec3], normals: &[Vec3], bodies: &[usize], reach: f64) -> Self {
        let is_apart = |&(i, j): &(u32, u32)| bodies.get(i as usize) != bodies.get(j as usize);
        let index = PointIndex::new(points);
        let (mut forest, mut opposed) = (Forest::new(points.len()), Vec::new());
        let pairs_from = |start: usize| later_neighbours(points, &index, start, reach);
        let starts: Vec<usize> = (0..points.len()).step_by(TASK).collect();
        for round in starts.chunks(TASKS_IN_ROUND) {
            let pairs: Vec<_> = round.par_iter().copied().map(pairs_from).collect();
            for (i, j) in pairs.into_iter().flatten().filter(|pair| !is_apart(pair)) {
                if normals[i as usize].dot(&normals[j as usize]) > 0.0 {
                    forest.join(i, j);
                } else {
                    opposed.push([i, j].map(|k| k as usize));
                }
            }
        }
        let may_crease = |pair: [usize; 2]| {
            let between = Aabb::enclosing(pair.map(|k| points[k])).grown(reach / 4.0);
            matches!(part, Part::Creased(surface) if surface.may_crease(&between))
        };
        let (of_point, mut contacts) = (forest.labels(), BTreeMap::new());
        for [i, j] in opposed.into_iter().filter(|&[i, j]| of_point[i] != of_point[j]) {
            let is_creased = contacts.entry((of_point[i], of_point[j])).or_insert(false);
            *is_creased = *is_creased || may_crease([i, j]);
        }
        Self { of_point, contacts }
    }
}

/// The component of each piece, from the `sums` of all, the pairs that are the `same` piece on two
/// ranks, and the `contacts`.
fn joined(sums: &[(Vec3, f64)], same: &[(u32, u32)], contacts: &[(u32, u32, bool)]) -> Vec<u32> {
    let mut forest = Forest::new(sums.len());
    same.iter().for_each(|&(a, b)| forest.join(a, b));
    let (wholes, mut totals) = (forest.labels(), vec![(Vec3::zeros(), 0.0); sums.len()]);
    for (&whole, (flux, area)) in wholes.iter().zip(sums) {
        totals[whole as usize].0 += flux;
        totals[whole as usize].1 += area;
    }
    let is_open = |piece: u32| {
        let (flux, area) = totals[wholes[piece as usize] as usize];
        flux.norm() >= OPEN * area
    };
    let joining = contacts.iter().filter(|&&(a, b, creased)| is_open(a) || is_open(b) || creased);
    joining.for_each(|&(a, b, _)| forest.join(a, b));
    forest.labels()
}

/// The pairs i < j of points within `reach` of each other, for the i of the task that begins at
/// `start`.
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
