//! The vertices and the faces that a reader has found, and the checks that all readers share.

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
}

impl Polygons {
    pub(super) fn up_to(most: usize) -> Self {
        Self { vertices: Vec::new(), corners: Vec::new(), starts: vec![0], most }
    }

    /// The vertices of each face, counting from 0.
    pub fn faces(&self) -> impl Iterator<Item = &[usize]> {
        self.starts.windows(2).map(|ends| &self.corners[ends[0]..ends[1]])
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
        self.vertices.push(vertex);
        Ok(())
    }

    /// Adds a face, in a file that has so many `vertices`.
    pub(super) fn add_face(&mut self, corners: &[usize], vertices: usize) -> Result<(), String> {
        if corners.len() < 3 {
            return Err(format!("a face needs three vertices, but has {}", corners.len()));
        } else if corners.iter().any(|&corner| corner >= vertices) {
            return Err(format!("a face names a vertex that is not among the file's {vertices}"));
        } else if self.starts.len() > self.most {
            return Err(format!("it has more faces than the limit of {}", self.most));
        }
        self.corners.extend(corners);
        self.starts.push(self.corners.len());
        Ok(())
    }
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
