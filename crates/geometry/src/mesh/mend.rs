//! Closing a mesh that is open only through the way that it was written down.
//!
//! Only vertices on open edges are ever moved or added to a face, so a closed mesh keeps its shape.

use std::sync::atomic::{AtomicUsize, Ordering};

use layerpot_memory::{Allowance, Shortage};
use rayon::prelude::*;

use super::fault::{Places, Repair};
use super::topology::{Edges, ends};
use super::triangle::{Face, Triangle};
use crate::space::{PointIndex, Vec3};

/// Each round splits one side of a face, and it has three.
const SPLITTING_ROUNDS: usize = 3;
/// A mesh with more open edges than this is not searched for vertices that lie on them. Each
/// search may meet them all.
const MOST_OPEN_EDGES: usize = 50_000;
/// The bytes that are taken for each vertex to sort it, for each face to sort its sides, and for each
/// open side to index its ends. They are the sums of the arrays' items.
const VERTEX_BYTES: usize = 36;
const FACE_BYTES: usize = 36;
const OPEN_SIDE_BYTES: usize = 100;
/// A vertex lies along one edge if the mesh can be closed. Near a sharp corner it seems to lie along a
/// few. A mesh with more for each loose vertex is not split at them.
const MOST_STOPS_OF_VERTEX: usize = 8;

pub(super) struct Mending<'a> {
    vertices: &'a [Vec3],
    /// Points that are closer than this count as one.
    resolution: f64,
    pub faces: Vec<Face>,
    welded: Option<Places>,
    dropped: Option<Places>,
    allowance: Allowance,
}

impl<'a> Mending<'a> {
    pub fn new(
        vertices: &'a [Vec3],
        given: &[Face],
        resolution: f64,
        allowance: Allowance,
    ) -> Result<Self, Shortage> {
        allowance.check(size_of_val(given) + VERTEX_BYTES * vertices.len())?;
        let faces = given.to_vec();
        Ok(Self { vertices, resolution, faces, welded: None, dropped: None, allowance })
    }

    /// Closes all that it can, and returns the edges.
    pub fn close(&mut self) -> Result<Edges, Shortage> {
        self.renumber(&self.first_equals());
        let mut edges = self.edges()?;
        for round in 0..=SPLITTING_ROUNDS {
            let open = || edges.having(|faces| faces == 1);
            let count = open().count();
            if count == 0 || (round > 0 && count > MOST_OPEN_EDGES) {
                break;
            }
            self.allowance
                .check(OPEN_SIDE_BYTES * count + size_of::<u32>() * self.vertices.len())?;
            let open: Vec<u32> = open().collect();
            if round == 0 {
                self.weld(&open);
            } else if !self.split_at_loose_vertices(&open)? {
                break;
            }
            drop(edges);
            edges = self.edges()?;
        }
        Ok(edges)
    }

    fn edges(&self) -> Result<Edges, Shortage> {
        self.allowance.check(FACE_BYTES * self.faces.len()).map(|()| Edges::new(&self.faces))
    }

    pub fn repairs(&self) -> impl Iterator<Item = Repair> {
        self.welded.map(Repair::Welded).into_iter().chain(self.dropped.map(Repair::Dropped))
    }

    /// For each vertex, the first that is at the same point.
    fn first_equals(&self) -> Vec<u32> {
        let keyed =
            |(vertex, index): (&Vec3, u32)| (vertex.data.0[0].map(|x| (x + 0.0).to_bits()), index);
        let mut sorted: Vec<_> = self.vertices.iter().zip(0..).map(keyed).collect();
        sorted.par_sort_unstable();
        let mut firsts = vec![0; sorted.len()];
        for equals in sorted.chunk_by(|a, b| a.0 == b.0) {
            equals.iter().for_each(|(_, index)| firsts[*index as usize] = equals[0].1);
        }
        firsts
    }

    /// Replaces each vertex with another, and drops the faces that then have no area.
    fn renumber(&mut self, numbers: &[u32]) {
        self.faces.retain_mut(|face| {
            *face = face.map(|corner| numbers[corner as usize]);
            let triangle = Triangle::of(*face, self.vertices);
            let place = Places::of(triangle.has_no_area().then(|| triangle.centroid()));
            self.dropped = Places::joined(self.dropped, place);
            place.is_none()
        });
    }

    /// The vertices of these sides, and an index of their points.
    fn loose_vertices(&self, open: &[u32]) -> (Vec<u32>, PointIndex) {
        let mut loose: Vec<u32> = open.iter().flat_map(|&side| ends(&self.faces, side)).collect();
        loose.par_sort_unstable();
        loose.dedup();
        let points: Vec<Vec3> = loose.iter().map(|&k| self.vertices[k as usize]).collect();
        (loose, PointIndex::new(&points))
    }

    /// Joins the vertices of `open` sides that are within the resolution of each other.
    fn weld(&mut self, open: &[u32]) {
        let (loose, index) = self.loose_vertices(open);
        let mut numbers: Vec<u32> = (0..self.vertices.len() as u32).collect();
        for &leader in &loose {
            if numbers[leader as usize] != leader {
                continue;
            }
            index.for_each_within(self.vertices[leader as usize], self.resolution, |k| {
                if loose[k] > leader && numbers[loose[k] as usize] == loose[k] {
                    numbers[loose[k] as usize] = leader;
                    let moved = Places::of([self.vertices[loose[k] as usize]]);
                    self.welded = Places::joined(self.welded, moved);
                }
            });
        }
        self.renumber(&numbers);
    }

    /// Splits a face where a vertex of other faces lies along its open side, as at a T-junction or
    /// beside a face that was dropped. Returns whether there was any.
    fn split_at_loose_vertices(&mut self, open: &[u32]) -> Result<bool, Shortage> {
        let (loose, index) = self.loose_vertices(open);
        let (most, count) = (MOST_STOPS_OF_VERTEX * loose.len(), AtomicUsize::new(0));
        self.allowance.check(most * size_of::<(f64, u32)>())?;
        let stops_along = |&side: &u32| {
            let face = self.faces[side as usize / 3];
            let [start, end] = ends(&self.faces, side).map(|k| self.vertices[k as usize]);
            let mut stops = Vec::new();
            index.for_each_within((start + end) / 2.0, (end - start).norm() / 2.0, |k| {
                let offset = self.vertices[loose[k] as usize] - start;
                let share = offset.dot(&(end - start)) / (end - start).norm_squared();
                let is_along = (offset - share * (end - start)).norm() <= self.resolution;
                stops.extend((is_along && !face.contains(&loose[k])).then_some((share, loose[k])));
            });
            stops.sort_by(|a, b| a.0.total_cmp(&b.0));
            let is_in_bounds = count.fetch_add(stops.len(), Ordering::Relaxed) <= most;
            (is_in_bounds && !stops.is_empty()).then_some((side, stops))
        };
        let mut splits: Vec<_> = open.par_iter().filter_map(stops_along).collect();
        let count = count.into_inner();
        if count > most {
            return Ok(false);
        }
        self.allowance.reserve(&mut self.faces, count)?;
        splits.sort_by_key(|(side, _)| *side);
        splits.dedup_by_key(|(side, _)| *side / 3);
        for (side, stops) in &splits {
            let ([mut start, end], face) = (ends(&self.faces, *side), *side as usize / 3);
            let apex = self.faces[face][(*side as usize + 2) % 3];
            for &(_, stop) in stops {
                self.faces.push([start, stop, apex]);
                start = stop;
            }
            self.faces[face] = [start, end, apex];
        }
        Ok(!splits.is_empty())
    }
}
