//! Which body enters each cube of an octree.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::octree::{Content, Cube, Octree};
use crate::space::{Aabb, Forest, LevelSet, SurfacePoint, Vec3};

/// For each axis, the corners of a cube's lower face, as bits.
const LOWER_FACES: [u8; 3] = [0b0101_0101, 0b0011_0011, 0b0000_1111];
/// A piece counts as solid if it fills a cube of this share of the usual size.
const SOLID_SIDE: f64 = 0.25;
/// The cubes between two solid pieces are halved at most so many times, while there are at most so
/// many. Bodies that are still not apart then count as touching.
const MOST_ROUNDS: usize = 16;
const MOST_CONTESTED: usize = 4000;

#[derive(Clone, Debug)]
pub(super) struct BodyMap {
    tree: Octree,
    body_of: Vec<Option<u32>>,
}

/// The pairs of cubes that share a face on which φ may be negative.
fn links(tree: &Octree) -> Vec<[u32; 2]> {
    let cubes = tree.cubes();
    let negative_corners = |cube: &Cube| match cube.content {
        Content::Inside | Content::Unknown => u8::MAX,
        Content::Layer(corners) => corners,
        Content::Outside | Content::Halved(_) => 0,
    };
    let links = |(index, cube): (usize, &Cube)| {
        let sides = LOWER_FACES.map(|lower| [(lower, -1.0), (!lower, 1.0)]);
        let faces = (0..3).flat_map(move |axis| sides[axis].map(|face| (axis, face)));
        let (corners, side, centre) = (negative_corners(cube), cube.side(), cube.bounds.centre());
        faces.filter(move |(_, (face, _))| corners & face != 0).filter_map(
            move |(axis, (_, sign))| {
                // A smaller neighbour makes the link itself, from its own corners.
                let other = tree.locate(centre + Vec3::ith(axis, sign * side), index)?;
                let is_linked =
                    cubes[other].side() > 0.75 * side && cubes[other].content != Content::Outside;
                is_linked.then_some([index as u32, other as u32])
            },
        )
    };
    let entered = cubes.par_iter().enumerate().filter(|(_, cube)| negative_corners(cube) != 0);
    entered.flat_map_iter(links).collect()
}

/// The undecided cubes through which alone two solid pieces are joined. There may be a narrow gap in
/// them, such as that between two corners.
fn contested(cubes: &[Cube], links: &[[u32; 2]], usual: f64) -> Vec<usize> {
    let is_undecided = |index: &u32| cubes[*index as usize].content == Content::Unknown;
    let is_solid =
        |cube: &Cube| cube.content == Content::Inside && cube.side() > SOLID_SIDE * usual;
    let mut is_solid: Vec<bool> = cubes.iter().map(is_solid).collect();
    let (mut forest, mut between) = (Forest::new(cubes.len()), Vec::new());
    // Sure links come first, so that each undecided cube goes to the piece beside it.
    for undecided in 0..=2 {
        for link in
            links.iter().filter(|link| link.iter().filter(|k| is_undecided(k)).count() == undecided)
        {
            let [a, b] = link.map(|index| forest.root(index));
            let both = [a, b].map(|root| is_solid[root as usize]);
            if undecided > 0 && a != b && both == [true; 2] {
                between.extend(link.iter().filter(|k| is_undecided(k)).map(|&k| k as usize));
            } else {
                forest.join(a, b);
                is_solid[a.min(b) as usize] = both.contains(&true);
            }
        }
    }
    between.sort_unstable();
    between.dedup();
    between
}

impl BodyMap {
    /// Joins the cubes of the `tree` of a level set into bodies. Returns a box for each too. `usual` is
    /// the size that the tree was made with.
    pub fn new(mut tree: Octree, level_set: &dyn LevelSet, usual: f64) -> (Self, Vec<Aabb>) {
        let mut all = links(&tree);
        for _ in 0..MOST_ROUNDS {
            let between = contested(tree.cubes(), &all, usual);
            if !(1..=MOST_CONTESTED).contains(&between.len()) {
                break;
            }
            tree.halve(between, level_set, usual);
            all = links(&tree);
        }
        let cubes = tree.cubes();
        let mut forest = Forest::new(cubes.len());
        all.into_iter().for_each(|[a, b]| forest.join(a, b));

        // A body encloses a minimum of φ. Only a cube that is all inside can settle that point.
        let (labels, mut numbers) = (forest.labels(), BTreeMap::new());
        for (cube, label) in cubes.iter().zip(&labels) {
            if cube.content == Content::Inside {
                let next = numbers.len() as u32;
                numbers.entry(label).or_insert(next);
            }
        }
        let body_of: Vec<_> = labels.par_iter().map(|label| numbers.get(label).copied()).collect();
        let mut boxes = vec![Aabb::enclosing([]); numbers.len()];
        for (cube, body) in cubes.iter().zip(&body_of) {
            if let Some(bounds) = body.map(|number| &mut boxes[number as usize]) {
                // A layer can bulge into the next cube without reaching a corner of it.
                *bounds = bounds.joined(&cube.bounds.grown(cube.side() / 2.0));
            }
        }
        (Self { tree, body_of }, boxes)
    }

    /// Steps inwards, since the point's own cube may have no corner in the body.
    pub fn body_at(&self, SurfacePoint { mut point, normal }: SurfacePoint) -> Option<usize> {
        const MAX_STEPS: usize = 16;
        for _ in 0..MAX_STEPS {
            let index = self.tree.locate(point, 0)?;
            if let Some(number) = self.body_of[index] {
                return Some(number as usize);
            }
            point -= normal * self.tree.cubes()[index].side() / 8.0;
        }
        None
    }
}
