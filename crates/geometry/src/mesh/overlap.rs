//! The search for faces that cross or touch.

use rayon::prelude::*;

use super::components::Components;
use super::fault::Places;
use super::search::Faces;
use super::triangle::Face;
use crate::space::Vec3;

/// The most pairs of faces that are tested, or else this many for each face. Only a mesh with tens
/// of thousands of long slivers side by side has more pairs whose boxes meet.
const MOST_PAIRS: usize = 100_000_000;
const LEAST_PAIRS_OF_FACE: usize = 64;
/// The faces that one task sums over. It is fixed, so that no sum depends on the threads.
const BATCH: usize = 256;

/// The faces that meet others, away from the edges and the vertices that they share.
#[derive(Default)]
pub(super) struct Meetings {
    /// The pairs of components that cross or touch, where either is a sheet.
    pub contacts: Vec<[u32; 2]>,
    /// The faces of closed components that cross or touch another.
    pub between_components: Option<Places>,
    /// Those that cross their own component, and their area.
    pub within_components: Option<Places>,
    pub crossing_area: f64,
}

impl Meetings {
    /// Components touch if they come within `resolution` of each other.
    pub fn new(faces: &Faces, components: &Components, resolution: f64) -> Self {
        let component_of = &components.of_face;
        let most = (MOST_PAIRS / component_of.len()).max(LEAST_PAIRS_OF_FACE);
        let meeting = |face: usize| {
            let triangle = faces.triangle(face);
            let plane = Plane { face, normal: triangle.normal(), resolution };
            let (mut found, mut contacts) = ([None; 2], Vec::new());
            for other in faces.meeting(triangle.bounds()).take(most) {
                let pair = [face, other].map(|k| component_of[k]);
                let is_apart = pair[0] != pair[1];
                let point = || plane.pierced_by(faces.faces[other], is_apart, faces);
                if components.is_on_sheet(face) || components.is_on_sheet(other) {
                    let is_new = is_apart && !contacts.contains(&pair);
                    contacts.extend((is_new && point().is_some()).then_some(pair));
                } else {
                    found[usize::from(is_apart)] = found[usize::from(is_apart)].or_else(point);
                }
            }
            let [within_components, between_components] = found.map(Places::of);
            let crossing_area = if found == [None; 2] { 0.0 } else { triangle.area() };
            Self { contacts, within_components, between_components, crossing_area }
        };
        let faces = (0..component_of.len()).into_par_iter().map(meeting);
        let batches: Vec<Self> = faces.fold_chunks(BATCH, Self::default, Self::and).collect();
        batches.into_iter().fold(Self::default(), Self::and)
    }

    fn and(mut self, other: Self) -> Self {
        self.contacts.extend(other.contacts);
        self.contacts.dedup();
        Self {
            contacts: self.contacts,
            between_components: Places::joined(self.between_components, other.between_components),
            within_components: Places::joined(self.within_components, other.within_components),
            crossing_area: self.crossing_area + other.crossing_area,
        }
    }
}

/// A face, as something that the edges of others may pass through.
struct Plane {
    face: usize,
    normal: Vec3,
    resolution: f64,
}

impl Plane {
    /// A point where an edge of `other` passes through this face, or also ends on it if a `touch`
    /// counts.
    fn pierced_by(&self, other: Face, touch: bool, faces: &Faces) -> Option<Vec3> {
        let own = faces.faces[self.face];
        let corners = other.map(|corner| faces.vertices[corner as usize]);
        let heights = corners.map(|x| (x - faces.vertices[own[0] as usize]).dot(&self.normal));
        let (depth, reach) = match touch {
            true => (-self.resolution, self.resolution),
            false => (self.resolution, self.resolution / 1e3),
        };
        [[0, 1], [1, 2], [2, 0]].into_iter().find_map(|[a, b]| {
            let passes = heights[a].min(heights[b]) < -depth && heights[a].max(heights[b]) > depth;
            if !passes || own.contains(&other[a]) || own.contains(&other[b]) {
                return None;
            }
            // `max` passes over the 0/0 of an edge that lies in the plane.
            let share = (heights[a] / (heights[a] - heights[b])).max(0.0);
            let point = corners[a].lerp(&corners[b], share.min(1.0));
            ((faces.triangle(self.face).nearest(point) - point).norm() <= reach).then_some(point)
        })
    }
}
