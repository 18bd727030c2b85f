//! Random bodies with edges, each about 1 across.

use std::f64::consts::TAU;

use layerpot::{Surface, Vec3};

use crate::random::{Frame, Random};

/// A mesh, in the problem's own coordinates.
#[derive(Clone, Default)]
pub struct Polyhedron {
    vertices: Vec<Vec3>,
    faces: Vec<Vec<usize>>,
}

impl Polyhedron {
    /// A prism along z, whose `base` runs anticlockwise.
    pub fn prism(base: &[[f64; 2]], half_length: f64) -> Self {
        let level = |z: f64| base.iter().map(move |&[x, y]| Vec3::new(x, y, z));
        let count = base.len();
        let side = |k: usize| vec![k, (k + 1) % count, count + (k + 1) % count, count + k];
        let ends = [(0..count).rev().collect(), (count..2 * count).collect()];
        Self {
            vertices: level(-half_length).chain(level(half_length)).collect(),
            faces: (0..count).map(side).chain(ends).collect(),
        }
    }

    /// A flat sheet at z = 0.
    pub fn sheet(outline: &[[f64; 2]]) -> Self {
        let vertices = outline.iter().map(|&[x, y]| Vec3::new(x, y, 0.0)).collect();
        Self { vertices, faces: vec![(0..outline.len()).collect()] }
    }

    /// The unit sphere within an `angle` of its pole, in so many `rings`. Its vertices are a little
    /// outside, so that its facets are on the sphere on average.
    pub fn cap(angle: f64, rings: usize) -> Self {
        let (around, step) = (2 * rings, TAU / (2 * rings) as f64);
        let radius = 1.0 + ((angle / rings as f64).powi(2) + step * step * 2.0 / 3.0) / 12.0;
        let vertex = |k: usize| {
            let (sin, z) = (angle * ((k / around) as f64 / rings as f64)).sin_cos();
            let (width, (y, x)) =
                (if sin < 1e-9 { 0.0 } else { sin }, (step * (k % around) as f64).sin_cos());
            radius * Vec3::new(width * x, width * y, z)
        };
        let vertices: Vec<Vec3> = (0..around * (rings + 1)).map(vertex).collect();
        let east = |k: usize| k - k % around + (k + 1) % around;
        let halves =
            |k: usize| [vec![k + around, east(k) + around, k], vec![east(k), k, east(k) + around]];
        let faces = (0..around * rings).flat_map(halves).filter(|face: &Vec<usize>| {
            vertices[face[0]] != vertices[face[1]] && vertices[face[1]] != vertices[face[2]]
        });
        Self { faces: faces.collect(), vertices }
    }

    /// A box around the origin.
    pub fn block(half: Vec3) -> Self {
        Self::prism(
            &[[-half.x, -half.y], [half.x, -half.y], [half.x, half.y], [-half.x, half.y]],
            half.z,
        )
    }

    pub fn moved(mut self, place: impl Fn(Vec3) -> Vec3) -> Self {
        self.vertices.iter_mut().for_each(|vertex| *vertex = place(*vertex));
        self
    }

    pub fn and(mut self, other: Self) -> Self {
        let renumbered = |face: Vec<usize>| face.iter().map(|k| k + self.vertices.len()).collect();
        let faces: Vec<_> = other.faces.into_iter().map(renumbered).collect();
        self.faces.extend(faces);
        self.vertices.extend(other.vertices);
        self
    }

    /// The text of an OFF file.
    pub fn text(&self, frame: Frame) -> String {
        let mut lines = vec![format!("OFF\n{} {} 0", self.vertices.len(), self.faces.len())];
        let placed = self.vertices.iter().map(|vertex| frame.place(*vertex));
        lines.extend(placed.map(|at| format!("{} {} {}", at.x, at.y, at.z)));
        for face in &self.faces {
            let corners: Vec<String> = face.iter().map(usize::to_string).collect();
            lines.push(format!("{} {}", face.len(), corners.join(" ")));
        }
        lines.join("\n")
    }
}

/// A body whose origin is well inside it, and which is within a distance of 1.5 from there.
pub enum Solid {
    Mesh(Polyhedron),
    /// The formula has the frame in it.
    Formula(String),
}

impl Solid {
    pub fn surface(&self, frame: Frame) -> Option<Surface> {
        match self {
            Self::Mesh(mesh) => {
                let placed = mesh.clone().moved(|vertex| frame.place(vertex));
                Surface::from_mesh(&placed.vertices, placed.faces).ok()
            }
            Self::Formula(text) => Surface::from_formula(text, Some(frame.bounds(6.0))).ok(),
        }
    }
}

/// The formulas for the problem's own three coordinates, from a point.
pub fn coordinates(frame: Frame, from: Vec3) -> [String; 3] {
    [0, 1, 2].map(|axis| frame.along(Vec3::ith(axis, 1.0), from))
}

/// The formula for a box.
pub fn block(frame: Frame, centre: Vec3, half: Vec3) -> String {
    let [x, y, z] = coordinates(frame, centre);
    format!("max(abs{x}-{},abs{y}-{},abs{z}-{})", half.x, half.y, half.z)
}

/// A prism on an uneven polygon, which may have notches. It may taper, and lean.
pub fn prism(random: &mut Random, _: Frame) -> Solid {
    let count = 3 + random.below(7);
    let corner = |k: u32| {
        let angle = TAU * (f64::from(k) + random.between(-0.15, 0.15)) / f64::from(count);
        let radius = random.between(if count < 5 { 0.7 } else { 0.35 }, 0.9);
        [radius * angle.cos(), radius * angle.sin()]
    };
    let base: Vec<[f64; 2]> = (0..count).map(corner).collect();
    let half_length = random.between(0.2, 0.7);
    let [taper, lean] = [0.8, 0.4].map(|most| random.between(0.0, most) * f64::from(random.coin()));
    let place = |x: Vec3| {
        let scale = 1.0 - taper * (x.z / half_length).max(0.0);
        Vec3::new(scale * x.x + lean * x.z, scale * x.y, x.z)
    };
    Solid::Mesh(Polyhedron::prism(&base, half_length).moved(place))
}

/// An ellipsoid that a ball or a plane cuts or adds to, or else a cone.
pub fn creased(random: &mut Random, frame: Frame) -> Solid {
    let semi_axes = [(); 3].map(|()| random.between(0.5, 0.9));
    let (whole, way) = (frame.ellipsoid(semi_axes), random.direction());
    let ball = frame.ball(0.9 * way, random.between(0.45, 0.6));
    let [x, y, z] = coordinates(frame, Vec3::zeros());
    Solid::Formula(match random.below(4) {
        0 => format!("min({whole},{ball})"),
        1 => format!("max({whole},-{ball})"),
        2 => format!("max({whole},{}-0.3)", frame.along(way, Vec3::zeros())),
        _ => format!("max(sqrt({x}^2+{y}^2)+{}*({z}-0.8),-{z}-0.3)", random.between(0.5, 0.9)),
    })
}

/// A block with a fin, a rib or a slot along one face, or with a thin link to a smaller block.
pub fn detailed(random: &mut Random, frame: Frame) -> Solid {
    let (half, length) = (random.scale(1e-3, 0.08), random.scale(0.01, 0.3));
    let (top, end) = (0.4 + length, 0.7 + length);
    // The right half of the outline, from the top of the block upwards.
    let upper = match random.below(3) {
        0 => vec![[half, 0.4], [half, top]],
        1 => vec![[half, 0.4], [half, 0.4 - length / 2.0]],
        _ => vec![[half, 0.4], [half, top], [0.2, top], [0.2, end]],
    };
    if random.coin() {
        let right = [&[[0.4, -0.4], [0.4, 0.4]], &upper[..]].concat();
        let left = right.iter().rev().map(|&[x, y]| [-x, y]);
        return Solid::Mesh(Polyhedron::prism(
            &right.iter().copied().chain(left).collect::<Vec<_>>(),
            0.4,
        ));
    }
    let at = |y: f64, half: [f64; 3]| block(frame, y * Vec3::y(), half.into());
    let body = at(0.0, [0.4; 3]);
    // The link of a formula is a wire.
    Solid::Formula(match upper[..] {
        [_, [_, y]] if y < 0.4 => format!("max({body},-{})", at(0.4, [half, 0.4 - y, 1.0])),
        [_, _] => format!("min({body},{})", at(0.3, [half, top - 0.3, 0.3])),
        _ => {
            let wire = at(0.4 + length / 2.0, [half, length / 2.0 + 0.05, half]);
            format!("min({body},{wire},{})", at(top + 0.15, [0.2, 0.15, 0.2]))
        }
    })
}
