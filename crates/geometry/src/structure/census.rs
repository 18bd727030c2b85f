//! The connected bodies of a level set, found with no regard to any grid.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::body::{Body, in_order};
use super::features::Feature;
use super::forest::Forest;
use super::octree::{Content, Cube, Octree};
use crate::quadrature::Quadrature;
use crate::space::{Aabb, Foot, GeometryError, LevelSet, Vec3};

/// Points that measure one of several bodies. They place its centroid to about 1e-4 of its size.
const MEASURING_POINTS: usize = 1500;
/// The most places at which fine features are measured.
const PROBED_CUBES: usize = 2000;
/// For each axis, the corners of a cube's lower face, as bits.
const LOWER_FACES: [u8; 3] = [0b0101_0101, 0b0011_0011, 0b0000_1111];

/// The bodies of a level set, and the features that a coarse grid would pass over.
#[derive(Clone, Debug)]
pub struct Census {
    bodies: Vec<Body>,
    features: Vec<Feature>,
    is_complete: bool,
    /// Where each body is. It is not needed if there is only one.
    map: Option<BodyMap>,
}

/// Which body enters each cube of an octree.
#[derive(Clone, Debug)]
struct BodyMap {
    tree: Octree,
    body_of: Vec<Option<u32>>,
}

impl Census {
    /// Searches the level set. `pilot` is its [`Quadrature::pilot`].
    pub fn new(level_set: &dyn LevelSet, pilot: &Quadrature) -> Result<Self, GeometryError> {
        let tree = Octree::new(level_set, pilot.h());
        let features = fine_features(level_set, &tree, pilot.h());
        let is_complete = tree.cubes().iter().all(|cube| cube.content != Content::Unknown);
        let (mut map, boxes) = BodyMap::new(tree);
        if boxes.len() <= 1 {
            return Ok(Self { features, is_complete, ..Self::of_one_body(pilot) });
        }
        let measure = |(number, bounds): (usize, &Aabb)| {
            let belongs = |foot: Foot| map.body_at(foot) == Some(number);
            let quadrature = Quadrature::close_up(level_set, *bounds, MEASURING_POINTS, belongs)?;
            let speck = Body { centroid: bounds.centre(), radius: bounds.size().max() / 2.0 };
            Ok(quadrature.map_or(speck, |quadrature| Body::measured(&quadrature)))
        };
        let found: Vec<Result<Body, _>> = boxes.par_iter().enumerate().map(measure).collect();
        let found = found.into_iter().collect::<Result<Vec<_>, GeometryError>>()?;
        let (order, mut places) = (in_order(&found), vec![0; found.len()]);
        (0..).zip(&order).for_each(|(place, &number)| places[number] = place);
        map.body_of.iter_mut().flatten().for_each(|number| *number = places[*number as usize]);
        let bodies = order.into_iter().map(|number| found[number]).collect();
        Ok(Self { bodies, features, is_complete, map: Some(map) })
    }

    /// Takes the whole surface for one body, with no search.
    pub fn of_one_body(pilot: &Quadrature) -> Self {
        let bodies = vec![Body::measured(pilot)];
        Self { bodies, features: Vec::new(), is_complete: false, map: None }
    }

    /// The bodies, by the x, y and z of their centroids.
    pub fn bodies(&self) -> &[Body] {
        &self.bodies
    }

    /// False if the search could not settle some place, such as a sharp edge. Bodies that come
    /// near each other there may then have been counted as one.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The features in the places where the surface turns within one cell of the pilot's grid.
    pub fn features(&self) -> &[Feature] {
        &self.features
    }

    /// The index of the body that a point of the surface belongs to.
    pub fn body_at(&self, foot: Foot) -> Option<usize> {
        self.map.as_ref().map_or(Some(0), |map| map.body_at(foot))
    }
}

impl BodyMap {
    /// Joins the cubes that share a face on which φ may be negative. Returns a box for each body.
    fn new(tree: Octree) -> (Self, Vec<Aabb>) {
        let cubes = tree.cubes();
        let negative_corners = |cube: &Cube| match cube.content {
            Content::Inside | Content::Unknown => u8::MAX,
            Content::Sheet(corners) => corners,
            Content::Outside | Content::Halved(_) => 0,
        };
        let links = |(index, cube): (usize, &Cube)| {
            let sides = LOWER_FACES.map(|lower| [(lower, -1.0), (!lower, 1.0)]);
            let faces = (0..3).flat_map(move |axis| sides[axis].map(|face| (axis, face)));
            let (tree, corners, side) = (&tree, negative_corners(cube), cube.side());
            let centre = cube.bounds.centre();
            faces.filter(move |(_, (face, _))| corners & face != 0).filter_map(
                move |(axis, (_, sign))| {
                    // A smaller neighbour makes the link itself, from its own corners.
                    let other = tree.locate(centre + Vec3::ith(axis, sign * side), index)?;
                    let is_linked = cubes[other].side() > 0.75 * side
                        && cubes[other].content != Content::Outside;
                    is_linked.then_some((index as u32, other as u32))
                },
            )
        };
        let entered = cubes.par_iter().enumerate().filter(|(_, cube)| negative_corners(cube) != 0);
        let mut forest = Forest::new(cubes.len());
        for (a, b) in entered.flat_map_iter(links).collect_vec_list().into_iter().flatten() {
            forest.join(a, b);
        }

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
                // A sheet can bulge into the next cube without reaching a corner of it.
                *bounds = bounds.joined(&cube.bounds.grown(cube.side() / 2.0));
            }
        }
        (Self { tree, body_of }, boxes)
    }

    /// Steps inwards, since the point's own cube may have no corner in the body.
    fn body_at(&self, Foot { mut point, normal }: Foot) -> Option<usize> {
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

/// The feature in each cube that the surface crosses, and that is smaller than `usual`.
fn fine_features(level_set: &dyn LevelSet, tree: &Octree, usual: f64) -> Vec<Feature> {
    let is_fine = |cube: &&Cube| {
        matches!(cube.content, Content::Sheet(corners) if corners != 0 && corners != u8::MAX)
            && cube.side() < usual / 2.0
    };
    let fine: Vec<&Cube> = tree.cubes().iter().filter(is_fine).collect();
    let stride = fine.len().div_ceil(PROBED_CUBES).max(1);
    let probe = |cube: &&Cube| {
        let foot = Foot::project(cube.bounds.centre(), level_set, 2.0 * cube.side())?;
        // A plane crosses 1.5 cubes for each face's worth of its area, on average.
        let area = stride as f64 * cube.side().powi(2) / 1.5;
        Some(Feature { area, ..Feature::at(level_set, foot, cube.side()) })
    };
    fine.par_iter().step_by(stride).filter_map(probe).collect()
}
