//! Searches among the faces of a mesh, through a tree of their boxes.

use parry3d_f64::bounding_volume::Aabb as ParryBox;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy, BvhNode};
use parry3d_f64::query::Ray;

use super::triangle::{Face, Triangle, for_parry};
use crate::space::{Aabb, Vec3};

/// The direction in which crossings are counted. No edge or face is likely to run along it.
pub(super) const ASKEW: Vec3 = Vec3::new(0.531_970_143_7, 0.708_214_569_3, 0.464_155_281_9);

/// Faces that can be searched.
pub(super) struct Faces {
    pub vertices: Vec<Vec3>,
    pub faces: Vec<Face>,
    tree: Bvh,
}

impl Faces {
    /// The box of each face is grown by `margin`, so that no search misses one through rounding.
    pub fn new(vertices: Vec<Vec3>, faces: Vec<Face>, margin: f64) -> Self {
        let boxes = faces.iter().map(|face| Triangle::of(*face, &vertices).bounds().grown(margin));
        let tree = Bvh::from_iter(BvhBuildStrategy::Binned, boxes.map(parry_box).enumerate());
        Self { vertices, faces, tree }
    }

    pub fn triangle(&self, face: usize) -> Triangle {
        Triangle::of(self.faces[face], &self.vertices)
    }

    /// The faces whose boxes meet this one.
    pub fn meeting(&self, bounds: Aabb) -> impl Iterator<Item = usize> {
        let meets = move |node: &BvhNode| {
            let [min, max] = [bounds.min, bounds.max].map(for_parry);
            node.mins().cmple(max).all() && min.cmple(node.maxs()).all()
        };
        self.tree.leaves(meets).map(|face| face as usize)
    }

    /// The nearest face, with its nearest point. There is none if the distance overflows.
    pub fn nearest(&self, target: Vec3) -> Option<(usize, Vec3)> {
        let at = for_parry(target);
        let to_box = |node: &BvhNode, _| at.distance_squared(at.max(node.mins()).min(node.maxs()));
        let to_face = |face: u32, _| {
            let point = self.triangle(face as usize).nearest(target);
            Some(((point - target).norm_squared(), point))
        };
        let (face, (_, point)) = self.tree.find_best(f64::MAX, to_box, to_face)?;
        Some((face as usize, point))
    }

    /// The faces that a ray crosses within a `length`, with their distances, in no particular order.
    pub fn crossed(
        &self,
        start: Vec3,
        direction: Vec3,
        length: f64,
    ) -> impl Iterator<Item = (usize, f64)> {
        let ray = Ray::new(for_parry(start), for_parry(direction));
        self.tree.leaves(move |node| node.cast_ray(&ray, length) < f64::MAX).filter_map(
            move |face| {
                let distance = self.triangle(face as usize).crossing(start, direction)?;
                (0.0 < distance && distance < length).then_some((face as usize, distance))
            },
        )
    }

    /// The faces that are crossed on one way from a point to infinity.
    pub fn around(&self, point: Vec3) -> impl Iterator<Item = usize> {
        self.crossed(point, ASKEW, f64::MAX).map(|(face, _)| face)
    }
}

fn parry_box(Aabb { min, max }: Aabb) -> ParryBox {
    ParryBox::new(for_parry(min), for_parry(max))
}
