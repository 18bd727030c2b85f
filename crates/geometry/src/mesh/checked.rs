//! A mesh that is known to bound a solid, and its signed distance.

use std::collections::BTreeSet;

use layerpot_memory::Allowance;
use rayon::prelude::*;

use super::fault::{MeshFault, Places, Repair};
use super::mend::Mending;
use super::overlap::Meetings;
use super::polygons::{MAX_TRIANGLES, split};
use super::search::Faces;
use super::topology::Manifold;
use super::triangle::{Face, Triangle};
use crate::space::{Aabb, GeometryError, LevelSet, Sample, SurfacePoint, Vec3};

/// Points count as one within the rounding of single precision, which most files have. That distance
/// is kept between these shares of the square root of the area.
const RESOLUTIONS: (f64, f64) = (3e-6, 1e-4);
/// Most text files have six decimals. That can move a vertex off its neighbour's edge by up to √3 in the
/// last, so cracks of twice that unit are mended too.
const LAST_DECIMAL: f64 = 1e-6;
/// Faces that cross are tolerated if they, and all that they bury, have less than this share of the
/// area.
const TOLERATED_SHARE: f64 = 0.01;
/// The sharpest edges set the order of the error if together they are this share of the square root of
/// the area. One edge of a cube is 0.4 of it.
const LENGTH_THAT_COUNTS: f64 = 0.25;
/// Half of the probes are spread evenly over the area. The rest are spread evenly over the faces,
/// since small faces are where small features are.
const PROBES: usize = 3000;
/// The bytes that are taken for each face: to pair its sides and follow its component, and then for the
/// tree of boxes while that is built. They are the sums of the arrays' items.
const TOPOLOGY_BYTES: usize = 50;
const TREE_BYTES: usize = 312;
/// The bytes for each vertex in the search for pinches, and for each component's volume and census.
const PINCH_BYTES: usize = 9;
const COMPONENT_BYTES: usize = 500;

/// A closed surface of triangles. As a level set, it is the signed distance to them.
pub struct Mesh {
    /// The user's triangles. They have the same vertices as the mended ones.
    given: Vec<Face>,
    mended: Faces,
    component_of: Vec<u32>,
    /// For each component, the one that is the outside of its body.
    outer_components: Vec<u32>,
    bounds: Aabb,
    resolution: f64,
    sharpness: f64,
    repairs: Vec<Repair>,
}

impl Mesh {
    /// The most triangles of a mesh.
    pub const MAX_TRIANGLES: usize = MAX_TRIANGLES;

    /// Mends and checks these polygons. Each lists its vertices, counting from 0.
    pub fn new(
        vertices: Vec<Vec3>,
        polygons: impl IntoIterator<Item = impl AsRef<[usize]>>,
    ) -> Result<Self, GeometryError> {
        Self::within(vertices, polygons, Allowance::FREE)
    }

    /// The same, unless that takes more memory than is allowed.
    pub fn within(
        vertices: Vec<Vec3>,
        polygons: impl IntoIterator<Item = impl AsRef<[usize]>>,
        allowance: Allowance,
    ) -> Result<Self, GeometryError> {
        let given = split(&vertices, polygons, allowance)?;
        let triangles = || given.iter().map(|face| Triangle::of(*face, &vertices));
        let bounds = Aabb::enclosing(triangles().flat_map(|triangle| triangle.0));
        let size = triangles().map(|triangle| triangle.area()).sum::<f64>().sqrt();
        let rounding = f64::from(f32::EPSILON) * bounds.min.amax().max(bounds.max.amax());
        let resolution = rounding.clamp(RESOLUTIONS.0 * size, RESOLUTIONS.1 * size);

        let is_rounded = |x: &f64| (x / LAST_DECIMAL).round() / LAST_DECIMAL.recip() == *x;
        let widest_crack = match vertices.iter().flatten().all(is_rounded) {
            true => (2.0 * LAST_DECIMAL).clamp(resolution, RESOLUTIONS.1 * size),
            false => resolution,
        };
        let mut mending = Mending::new(&vertices, &given, widest_crack, allowance)?;
        let edges = mending.close()?;
        let (repairs, faces) = (mending.repairs().collect(), mending.faces);
        if faces.is_empty() {
            return Err(MeshFault::Empty.into());
        }
        allowance.check(TOPOLOGY_BYTES * faces.len() + PINCH_BYTES * vertices.len())?;
        let manifold = Manifold::new(&faces, edges, &vertices)?;
        let components = manifold.components(&faces, &vertices)?;
        let sharpness = manifold.sharpness(&faces, &vertices, LENGTH_THAT_COUNTS * size);
        let (component_of, is_turned): (Vec<u32>, Vec<bool>) = components.into_iter().unzip();
        drop(manifold);
        allowance.check(TREE_BYTES * faces.len())?;
        let mended = Faces::new(vertices, faces, resolution);
        let outer_components = Vec::new();
        let mut mesh = Self {
            given,
            mended,
            component_of,
            outer_components,
            bounds,
            resolution,
            sharpness,
            repairs,
        };

        let components = mesh.component_of.iter().max().map_or(0, |&last| last as usize + 1);
        allowance.check(COMPONENT_BYTES * components + size_of::<usize>() * is_turned.len())?;
        let volumes = mesh.volumes(&is_turned)?;
        let meetings = Meetings::new(&mesh.mended, &mesh.component_of, resolution);
        meetings.between_components.map_or(Ok(()), |places| Err(MeshFault::Overlap(places)))?;
        mesh.face_outwards(&volumes, &is_turned);
        if let Some(places) = meetings.within_components {
            if meetings.crossing_area + mesh.buried_area() > TOLERATED_SHARE * size * size {
                return Err(MeshFault::SelfOverlap(places).into());
            }
            mesh.repairs.push(Repair::Crossing(places));
        }
        Ok(mesh)
    }

    /// The signed volume of each component once the faces that are `turned` agree with the rest, and one
    /// of its points.
    fn volumes(&self, is_turned: &[bool]) -> Result<Vec<(f64, Vec3)>, MeshFault> {
        let mut components: Vec<(f64, f64, Vec3)> = Vec::new();
        for ((triangle, component), &is_turned) in self.triangles().zip(is_turned) {
            if component as usize == components.len() {
                components.push((0.0, 0.0, triangle.centroid()));
            }
            let (volume, area, apex) = &mut components[component as usize];
            *volume += if is_turned { -1.0 } else { 1.0 } * triangle.cone(*apex);
            *area += triangle.area();
        }
        let is_flat = |(volume, area, _): &&(f64, f64, Vec3)| {
            volume.abs() < RESOLUTIONS.0 / 10.0 * area.powf(1.5)
        };
        match Places::of(components.iter().filter(is_flat).map(|(.., point)| *point)) {
            Some(places) => Err(MeshFault::Flat(places)),
            None => Ok(components.into_iter().map(|(volume, _, point)| (volume, point)).collect()),
        }
    }

    /// Winds every face to look out of its body. A component within an odd number of others is a cavity.
    fn face_outwards(&mut self, volumes: &[(f64, Vec3)], is_turned: &[bool]) {
        let size = |component: &u32| volumes[*component as usize].0.abs();
        let outer_component = |(own, (_, point)): (usize, &(f64, Vec3))| {
            let mut around = BTreeSet::new();
            for component in self.mended.around(*point).map(|face| self.component_of[face]) {
                if component as usize != own && !around.remove(&component) {
                    around.insert(component);
                }
            }
            let innermost = around.iter().copied().min_by(|a, b| size(a).total_cmp(&size(b)));
            innermost.filter(|_| around.len() % 2 == 1).unwrap_or(own as u32)
        };
        self.outer_components = volumes.par_iter().enumerate().map(outer_component).collect();
        let is_wrong = |face: &usize| {
            let component = self.component_of[*face];
            let is_cavity = self.outer_components[component as usize] != component;
            is_turned[*face] ^ (volumes[component as usize].0 < 0.0) ^ is_cavity
        };
        let mut wrong = Vec::with_capacity(is_turned.len());
        wrong.extend((0..is_turned.len()).filter(is_wrong));
        wrong.iter().for_each(|&face| self.mended.faces[face].swap(1, 2));
        let places = Places::of(wrong.iter().map(|&face| self.mended.triangle(face).centroid()));
        self.repairs.extend(places.map(Repair::Rewound));
    }

    /// About the area of the faces that have no open space in front of them.
    fn buried_area(&self) -> f64 {
        let is_buried = |(place, _): &(SurfacePoint, f64)| {
            self.mended.winding(place.point + self.resolution * place.normal) != 0
        };
        self.probes().into_iter().filter(is_buried).map(|(_, area)| area).sum()
    }

    /// A few thousand points of the surface, each with the area that it stands for.
    pub(crate) fn probes(&self) -> Vec<(SurfacePoint, f64)> {
        /// Multiples of these fill the unit square evenly. They are 1/p and 1/p², where p³ = p + 1.
        const STEPS: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_3];
        let whole: f64 = self.triangles().map(|(triangle, _)| triangle.area()).sum();
        let (mut probes, mut due) = (Vec::new(), 0.0);
        for (triangle, _) in self.triangles() {
            let share = (triangle.area() / whole).midpoint(1.0 / self.component_of.len() as f64);
            due += share * PROBES as f64;
            while due > probes.len() as f64 + 0.5 {
                let [s, t] = STEPS.map(|step| (step * (probes.len() + 1) as f64).fract());
                let ([a, b, c], normal) = (triangle.0, triangle.normal());
                let point = a.lerp(&b.lerp(&c, t), s.sqrt());
                probes.push((SurfacePoint { point, normal }, triangle.area() / share));
            }
        }
        let scale = whole / probes.iter().map(|(_, area)| area).sum::<f64>();
        probes.into_iter().map(|(place, area)| (place, scale * area)).collect()
    }

    /// The user's vertices.
    pub fn vertices(&self) -> &[Vec3] {
        &self.mended.vertices
    }

    /// The user's faces, with each polygon split into triangles.
    pub fn given_triangles(&self) -> &[[u32; 3]] {
        &self.given
    }

    /// What was mended or tolerated.
    pub fn repairs(&self) -> &[Repair] {
        &self.repairs
    }

    /// Whether it is all one component.
    pub fn is_connected(&self) -> bool {
        self.outer_components.len() == 1
    }

    /// The angle by which the normal turns at the sharpest edges that count.
    pub(crate) fn sharpness(&self) -> f64 {
        self.sharpness
    }

    /// The mended triangles, each with the number of its component.
    pub(crate) fn triangles(&self) -> impl ExactSizeIterator<Item = (Triangle, u32)> {
        (0..self.component_of.len()).map(|face| self.triangle(face))
    }

    pub(crate) fn triangle(&self, face: usize) -> (Triangle, u32) {
        (self.mended.triangle(face), self.component_of[face])
    }

    /// A number that the components of one body share.
    pub(crate) fn body_of(&self, component: u32) -> u32 {
        self.outer_components[component as usize]
    }

    /// The component that is nearest to a point.
    pub(crate) fn component_at(&self, point: Vec3) -> Option<u32> {
        self.mended.nearest(point).map(|(face, _)| self.component_of[face])
    }

    /// The nearest point of the surface, with the normal of its face.
    pub(crate) fn closest_point(&self, target: Vec3) -> Option<SurfacePoint> {
        let (face, point) = self.mended.nearest(target)?;
        Some(SurfacePoint { point, normal: self.mended.triangle(face).normal() })
    }

    pub(crate) fn contains(&self, point: Vec3) -> bool {
        self.bounds.contains(point) && self.mended.winding(point) > 0
    }

    /// The distance to the first face that a ray meets within a `length`, and that face's normal.
    pub(crate) fn first_met(
        &self,
        start: Vec3,
        direction: Vec3,
        length: f64,
    ) -> Option<(f64, Vec3)> {
        let crossed = self.mended.crossed(start, direction, length);
        let (face, distance) = crossed.min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some((distance, self.mended.triangle(face).normal()))
    }
}

impl LevelSet for Mesh {
    fn sample(&self, point: Vec3) -> Sample {
        let Some(place) = self.closest_point(point) else {
            return Sample { value: f64::MAX, gradient: Vec3::zeros() };
        };
        let offset = point - place.point;
        let value = if self.contains(point) { -offset.norm() } else { offset.norm() };
        let is_on_face = value.abs() <= self.resolution / 1e3;
        Sample { value, gradient: if is_on_face { place.normal } else { offset / value } }
    }

    fn bounds(&self) -> Aabb {
        self.bounds.grown(self.resolution)
    }

    fn range(&self, cell: &Aabb) -> (f64, f64) {
        let (middle, reach) = (self.sample(cell.centre()).value, cell.size().norm() / 2.0);
        (middle - reach, middle + reach)
    }
}
