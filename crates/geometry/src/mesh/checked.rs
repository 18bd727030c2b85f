//! A mesh that has been mended and checked, and its signed distance.

use layerpot_memory::Allowance;
use rayon::prelude::*;

use super::components::Components;
use super::fault::{MeshFault, Places, Repair};
use super::mend::Mending;
use super::overlap::Meetings;
use super::polygons::{MAX_TRIANGLES, split};
use super::search::{ASKEW, Faces};
use super::topology::Topology;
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

/// A surface of triangles. As a level set, it is the distance to them, which is negative in a solid.
pub struct Mesh {
    /// The user's triangles. They have the same vertices as the mended ones.
    given: Vec<Face>,
    mended: Faces,
    components: Components,
    open_edges: Option<Places>,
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
        let topology = Topology::new(&faces, edges, &vertices)?;
        let is_turned = topology.turned(&faces, &vertices)?;
        let sharpness = topology.sharpness(&faces, &vertices, LENGTH_THAT_COUNTS * size);
        let open_edges = topology.open_edges(&faces, &vertices);
        let components = topology.into_components();
        allowance.check(TREE_BYTES * faces.len())?;
        let mended = Faces::new(vertices, faces, resolution);
        allowance
            .check(COMPONENT_BYTES * components.count() + size_of::<usize>() * is_turned.len())?;
        let mut mesh =
            Self { given, mended, components, open_edges, bounds, resolution, sharpness, repairs };

        let volumes = mesh.components.volumes(&mesh.mended, &is_turned)?;
        let meetings = Meetings::new(&mesh.mended, &mesh.components, resolution);
        meetings.between_components.map_or(Ok(()), |places| Err(MeshFault::Overlap(places)))?;
        mesh.components.nest(&mesh.mended, &volumes);
        mesh.face_outwards(&volumes, &is_turned);
        if mesh.open_edges.is_some() {
            mesh.components.join_sheets(&mesh.mended, &meetings.contacts)?;
        }
        if let Some(places) = meetings.within_components {
            if meetings.crossing_area + mesh.buried_area() > TOLERATED_SHARE * size * size {
                return Err(MeshFault::SelfOverlap(places).into());
            }
            mesh.repairs.push(Repair::Crossing(places));
        }
        Ok(mesh)
    }

    /// Winds every face to look out of its body, and those of a sheet alike.
    fn face_outwards(&mut self, volumes: &[f64], is_turned: &[bool]) {
        let is_wrong = |face: &usize| {
            let component = self.components.of_face[*face] as usize;
            is_turned[*face] ^ (volumes[component] < 0.0) ^ self.components.is_cavity(component)
        };
        let mut wrong = Vec::with_capacity(is_turned.len());
        wrong.extend((0..is_turned.len()).filter(is_wrong));
        wrong.iter().for_each(|&face| self.mended.faces[face].swap(1, 2));
        wrong.retain(|&face| !self.components.is_on_sheet(face));
        let places = Places::of(wrong.iter().map(|&face| self.mended.triangle(face).centroid()));
        self.repairs.extend(places.map(Repair::Rewound));
    }

    /// How many times the closed components wind around a point. It is 1 in a solid, and 0 outside all.
    fn winding(&self, point: Vec3) -> i32 {
        let is_leaving = |face: usize| self.mended.triangle(face).vector_area().dot(&ASKEW) > 0.0;
        let closed = self.mended.around(point).filter(|&face| !self.components.is_on_sheet(face));
        closed.map(|face| if is_leaving(face) { 1 } else { -1 }).sum()
    }

    /// About the area of the faces that have no open space in front of them.
    fn buried_area(&self) -> f64 {
        let is_buried = |(place, _): &(SurfacePoint, f64)| {
            self.winding(place.point + self.resolution * place.normal) != 0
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
            let share =
                (triangle.area() / whole).midpoint(1.0 / self.components.of_face.len() as f64);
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

    /// Whether it is all one closed component.
    pub fn is_connected(&self) -> bool {
        self.components.is_sheet == [false]
    }

    /// The edges that have a face on only one side. It has sheets if there are any.
    pub fn open_edges(&self) -> Option<Places> {
        self.open_edges
    }

    pub(crate) fn is_sheet(&self, component: u32) -> bool {
        self.components.is_sheet[component as usize]
    }

    /// Whether the face that is nearest to a point is on a sheet.
    pub(crate) fn has_sheet_at(&self, point: Vec3) -> bool {
        self.open_edges.is_some() && self.component_at(point).is_some_and(|k| self.is_sheet(k))
    }

    /// A point of each component.
    pub(crate) fn anchors(&self) -> Vec<SurfacePoint> {
        let triangles = self.components.first_faces().into_iter().map(|k| self.mended.triangle(k));
        triangles.map(|own| SurfacePoint { point: own.centroid(), normal: own.normal() }).collect()
    }

    /// Whether a closed component is around a point.
    pub(crate) fn encloses(&self, component: u32, point: Vec3) -> bool {
        self.components.around(&self.mended, point).contains(&component)
    }

    /// A point at which one of its edges meets the `other` mesh.
    pub(crate) fn piercing(&self, other: &Self) -> Option<Vec3> {
        let reach = self.resolution.max(other.resolution);
        let along = |start: Vec3, end: Vec3| {
            let (direction, length) = ((end - start).normalize(), (end - start).norm());
            let met = other.mended.crossed(start, direction, length).next();
            let touched =
                || other.mended.nearest(start).filter(|(_, x)| (x - start).norm() <= reach);
            met.map(|(_, distance)| start + distance * direction).or_else(|| Some(touched()?.1))
        };
        let near =
            (0..self.mended.faces.len()).into_par_iter().map(|face| self.mended.triangle(face));
        (near.filter(|triangle| triangle.bounds().gap(&other.bounds) <= reach))
            .find_map_first(|Triangle(x)| (0..3).find_map(|k| along(x[k], x[(k + 1) % 3])))
    }

    /// The angle by which the normal turns at the sharpest edges that count.
    pub(crate) fn sharpness(&self) -> f64 {
        self.sharpness
    }

    /// The mended triangles, each with the number of its component.
    pub(crate) fn triangles(&self) -> impl ExactSizeIterator<Item = (Triangle, u32)> {
        (0..self.components.of_face.len()).map(|face| self.triangle(face))
    }

    pub(crate) fn triangle(&self, face: usize) -> (Triangle, u32) {
        (self.mended.triangle(face), self.components.of_face[face])
    }

    /// A number that the components of one body share.
    pub(crate) fn body_of(&self, component: u32) -> u32 {
        self.components.outer[component as usize]
    }

    /// The component that is nearest to a point.
    pub(crate) fn component_at(&self, point: Vec3) -> Option<u32> {
        self.mended.nearest(point).map(|(face, _)| self.components.of_face[face])
    }

    /// The nearest point of the surface, with the normal of its face.
    pub(crate) fn closest_point(&self, target: Vec3) -> Option<SurfacePoint> {
        let (face, point) = self.mended.nearest(target)?;
        Some(SurfacePoint { point, normal: self.mended.triangle(face).normal() })
    }

    pub(crate) fn contains(&self, point: Vec3) -> bool {
        self.bounds.contains(point) && self.winding(point) > 0
    }

    /// The distance to the first face that a ray meets within a `length`, and that face's normal.
    /// That of a sheet is on the side that the ray comes from.
    pub(crate) fn first_met(
        &self,
        start: Vec3,
        direction: Vec3,
        length: f64,
    ) -> Option<(f64, Vec3)> {
        let crossed = self.mended.crossed(start, direction, length);
        let (face, distance) = crossed.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let normal = self.mended.triangle(face).normal();
        let is_behind = self.components.is_on_sheet(face) && normal.dot(&direction) > 0.0;
        Some((distance, if is_behind { -normal } else { normal }))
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
