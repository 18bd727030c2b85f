//! How the faces of a mesh are joined.
//!
//! Side 3f + k of a mesh runs from corner k of face f to the next corner. It starts at corner 3f + k.

use rayon::prelude::*;

use super::components::Components;
use super::fault::{MeshFault, Places};
use super::triangle::{Face, Triangle};
use crate::space::{Forest, Vec3};

/// The vertices at the start and the end of a side.
pub(super) fn ends(faces: &[Face], side: u32) -> [u32; 2] {
    [side, next(side)].map(|corner| faces.as_flattened()[corner as usize])
}

fn next(side: u32) -> u32 {
    side - side % 3 + (side + 1) % 3
}

/// The sides of all faces, sorted so that those along one edge are together.
pub(super) struct Edges(Vec<([u32; 2], u32)>);

impl Edges {
    pub fn new(faces: &[Face]) -> Self {
        let keyed = |side: u32| {
            let [a, b] = ends(faces, side);
            ([a.min(b), a.max(b)], side)
        };
        let mut sides: Vec<_> = (0..3 * faces.len() as u32).into_par_iter().map(keyed).collect();
        sides.par_sort_unstable();
        Self(sides)
    }

    /// One side along each edge whose number of faces passes a test.
    pub fn having(&self, test: impl Fn(usize) -> bool) -> impl Iterator<Item = u32> {
        self.0.chunk_by(|a, b| a.0 == b.0).filter(move |sides| test(sides.len())).map(|s| s[0].1)
    }
}

/// The sides of a mesh in pairs, and the pieces that they join.
pub(super) struct Topology {
    /// The other side along the edge of each side. It is the side itself unless the edge has two faces.
    twins: Vec<u32>,
    /// The sides that are alone on their edges.
    open: Vec<u32>,
    components: Components,
}

impl Topology {
    /// Only a sheet may branch, or touch itself at a vertex.
    pub fn new(faces: &[Face], edges: Edges, vertices: &[Vec3]) -> Result<Self, MeshFault> {
        let (mut twins, mut forest) =
            (Vec::from_iter(0..edges.0.len() as u32), Forest::new(faces.len()));
        for sides in edges.0.chunk_by(|a, b| a.0 == b.0) {
            sides.iter().for_each(|(_, side)| forest.join(sides[0].1 / 3, side / 3));
            if let [(_, a), (_, b)] = *sides {
                (twins[a as usize], twins[b as usize]) = (b, a);
            }
        }
        let (of_face, open) = (forest.labels(), Vec::from_iter(edges.having(|faces| faces == 1)));
        let mut is_sheet = vec![false; of_face.iter().max().map_or(0, |&last| last as usize + 1)];
        open.iter().for_each(|side| is_sheet[of_face[*side as usize / 3] as usize] = true);
        let topology = Self { twins, open, components: Components::new(of_face, is_sheet) };

        let branches = edges.having(|faces| faces > 2).filter(|&side| topology.is_closed(side));
        let branched = Places::of(branches.map(|side| middle(faces, side, vertices)));
        drop(edges);
        let pinched = || topology.pinches(faces, vertices).map(MeshFault::Pinched);
        branched.map(MeshFault::Branched).or_else(pinched).map_or(Ok(topology), Err)
    }

    /// Frees all else.
    pub fn into_components(self) -> Components {
        self.components
    }

    fn is_closed(&self, side: u32) -> bool {
        !self.components.is_on_sheet(side as usize / 3)
    }

    /// The middles of the edges that have one face.
    pub fn open_edges(&self, faces: &[Face], vertices: &[Vec3]) -> Option<Places> {
        Places::of(self.open.iter().map(|&side| middle(faces, side, vertices)))
    }

    /// The two sides of each edge that has two.
    fn edges(&self) -> impl Iterator<Item = [u32; 2]> {
        (0..).zip(&self.twins).map(|(side, &twin)| [side, twin]).filter(|[side, twin]| side < twin)
    }

    /// The greatest angle, to a degree, by which the normal turns along edges of this total `length`.
    /// At the rim of a sheet it turns right round.
    pub fn sharpness(&self, faces: &[Face], vertices: &[Vec3], mut length: f64) -> f64 {
        let mut lengths = [0.0; 181];
        for [side, twin] in self.edges().chain(self.open.iter().map(|&side| [side; 2])) {
            let [a, b] = [side, twin]
                .map(|side| Triangle::of(faces[side as usize / 3], vertices).vector_area());
            let turn = a.angle(&if ends(faces, side) == ends(faces, twin) { -b } else { b });
            let [start, end] = ends(faces, side).map(|k| vertices[k as usize]);
            lengths[turn.to_degrees().round() as usize] += (end - start).norm();
        }
        let is_enough = |own: &f64| {
            length -= own;
            length <= 0.0
        };
        (lengths.iter().rposition(is_enough).unwrap_or(0) as f64).to_radians()
    }

    /// The vertices of closed components whose corners are not all joined through edges.
    fn pinches(&self, faces: &[Face], vertices: &[Vec3]) -> Option<Places> {
        let mut fans = Forest::new(self.twins.len());
        for [side, twin] in self.edges() {
            let is_same_way = ends(faces, side) == ends(faces, twin);
            let [start, end] = if is_same_way { [twin, next(twin)] } else { [next(twin), twin] };
            fans.join(side, start);
            fans.join(next(side), end);
        }
        let (mut fan_of, mut is_pinched) =
            (vec![None; vertices.len()], vec![false; vertices.len()]);
        let corners = (0..).zip(faces.as_flattened().iter().zip(fans.labels()));
        for (_, (&vertex, fan)) in corners.filter(|(side, _)| self.is_closed(*side)) {
            is_pinched[vertex as usize] |= *fan_of[vertex as usize].get_or_insert(fan) != fan;
        }
        Places::of(vertices.iter().zip(is_pinched).filter(|(_, is)| *is).map(|(vertex, _)| *vertex))
    }

    /// Whether each face is wound against the first that it is joined to. A sheet need not have two sides.
    pub fn turned(&self, faces: &[Face], vertices: &[Vec3]) -> Result<Vec<bool>, MeshFault> {
        let mut found: Vec<Option<bool>> = vec![None; faces.len()];
        let (mut pending, mut clashes) = (Vec::new(), Vec::new());
        for first in 0..faces.len() as u32 {
            if found[first as usize].is_some() {
                continue;
            }
            found[first as usize] = Some(false);
            pending.push((first, false));
            while let Some((face, is_turned)) = pending.pop() {
                for side in 3 * face..3 * face + 3 {
                    let twin = self.twins[side as usize];
                    let wanted = is_turned ^ (ends(faces, side) == ends(faces, twin));
                    match found[twin as usize / 3] {
                        Some(known) if known == wanted || side >= twin => {}
                        Some(_) => clashes.extend(self.is_closed(side).then_some(side)),
                        None => {
                            found[twin as usize / 3] = Some(wanted);
                            pending.push((twin / 3, wanted));
                        }
                    }
                }
            }
        }
        match Places::of(clashes.into_iter().map(|side| middle(faces, side, vertices))) {
            Some(places) => Err(MeshFault::OneSided(places)),
            None => Ok(found.into_iter().flatten().collect()),
        }
    }
}

fn middle(faces: &[Face], side: u32, vertices: &[Vec3]) -> Vec3 {
    ends(faces, side).iter().map(|&end| vertices[end as usize] / 2.0).sum()
}
