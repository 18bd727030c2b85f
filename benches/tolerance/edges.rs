//! Cubes and cylinders, as meshes and as formulas, at random sizes and offsets.

use std::f64::consts::TAU;

use layerpot::Vec3;
use layerpot_exact as exact;
use nalgebra::{DMatrix, Rotation3};

use crate::answers::Answer;
use crate::problem::{Family, Problem};
use crate::random::{Frame, Random};
use crate::solids::{Polyhedron, coordinates};

const MESH_FILE: &str = "body.off";
/// The sides of a cylinder's mesh. Its added mass is then within 1e-5 of the round one's.
const FACETS: u32 = 1024;

pub const FAMILIES: [(&str, Family); 8] = [
    ("C, cube mesh", |random, frame| capacitance(Body::cube(), true, placed(random, frame))),
    ("C, cube formula", |random, frame| capacitance(Body::cube(), false, placed(random, frame))),
    ("C, cylinder mesh", |random, frame| {
        capacitance(Body::cylinder(), true, placed(random, frame))
    }),
    ("C, cylinder formula", |random, frame| {
        capacitance(Body::cylinder(), false, placed(random, frame))
    }),
    ("m, cube mesh", |random, frame| added_mass(Body::cube(), true, placed(random, frame))),
    ("m, cube formula", |random, frame| added_mass(Body::cube(), false, placed(random, frame))),
    ("m, cylinder mesh", |random, frame| added_mass(Body::cylinder(), true, placed(random, frame))),
    ("m, cylinder formula", |random, frame| {
        added_mass(Body::cylinder(), false, placed(random, frame))
    }),
];

/// A frame that is along the axes stays so, but gets a size and an offset too. Half of those are
/// turned about z alone.
pub fn placed(random: &mut Random, frame: Frame) -> Frame {
    let (size, is_aligned) = (random.scale(1e-3, 1e3), frame.axes.is_identity(0.0));
    let angle = if is_aligned && random.coin() { random.between(0.0, TAU) } else { 0.0 };
    let axes = frame.axes * Rotation3::new(angle * Vec3::z()).into_inner();
    Frame { origin: size * random.between(0.0, 20.0) * random.direction(), size, axes }
}

/// A prism along z.
struct Body {
    /// The corners of its base.
    corners: Vec<[f64; 2]>,
    half_length: f64,
    /// Its formula, from those of its own three coordinates.
    formula: fn([String; 3]) -> String,
    capacitance: f64,
    /// The diagonal of its added mass, where that is known.
    added_mass: [Option<f64>; 6],
}

impl Body {
    fn cube() -> Self {
        Self {
            corners: vec![[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]],
            half_length: 0.5,
            formula: |[x, y, z]| format!("max(abs{x},abs{y},abs{z})-0.5"),
            capacitance: exact::CUBE_CAPACITANCE,
            added_mass: std::array::from_fn(|k| (k < 3).then_some(exact::CUBE_ADDED_MASS)),
        }
    }

    fn cylinder() -> Self {
        let corner = |k: u32| (TAU * f64::from(k) / f64::from(FACETS)).sin_cos();
        Self {
            corners: (0..FACETS).map(corner).map(|(sin, cos)| [cos, sin]).collect(),
            half_length: 1.0,
            formula: |[x, y, z]| format!("max({x}^2+{y}^2-1,abs{z}-1)"),
            capacitance: exact::CYLINDER_CAPACITANCE,
            added_mass: [None, None, Some(exact::CYLINDER_AXIAL_MASS), None, None, Some(0.0)],
        }
    }

    fn problem(&self, command: &str, is_mesh: bool, frame: Frame, answer: Answer) -> Problem {
        if !is_mesh {
            let formula = (self.formula)(coordinates(frame, Vec3::zeros()));
            return Problem::new(command, &[formula], frame, answer);
        }
        let mut problem = Problem::new(command, &[MESH_FILE.into()], frame, answer);
        problem
            .files
            .push((MESH_FILE, Polyhedron::prism(&self.corners, self.half_length).text(frame)));
        problem
    }
}

fn capacitance(body: Body, is_mesh: bool, frame: Frame) -> Problem {
    let answer = Answer::Capacitance(DMatrix::repeat(1, 1, frame.size * body.capacitance));
    body.problem("capacitance", is_mesh, frame, answer)
}

/// A cube in a uniform field, as a conductor with no charge or at the potential of its centre.
pub fn polarisability(random: &mut Random, frame: Frame) -> Problem {
    let (frame, direction) = (placed(random, frame), random.direction());
    let dipole = exact::CUBE_POLARISABILITY * frame.size.powi(2);
    let answer = Answer::Dipole(frame.axes * direction, dipole);
    (Body::cube().problem("solve", random.coin(), frame, answer))
        .with("--side", "exterior")
        .with("--ambient", frame.along(direction, Vec3::zeros()))
        .with("--condition", if random.coin() { "charge=0" } else { "dirichlet=0" })
        .with("--out", Answer::SAVED_FILE)
}

fn added_mass(body: Body, is_mesh: bool, frame: Frame) -> Problem {
    let diagonal = body.added_mass.map(|mass| mass.map(|mass| mass * frame.size.powi(3)));
    body.problem("added-mass", is_mesh, frame, Answer::AddedMass { diagonal, axes: frame.axes })
}
