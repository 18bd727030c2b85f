//! From the user's polygons to triangles.

use layerpot_memory::Allowance;

use super::outline::tile;
use super::triangle::{Face, Triangle};
use crate::space::{GeometryError, Vec3, tangents};

/// The most triangles of a mesh. Reading and checking so many takes about 8 GB.
pub(super) const MAX_TRIANGLES: usize = 20_000_000;
/// The most corners of a polygon that is not convex. Splitting one may take their square in time.
const MAX_CORNERS: usize = 100_000;
/// No coordinate is larger than this, since searches multiply four lengths.
const MAX_COORDINATE: f64 = 1e50;
/// A triangle is a sliver if an angle is within this many radians of a straight one. Rounding to six
/// decimals bends a line by less, down to sides of 1e-4.
const NEARLY_STRAIGHT: f64 = 0.02;
/// Triangles tile a polygon if their areas add up to its own, to within this share.
const AREA_TOLERANCE: f64 = 1e-6;
/// What tiling takes for each corner. We measured about 300 bytes.
const BYTES_PER_CORNER: usize = 400;

/// The triangles of these polygons, each wound as its polygon is.
pub(super) fn split(
    vertices: &[Vec3],
    polygons: impl IntoIterator<Item = impl AsRef<[usize]>>,
    allowance: Allowance,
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
        allowance.check(BYTES_PER_CORNER * corners.len().min(MAX_CORNERS))?;
        allowance.reserve(&mut faces, corners.len())?;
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
    faces.shrink_to_fit();
    Ok(faces)
}

/// A fan from the first corner serves, unless some of its triangles are slivers or face backwards.
/// Returns false if the polygon is too large to split in any other way.
fn split_one(corners: &[usize], vertices: &[Vec3], faces: &mut Vec<Face>) -> bool {
    let face = |places: [usize; 3]| places.map(|k| corners[k] as u32);
    let triangle = |places| Triangle::of(face(places), vertices);
    let fan = || (2..corners.len()).map(|k| [0, k - 1, k]);
    let whole: Vec3 = fan().map(|blade| triangle(blade).vector_area()).sum();
    let is_backwards = |blade| triangle(blade).vector_area().dot(&whole) < 0.0;
    let is_poor = |blade| is_backwards(blade) || is_sliver(triangle(blade));
    if corners.len() > MAX_CORNERS && fan().any(is_backwards) {
        return false;
    } else if (4..=MAX_CORNERS).contains(&corners.len()) && fan().any(is_poor) {
        let mut tiles = tile(shadow(corners, vertices, whole)).unwrap_or_default();
        let covered: Vec3 = tiles.iter().map(|&places| triangle(places).vector_area()).sum();
        // Corners that all but coincide leave tiles that are no faces of the user's.
        tiles.retain(|&places| !triangle(places).has_no_area());
        // No triangles tile a polygon that crosses itself, and then the fan at least closes the mesh.
        if !tiles.is_empty() && (covered - whole).norm() < AREA_TOLERANCE * whole.norm() {
            faces.extend(tiles.into_iter().map(face));
            return true;
        }
    }
    faces.extend(fan().map(face));
    true
}

fn is_sliver(triangle: Triangle) -> bool {
    let [a, b, c] = triangle.0;
    let cross = 2.0 * triangle.area();
    let is_straight = |(into, out): (Vec3, Vec3)| cross < NEARLY_STRAIGHT * into.dot(&out);
    [(b - a, c - b), (c - b, a - c), (a - c, b - a)].into_iter().any(is_straight)
        || triangle.has_no_area()
}

/// The corners in the plane across their polygon's vector `area`, in units that make that area 1.
fn shadow(corners: &[usize], vertices: &[Vec3], area: Vec3) -> impl Iterator<Item = [f64; 2]> {
    let normal = area.normalize();
    let along = tangents(normal, Vec3::zeros())[0] / area.norm().sqrt();
    let axes = [along, normal.cross(&along)];
    corners.iter().map(move |&k| axes.map(|axis| axis.dot(&(vertices[k] - vertices[corners[0]]))))
}
