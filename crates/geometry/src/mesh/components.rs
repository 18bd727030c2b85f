//! The connected pieces of a mesh, and the bodies that they bound.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::fault::{MeshFault, Places};
use super::search::Faces;
use crate::space::{Forest, Vec3};

/// A closed component encloses nothing if its volume is below this times its area to the power 3/2.
const FLAT: f64 = 3e-7;
/// More lone triangles than this are the faces of a cracked surface, and not so many conductors.
const MOST_LONE_FACES: usize = 16;

pub(super) struct Components {
    /// The component of each face. They are numbered in the order of their first faces.
    pub of_face: Vec<u32>,
    /// Whether each is a sheet, and so bounds nothing.
    pub is_sheet: Vec<bool>,
    /// For each, the one that is the outside of its body.
    pub outer: Vec<u32>,
}

impl Components {
    /// Each is a body of its own, until they are [nested](Self::nest).
    pub fn new(of_face: Vec<u32>, is_sheet: Vec<bool>) -> Self {
        Self { of_face, outer: (0..is_sheet.len() as u32).collect(), is_sheet }
    }

    pub fn count(&self) -> usize {
        self.is_sheet.len()
    }

    pub fn is_on_sheet(&self, face: usize) -> bool {
        self.is_sheet[self.of_face[face] as usize]
    }

    /// The first face of each.
    pub fn first_faces(&self) -> Vec<usize> {
        let mut firsts = Vec::with_capacity(self.count());
        for (face, &component) in self.of_face.iter().enumerate() {
            firsts.extend((component as usize == firsts.len()).then_some(face));
        }
        firsts
    }

    /// The closed components that are around a point.
    pub fn around(&self, faces: &Faces, point: Vec3) -> BTreeSet<u32> {
        let mut around = BTreeSet::new();
        for face in faces.around(point).filter(|&face| !self.is_on_sheet(face)) {
            if !around.remove(&self.of_face[face]) {
                around.insert(self.of_face[face]);
            }
        }
        around
    }

    /// The signed volume of each, once the faces that are `turned` agree with the rest.
    pub fn volumes(&self, faces: &Faces, is_turned: &[bool]) -> Result<Vec<f64>, MeshFault> {
        let apex = |face: usize| faces.triangle(face).centroid();
        let apexes: Vec<Vec3> = self.first_faces().into_iter().map(apex).collect();
        let (mut volumes, mut areas) = (vec![0.0; self.count()], vec![0.0_f64; self.count()]);
        for face in (0..self.of_face.len()).filter(|&face| !self.is_on_sheet(face)) {
            let (triangle, k) = (faces.triangle(face), self.of_face[face] as usize);
            volumes[k] += if is_turned[face] { -1.0 } else { 1.0 } * triangle.cone(apexes[k]);
            areas[k] += triangle.area();
        }
        let flat = (0..self.count()).filter(|&k| f64::abs(volumes[k]) < FLAT * areas[k].powf(1.5));
        Places::of(flat.map(|k| apexes[k])).map_or(Ok(volumes), |at| Err(MeshFault::Flat(at)))
    }

    /// Finds the outside of each body. A closed component within an odd number of others is a cavity.
    pub fn nest(&mut self, faces: &Faces, volumes: &[f64]) {
        let size = |component: &u32| volumes[*component as usize].abs();
        let outer = |(own, face): (usize, usize)| {
            let mut around = self.around(faces, faces.triangle(face).centroid());
            around.remove(&(own as u32));
            let innermost = around.iter().copied().min_by(|a, b| size(a).total_cmp(&size(b)));
            innermost.filter(|_| around.len() % 2 == 1 && !self.is_sheet[own]).unwrap_or(own as u32)
        };
        self.outer = self.first_faces().into_par_iter().enumerate().map(outer).collect();
    }

    pub fn is_cavity(&self, component: usize) -> bool {
        self.outer[component] as usize != component
    }

    /// Makes one sheet of each sheet and all the bodies that it meets, at a vertex or at the `contacts`
    /// between components. A conductor is the same whether it is solid or hollow.
    pub fn join_sheets(&mut self, faces: &Faces, contacts: &[[u32; 2]]) -> Result<(), MeshFault> {
        let mut forest = Forest::new(self.count());
        contacts.iter().for_each(|&[a, b]| forest.join(a, b));
        let mut sheet_at = vec![None; faces.vertices.len()];
        for on_sheets in [true, false] {
            for face in (0..self.of_face.len()).filter(|&f| self.is_on_sheet(f) == on_sheets) {
                for vertex in faces.faces[face].map(|vertex| vertex as usize) {
                    let own = self.of_face[face];
                    sheet_at[vertex] = sheet_at[vertex].or(on_sheets.then_some(own));
                    forest.join(own, sheet_at[vertex].unwrap_or(own));
                }
            }
        }
        (0..).zip(&self.outer).for_each(|(own, &outer)| forest.join(own, outer));
        let bodies = forest.labels();
        let mut has_sheet = vec![false; self.count()];
        (0..self.count()).for_each(|k| has_sheet[bodies[k] as usize] |= self.is_sheet[k]);

        let (mut of_body, mut is_sheet) = (vec![None; self.count()], Vec::new());
        let mut renumber = |&body: &u32| {
            let (body, next) = (body as usize, is_sheet.len() as u32);
            let number = if has_sheet[body] { *of_body[body].get_or_insert(next) } else { next };
            is_sheet.extend((number == next).then_some(has_sheet[body]));
            number
        };
        let numbers: Vec<u32> = bodies.iter().map(&mut renumber).collect();
        let mut outer = vec![0; is_sheet.len()];
        (0..self.count())
            .for_each(|k| outer[numbers[k] as usize] = numbers[self.outer[k] as usize]);
        self.of_face.iter_mut().for_each(|component| *component = numbers[*component as usize]);
        (self.is_sheet, self.outer) = (is_sheet, outer);
        self.check_sheets(faces)
    }

    /// Refuses sheets that are within a solid, or that are the fragments of a cracked surface.
    fn check_sheets(&self, faces: &Faces) -> Result<(), MeshFault> {
        let mut sizes = vec![0; self.count()];
        self.of_face.iter().for_each(|&component| sizes[component as usize] += 1);
        let firsts = self.first_faces();
        let place = |k: usize| faces.triangle(firsts[k]).centroid();
        let sheets = || (0..self.count()).filter(|&k| self.is_sheet[k]);
        let lone = || sheets().filter(|&k| sizes[k] == 1).map(place);
        if let Some(places) = Places::of(lone()).filter(|_| lone().count() > MOST_LONE_FACES) {
            return Err(MeshFault::Loose(places));
        }
        let buried = sheets().map(place).filter(|&point| self.around(faces, point).len() % 2 == 1);
        Places::of(buried).map_or(Ok(()), |places| Err(MeshFault::Buried(places)))
    }
}
