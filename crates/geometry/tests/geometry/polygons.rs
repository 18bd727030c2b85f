//! Solids with polygons for faces, as programs write them: turned, moved and rounded.

use std::f64::consts::TAU;

use fastrand::Rng;
use layerpot_geometry::{Mesh, Vec3};
use nalgebra::Rotation3;

type Outline = Vec<[f64; 2]>;

/// Outlines on a lattice, anticlockwise. The last runs to a hole and back.
const LETTERS: [&str; 8] = [
    "10 20 21 31 32 02 01 11",
    "10 20 21 31 32 22 23 13 12 02 01 11",
    "00 30 31 11 13 03",
    "00 70 73 63 61 53 51 41 43 33 31 21 23 13 11 01",
    "00 10 11 21 20 30 33 23 22 12 13 03",
    "00 40 41 31 32 22 23 13 14 04",
    "00 40 43 03",
    "00 30 33 03 00 11 12 22 21 11",
];

fn letter(corners: &str) -> Outline {
    let corner = |word: &str| [0, 1].map(|axis| f64::from(word.as_bytes()[axis] - b'0'));
    corners.split(' ').map(corner).collect()
}

fn comb(teeth: usize) -> Outline {
    let tooth = |k: usize| {
        [[2.0, 3.0], [1.0, 3.0], [1.0, 1.0], [0.0, 1.0]].map(|[x, y]| [x + 2.0 * k as f64, y])
    };
    let back = [[0.0, 0.0], [2.0 * teeth as f64, 0.0]];
    back.into_iter().chain((0..teeth).rev().flat_map(tooth)).collect()
}

fn star(radii: impl ExactSizeIterator<Item = f64>) -> Outline {
    let turn = TAU / radii.len() as f64;
    radii.zip(0..).map(|(r, k)| [f64::cos, f64::sin].map(|f| r * f(turn * f64::from(k)))).collect()
}

fn sides(outline: &[[f64; 2]]) -> impl Iterator<Item = ([f64; 2], [f64; 2])> {
    outline.iter().copied().zip(outline.iter().copied().cycle().skip(1))
}

/// The vertices, the faces and the volume of a prism of height 1. Each side of the outline is cut into
/// some `pieces`, which are one wall if they are `merged`.
fn prism(
    outline: &[[f64; 2]],
    mut pieces: impl FnMut() -> usize,
    merged: bool,
) -> (Vec<Vec3>, Vec<Vec<usize>>, f64) {
    let (mut vertices, mut walls) = (Vec::new(), Vec::new());
    for (a, b) in sides(outline) {
        let is_bridge = outline.len() < 20 && sides(outline).any(|side| side == (b, a));
        let (first, count) = (vertices.len(), if is_bridge { 1 } else { pieces() });
        let [a, b] = [a, b].map(|[x, y]| Vec3::new(x, y, 0.0));
        vertices.extend((0..count).map(|k| a.lerp(&b, k as f64 / count as f64)));
        let step = if merged { count } else { 1 };
        let starts = (first..first + count).step_by(step).filter(|_| !is_bridge);
        walls.extend(starts.map(|start| start..=start + step));
    }
    let n = vertices.len();
    vertices.extend(vertices.clone().iter().map(|x| x + Vec3::z()));
    let wall = |along: std::ops::RangeInclusive<usize>| {
        along.clone().map(|k| k % n).chain(along.rev().map(|k| n + k % n)).collect()
    };
    let ends = [(0..n).rev().collect(), (n..2 * n).collect()];
    let volume = sides(outline).map(|(a, b)| (a[0] * b[1] - a[1] * b[0]) / 2.0).sum();
    (vertices, walls.into_iter().map(wall).chain(ends).collect(), volume)
}

/// The volume within the triangles, and the least height of one.
fn measures(mesh: &Mesh) -> (f64, f64) {
    let (vertices, mut volume, mut least) = (mesh.vertices(), 0.0, f64::INFINITY);
    for face in mesh.given_triangles() {
        let [a, b, c] = face.map(|k| vertices[k as usize] - vertices[0]);
        let longest = [b - a, c - b, a - c].iter().map(Vec3::norm).fold(0.0, f64::max);
        volume += a.dot(&b.cross(&c)) / 6.0;
        least = least.min((b - a).cross(&(c - a)).norm() / longest);
    }
    (volume, least)
}

/// Checks that many solids are whole, need no repair and have no sliver, once `written` rounds them.
fn check_solids(seed: u64, written: impl Fn(f64) -> f64) {
    let mut random = Rng::with_seed(seed);
    for trial in 0..1000 {
        let outline = match random.usize(..LETTERS.len() + 2) {
            0 => comb(random.usize(2..12)),
            1 => star((0..random.usize(5..30)).map(|_| 1.0 + 2.0 * random.f64())),
            k => letter(LETTERS[k - 2]),
        };
        let (most, merged) = (random.usize(1..5), random.bool());
        let (vertices, mut faces, volume) = prism(&outline, || random.usize(1..=most), merged);
        for face in &mut faces {
            let start = random.usize(..face.len());
            face.rotate_left(start);
        }
        let [axis, shift] = [(); 2].map(|()| Vec3::from_fn(|_, _| 4.0 * random.f64() - 2.0));
        // Exact lines are as hard as rounded ones, so some solids are turned about z alone, or not at all.
        let axis = [axis, axis, axis.z * Vec3::z(), Vec3::zeros()][trial % 4];
        let size = 10f64.powf(5.0 * random.f64() - 2.0);
        let shift = size * [0.0, 1.0, 30.0][trial % 3] * shift;
        let place = |x: &Vec3| (Rotation3::new(axis) * (size * x) + shift).map(&written);
        let mesh = Mesh::new(vertices.iter().map(place).collect(), faces)
            .unwrap_or_else(|fault| panic!("solid {trial}: {fault}"));
        assert_eq!(mesh.repairs(), [], "solid {trial}");
        let (found, least) = measures(&mesh);
        assert!((found / size.powi(3) / volume - 1.0).abs() < 1e-4, "solid {trial}: {found}");
        assert!(least > 1e-3 * size, "solid {trial} has a sliver: {:e}", least / size);
    }
}

#[test]
fn a_thousand_solids_written_to_six_decimals_have_no_slivers() {
    check_solids(23, |x| format!("{x:.6}").parse().unwrap());
}

#[test]
fn nor_have_they_in_single_or_double_precision() {
    check_solids(1, |x| f64::from(x as f32));
    check_solids(2, |x| x);
}

#[test]
fn a_small_solid_to_six_decimals_may_have_corners_along_the_edges_of_other_faces() {
    let mut random = Rng::with_seed(4);
    for corners in LETTERS[..7].repeat(10) {
        let (vertices, mut faces, volume) = prism(&letter(corners), || 3, true);
        let walls = faces.len() - 2;
        faces[..walls].iter_mut().for_each(|wall| *wall = [0, 3, 4, 7].map(|k| wall[k]).into());
        let turn = Rotation3::new(Vec3::from_fn(|_, _| 2.0 * random.f64()));
        let written = vertices.iter().map(|x| (turn * x * 1e4).map(f64::round) / 1e6);
        let mesh = Mesh::new(written.collect(), faces).unwrap();
        assert_eq!(mesh.repairs(), []);
        assert!((measures(&mesh).0 / volume * 1e6 - 1.0).abs() < 1e-3);
    }
}

#[test]
fn a_repeated_corner_is_no_face_of_no_area() {
    let vertices = vec![Vec3::zeros(), Vec3::x(), Vec3::y(), Vec3::z()];
    let mesh =
        Mesh::new(vertices, [[0, 2, 1, 1], [0, 0, 1, 3], [0, 3, 2, 0], [1, 2, 2, 3]]).unwrap();
    assert_eq!((mesh.repairs(), mesh.given_triangles().len()), (&[][..], 4));
    assert!((measures(&mesh).0 - 1.0 / 6.0).abs() < 1e-15);
}

#[test]
fn outlines_with_thousands_of_corners_are_split() {
    for outline in [star((0..5000).map(|_| 1.0)), comb(1000)] {
        let (vertices, faces, volume) = prism(&outline, || 1, false);
        let turn = Rotation3::new(Vec3::new(0.3, 0.5, 0.7));
        let written = vertices.iter().map(|x| (turn * x * 1e6).map(f64::round) / 1e6);
        let mesh = Mesh::new(written.collect(), faces).unwrap();
        assert_eq!(mesh.repairs(), []);
        assert!((measures(&mesh).0 / volume - 1.0).abs() < 1e-6);
    }
}

#[test]
fn any_tangle_of_corners_is_split_or_else_bounds_no_solid() {
    let (mut random, mut refused) = (Rng::with_seed(3), 0);
    for _ in 0..3000 {
        let corner = |_| [(); 2].map(|()| f64::from(random.u8(..4)));
        let outline: Outline = (0..7).map(corner).collect();
        let (vertices, faces, _) = prism(&outline, || 1, false);
        match Mesh::new(vertices, faces) {
            Ok(mesh) if mesh.open_edges().is_none() => {
                assert!(measures(&mesh).0.abs() > 0.1, "{outline:?}")
            }
            _ => refused += 1,
        }
    }
    assert!((1500..3000).contains(&refused), "{refused}");
}
