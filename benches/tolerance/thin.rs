//! Sheets, thin plates and narrow gaps.

use std::f64::consts::{PI, TAU};

use layerpot::{Side, Vec3};
use layerpot_exact as exact;
use nalgebra::{DMatrix, Matrix2};

use crate::answers::Answer;
use crate::edges::placed;
use crate::parts::{harmonic, source};
use crate::problem::{Family, Problem};
use crate::random::{Frame, Random};
use crate::solids::{self, Polyhedron, Solid, coordinates};
use crate::targets::Targets;

const MESH_FILE: &str = "thin.off";
/// The sides of a disc's outline, and the rings of a sphere. Results are then within 2e-4 of the round
/// bodies'.
const SIDES: u32 = 360;
const RINGS: usize = 64;
/// A closed disc this thin has the capacitance of a sheet to 1e-4.
const FOIL: f64 = 2e-5;
const SQUARE: [[f64; 2]; 4] = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]];

pub const FAMILIES: [(&str, Family); 10] = [
    ("C, flat sheet", flat_sheet),
    ("C, bowl", bowl),
    ("C, two discs", two_discs),
    ("C, two plates", two_plates),
    ("C, concentric spheres", concentric_spheres),
    ("C, flat ellipsoid", flat_conductor),
    ("m, flat ellipsoid", flat_in_flow),
    ("m, plate", plate_in_flow),
    ("u, around a disc", around_disc),
    ("u, in a plate", in_plate),
];

/// The tightest tolerance that a family gets.
pub fn least_tolerance(family: &str) -> f64 {
    match family {
        "C, flat sheet" | "C, bowl" | "C, flat ellipsoid" => 1e-3,
        _ if family.starts_with('C') => 5e-3,
        _ => 1e-2,
    }
}

fn ellipse(width: f64) -> Vec<[f64; 2]> {
    let corner = |k: u32| (TAU * f64::from(k) / f64::from(SIDES)).sin_cos();
    (0..SIDES).map(corner).map(|(sin, cos)| [cos, width * sin]).collect()
}

fn ellipsoid(semi_axes: [f64; 3]) -> Polyhedron {
    Polyhedron::cap(PI, RINGS).moved(|x| x.component_mul(&Vec3::from(semi_axes)))
}

/// Two copies of a flat body, whose middles are a `distance` apart.
fn stacked(body: Polyhedron, distance: f64) -> Polyhedron {
    body.clone().and(body.moved(|x| x + distance * Vec3::z()))
}

fn on_mesh(command: &str, mesh: &Polyhedron, frame: Frame, answer: Answer) -> Problem {
    let mut problem = Problem::new(command, &[MESH_FILE.into()], frame, answer);
    problem.files.push((MESH_FILE, mesh.text(frame)));
    problem
}

fn conductor(mesh: &Polyhedron, frame: Frame, capacitance: f64) -> Problem {
    let answer = Answer::Capacitance(DMatrix::repeat(1, 1, frame.size * capacitance));
    on_mesh("capacitance", mesh, frame, answer)
}

fn conductors(mesh: &Polyhedron, frame: Frame, matrix: Matrix2<f64>) -> Problem {
    let answer = Answer::Capacitance(DMatrix::from_fn(2, 2, |j, k| frame.size * matrix[(j, k)]));
    on_mesh("capacitance", mesh, frame, answer)
}

fn flat_sheet(random: &mut Random, frame: Frame) -> Problem {
    let (frame, width) = (placed(random, frame), random.scale(0.01, 1.0));
    if random.below(3) == 0 {
        return conductor(&Polyhedron::sheet(&SQUARE), frame, exact::SQUARE_CAPACITANCE);
    }
    conductor(
        &Polyhedron::sheet(&ellipse(width)),
        frame,
        exact::ellipsoid_capacitance([1.0, width, 0.0]),
    )
}

fn bowl(random: &mut Random, frame: Frame) -> Problem {
    let (frame, angle) = (placed(random, frame), random.between(0.3, 3.0));
    conductor(&Polyhedron::cap(angle, RINGS), frame, exact::bowl_capacitance(angle))
}

fn two_discs(random: &mut Random, frame: Frame) -> Problem {
    let (frame, gap, outline) = (placed(random, frame), random.scale(5e-3, 0.5), ellipse(1.0));
    let mesh = match random.coin() {
        true => stacked(Polyhedron::sheet(&outline), gap),
        false => stacked(Polyhedron::prism(&outline, FOIL / 2.0), gap + FOIL),
    };
    conductors(&mesh, frame, exact::two_discs_capacitance(gap))
}

fn two_plates(random: &mut Random, frame: Frame) -> Problem {
    let (frame, [thickness, gap, charge]) =
        (placed(random, frame), exact::PLATES[random.below(4) as usize]);
    let (half, answer) =
        (Vec3::new(0.5, 0.5, thickness / 2.0), Answer::Charge(frame.size * charge));
    if thickness > 0.0 && random.coin() {
        let plates = [0.0, gap + thickness].map(|z| solids::block(frame, z * Vec3::z(), half));
        return Problem::new("capacitance", &plates, frame, answer);
    }
    let plate = if thickness > 0.0 { Polyhedron::block(half) } else { Polyhedron::sheet(&SQUARE) };
    on_mesh("capacitance", &stacked(plate, gap + thickness), frame, answer)
}

/// A ball in the cavity of a shell.
fn concentric_spheres(random: &mut Random, frame: Frame) -> Problem {
    let (frame, inner) = (placed(random, frame), 1.0 + random.scale(1e-3, 0.05));
    let outer = inner + random.scale(1e-3, 0.3);
    let mesh = ellipsoid([1.0; 3]).and(ellipsoid([inner; 3])).and(ellipsoid([outer; 3]));
    let mutual = 4.0 * PI * inner / (inner - 1.0);
    conductors(&mesh, frame, Matrix2::new(mutual + 4.0 * PI * outer, -mutual, -mutual, mutual))
}

fn flat_conductor(random: &mut Random, frame: Frame) -> Problem {
    let (frame, semi_axes) =
        (placed(random, frame), [1.0, random.scale(0.1, 1.0), random.scale(3e-4, 0.03)]);
    conductor(&ellipsoid(semi_axes), frame, exact::ellipsoid_capacitance(semi_axes))
}

fn flat_in_flow(random: &mut Random, frame: Frame) -> Problem {
    let (frame, semi_axes) =
        (placed(random, frame), [1.0, random.between(0.3, 1.0), random.scale(0.02, 0.05)]);
    let masses = exact::ellipsoid_added_mass(semi_axes.map(|axis| axis * frame.size));
    let answer = Answer::AddedMass { diagonal: masses.map(Some), axes: frame.axes };
    on_mesh("added-mass", &ellipsoid(semi_axes), frame, answer)
}

fn plate_in_flow(random: &mut Random, frame: Frame) -> Problem {
    let (frame, half) = (placed(random, frame), Vec3::new(0.5, 0.5, 0.01));
    let diagonal =
        std::array::from_fn(|k| (k == 2).then(|| exact::PLATE_ADDED_MASS * frame.size.powi(3)));
    let answer = Answer::AddedMass { diagonal, axes: frame.axes };
    match random.coin() {
        true => on_mesh("added-mass", &Polyhedron::block(half), frame, answer),
        false => {
            Problem::new("added-mass", &[solids::block(frame, Vec3::zeros(), half)], frame, answer)
        }
    }
}

/// A disc that has u = 1, by its voltage or by its charge, with targets on both its sides.
fn around_disc(random: &mut Random, frame: Frame) -> Problem {
    let frame = placed(random, frame);
    let [x, y, z] = coordinates(frame, Vec3::zeros());
    let to_rim = |sign: char| format!("sqrt((sqrt({x}^2+{y}^2){sign}1)^2+{z}^2)");
    let u = format!("2/{PI}*atan(2/sqrt(({}+{})^2-4))", to_rim('-'), to_rim('+'));
    let mut target = || {
        let height = random.sign() * random.scale(1e-4, 0.3);
        frame.place(Vec3::new(random.between(-0.8, 0.8), random.between(-0.8, 0.8), height))
    };
    let targets = Targets { points: vec![target(), target()], u };
    let condition =
        if random.coin() { "dirichlet=1".into() } else { format!("charge={}", 8.0 * frame.size) };
    on_mesh("solve", &Polyhedron::sheet(&ellipse(1.0)), frame, Answer::Potential(Box::new(|_| 1.0)))
        .with("--side", "exterior")
        .with("--condition", condition)
        .with("--out", Answer::POTENTIAL_FILE)
        .with_targets(targets)
}

fn in_plate(random: &mut Random, frame: Frame) -> Problem {
    let frame = placed(random, frame);
    let half = Vec3::new(0.5, random.between(0.2, 0.5), random.scale(0.01, 0.03));
    let pole = random.between(1.0, 2.0) * random.direction();
    let solid = match random.coin() {
        true => Solid::Mesh(Polyhedron::block(half)),
        false => Solid::Formula(solids::block(frame, Vec3::zeros(), half)),
    };
    harmonic(solid, source(random, frame, pole), Side::Interior, random, frame)
}
