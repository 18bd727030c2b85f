//! The vertices and the faces that a reader has found, and the checks that all readers share.

use layerpot_memory::{Allowance, Shortage};

use crate::text::{number, quote};

/// What is wrong with a file, and the line if it is text.
pub(super) type Fault = (Option<usize>, String);

/// Vertices, and faces that list them.
#[derive(Clone, Debug)]
pub struct Polygons {
    /// In the file's order.
    pub vertices: Vec<[f64; 3]>,
    /// The vertices of all faces, counting from 0, and where each face starts among them.
    corners: Vec<usize>,
    starts: Vec<usize>,
    /// The most faces that may be read.
    most: usize,
    pub(super) allowance: Allowance,
    is_too_large: bool,
}

impl Polygons {
    pub(super) fn up_to(most: usize, allowance: Allowance) -> Self {
        let (vertices, corners, starts) = (Vec::new(), Vec::new(), vec![0]);
        Self { vertices, corners, starts, most, allowance, is_too_large: false }
    }

    /// The vertices of each face, counting from 0.
    pub fn faces(&self) -> impl Iterator<Item = &[usize]> {
        self.starts.windows(2).map(|ends| &self.corners[ends[0]..ends[1]])
    }

    pub(super) fn clear(&mut self) {
        *self = Self::up_to(self.most, self.allowance);
    }

    /// Whether something was refused for want of memory.
    pub(super) fn is_too_large(&self) -> bool {
        self.is_too_large
    }

    /// Words any shortage of memory.
    pub(super) fn fitted(&mut self, outcome: Result<(), Shortage>) -> Result<(), String> {
        self.is_too_large |= outcome.is_err();
        outcome.map_err(|shortage| format!("the mesh is too large: {shortage}"))
    }

    /// Refuses a header's `count` of `things` if the file has `room` for fewer, or if it is too large.
    pub(super) fn check_claim(
        &self,
        things: &str,
        count: usize,
        room: usize,
    ) -> Result<(), String> {
        let claim = format!("its header claims {count} {things}");
        if count > room {
            Err(format!("{claim}, but it has room for {room}: it is cut short or damaged"))
        } else if count > 3 * self.most {
            Err(format!("{claim}, and the limit is {} triangles", self.most))
        } else {
            Ok(())
        }
    }

    pub(super) fn add_vertex(&mut self, vertex: [f64; 3]) -> Result<(), String> {
        if !vertex.iter().all(|x| x.is_finite()) {
            return Err(format!("the vertex {vertex:?} is not finite"));
        }
        let outcome = self.allowance.push(&mut self.vertices, vertex);
        self.fitted(outcome)
    }

    /// Adds a corner to the face that is being read.
    pub(super) fn add_corner(&mut self, vertex: usize) -> Result<(), String> {
        let outcome = self.allowance.push(&mut self.corners, vertex);
        self.fitted(outcome)
    }

    /// The corners of that face so far.
    pub(super) fn open_face(&self) -> &[usize] {
        &self.corners[self.starts[self.starts.len() - 1]..]
    }

    /// Ends that face, in a file that has so many `vertices`.
    pub(super) fn end_face(&mut self, vertices: usize) -> Result<(), String> {
        let corners = self.open_face();
        if corners.len() < 3 {
            return Err(format!("a face needs three vertices, but has {}", corners.len()));
        } else if corners.iter().any(|&corner| corner >= vertices) {
            return Err(format!("a face names a vertex that is not among the file's {vertices}"));
        } else if self.starts.len() > self.most {
            return Err(format!("it has more faces than the limit of {}", self.most));
        }
        let outcome = self.allowance.push(&mut self.starts, self.corners.len());
        self.fitted(outcome)
    }
}

/// A count or an index, which NumPy and MATLAB may write as 3.0 or 3e+00.
pub(super) fn whole(word: &str) -> Option<usize> {
    word.parse().ok().or_else(|| as_whole(word.parse().ok()?))
}

pub(super) fn as_whole(value: f64) -> Option<usize> {
    Some(value as usize).filter(|&whole| whole as f64 == value)
}

/// The point that the first three of these words give.
pub(super) fn point<'a>(mut words: impl Iterator<Item = &'a str>) -> Result<[f64; 3], String> {
    let mut next = || {
        let word = words.next().ok_or("a vertex needs three coordinates")?;
        number(word).ok_or_else(|| format!("expected a coordinate, but found {}", quote(word)))
    };
    Ok([next()?, next()?, next()?])
}

/// The lines that have more than a comment, each with its number from 1.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let before_comment = text.lines().map(|line| line.split('#').next().unwrap_or(line).trim());
    (1..).zip(before_comment).filter(|(_, line)| !line.is_empty())
}

/// Adds a line's number to what is wrong with it.
pub(super) fn at(line: usize) -> impl Fn(String) -> Fault {
    move |cause| (Some(line), cause)
}
