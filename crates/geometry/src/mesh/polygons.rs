//! From the user's polygons to triangles.

use earcut::Earcut;

use super::triangle::Face;
use crate::space::{GeometryError, Vec3};

/// The most triangles of a mesh. Reading and checking so many takes about 8 GB.
pub(super) const MAX_TRIANGLES: usize = 20_000_000;
/// The most corners of a polygon that is not convex. Splitting one may take their square in time.
const MAX_CORNERS: usize = 100_000;
/// No coordinate is larger than this, since searches multiply four lengths.
const MAX_COORDINATE: f64 = 1e50;

/// The triangles of these polygons, each wound as its polygon is.
pub(super) fn split(
    vertices: &[Vec3],
    polygons: impl IntoIterator<Item = impl AsRef<[usize]>>,
) -> Result<Vec<Face>, GeometryError> {
    let refuse = |cause: String| Err(GeometryError::Mesh(cause));
    let is_wild = |vertex: &Vec3| !vertex.iter().all(|x| x.abs() <= MAX_COORDINATE);
    if let Some(index) = vertices.iter().position(is_wild) {
        return refuse(format!(
            "vertex {index} (counting from 0) is not finite, or is beyond 1e50"
        ));
    }
    let mut faces = Vec::new();
    for (index, polygon) in polygons.into_iter().enumerate() {
        let corners = polygon.as_ref();
        let fault = if corners.len() < 3 {
            "has fewer than three vertices".into()
        } else if let Some(stray) = corners.iter().find(|&&corner| corner >= vertices.len()) {
            format!("names vertex {stray}, but there are {}, counting from 0", vertices.len())
        } else if faces.len() + corners.len() - 2 > MAX_TRIANGLES || vertices.len() > 1 << 31 {
            format!("takes the mesh past the limit of {MAX_TRIANGLES} triangles")
        } else if split_one(corners, vertices, &mut faces) {
            continue;
        } else {
            format!("has more than {MAX_CORNERS} vertices: split it")
        };
        return refuse(format!("face {index} (counting from 0) {fault}"));
    }
    Ok(faces)
}

/// A fan from the first corner serves, unless some of its triangles face backwards. Returns false
/// if the polygon is too large to split in any other way.
fn split_one(corners: &[usize], vertices: &[Vec3], faces: &mut Vec<Face>) -> bool {
    let offset = |k: usize| vertices[corners[k]] - vertices[corners[0]];
    let area = |[a, b, c]: [usize; 3]| (offset(b) - offset(a)).cross(&(offset(c) - offset(a)));
    let face = |places: [usize; 3]| places.map(|k| corners[k] as u32);
    let fan = || (2..corners.len()).map(|k| [0, k - 1, k]);
    let normal: Vec3 = fan().map(area).sum();
    if fan().any(|blade| area(blade).dot(&normal) < 0.0) {
        if corners.len() > MAX_CORNERS {
            return false;
        }
        let (axis, mut places) = (normal.iamax(), Vec::<usize>::new());
        let shadow = (0..corners.len()).map(|k| [1, 2].map(|turn| offset(k)[(axis + turn) % 3]));
        Earcut::new().earcut(shadow, &[], &mut places);
        let forward = |&[a, b, c]: &[usize; 3]| {
            if area([a, b, c])[axis] * normal[axis] >= 0.0 { [a, b, c] } else { [a, c, b] }
        };
        let ears = places.as_chunks().0.iter().map(forward);
        // No triangles tile a polygon that crosses itself, and then the fan at least closes the mesh.
        if (ears.clone().map(area).sum::<Vec3>() - normal).norm() < 1e-6 * normal.norm() {
            faces.extend(ears.map(face));
            return true;
        }
    }
    faces.extend(fan().map(face));
    true
}
