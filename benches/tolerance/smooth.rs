//! Random problems on smooth bodies.

use std::f64::consts::{PI, TAU};

use layerpot::{Side, Vec3};
use layerpot_exact as exact;
use nalgebra::DMatrix;

use crate::answers::Answer;
use crate::problem::{Family, Harmonic, Problem};
use crate::random::{Frame, Random};
use crate::solids::coordinates;

/// The file that holds the charges of a solvation problem.
const CHARGES_FILE: &str = "charges.pqr";
/// The most slender ellipsoid, as the ratio of its axes.
const SLENDEREST: f64 = 10.0;

pub const FAMILIES: [(&str, Family); 9] = [
    ("Neumann, inside", |random, frame| pole(random, frame, Side::Interior).neumann(frame)),
    ("Neumann, outside", |random, frame| pole(random, frame, Side::Exterior).neumann(frame)),
    ("Neumann, smooth data", |random, frame| waves(random, frame).neumann(frame)),
    ("Neumann, spots", spot),
    ("added mass", added_mass),
    ("capacitance", capacitance),
    ("two spheres", two_spheres),
    ("shells", shell),
    ("solvation", solvation),
];

/// A body, with one point of its surface.
struct Body {
    surfaces: Vec<String>,
    point: Vec3,
    normal: Vec3,
    /// How far a pole may go from that point, into the body and out of it.
    room: [f64; 2],
}

pub fn semi_axes(random: &mut Random) -> [f64; 3] {
    let least = random.detail(1.0 / SLENDEREST, 1.0);
    let middle = [least, 1.0, random.scale(least, 1.0)][random.below(3) as usize];
    [1.0, middle, least]
}

/// The radius and the centre of a second sphere beside the unit one.
pub fn second_sphere(random: &mut Random) -> (f64, Vec3) {
    let radius = if random.coin() { 1.0 } else { random.detail(0.05, 1.0) };
    let gap = random.detail(0.05, 2.0);
    (radius, (1.0 + gap + radius) * Vec3::x())
}

/// Two bodies, as one formula or as two.
pub fn pair(random: &mut Random, first: String, second: String) -> Vec<String> {
    if random.coin() { vec![format!("{first}*{second}")] } else { vec![first, second] }
}

fn body(random: &mut Random, frame: Frame) -> Body {
    let (centre, direction) = (Vec3::zeros(), random.direction());
    let ball = |surfaces, room| Body { surfaces, point: direction, normal: direction, room };
    match random.below(6) {
        0 => ball(vec![frame.ball(centre, 1.0)], [1.0, 1.0]),
        1 => {
            let (radius, at) = second_sphere(random);
            let surfaces = pair(random, frame.ball(centre, 1.0), frame.ball(at, radius));
            ball(surfaces, [1.0, ((direction - at).norm() - radius).min(2.0) / 2.0])
        }
        2 => {
            let inner = 1.0 - random.detail(0.1, 0.7);
            let shell = format!("{}*{}", frame.ball(centre, 1.0), frame.ball(centre, inner));
            ball(vec![shell], [(1.0 - inner) / 2.0, 1.0])
        }
        3 => {
            let (tube, (sin, cos)) = (random.detail(0.1, 0.5), random.between(0.0, TAU).sin_cos());
            let [x, y, z] = coordinates(frame, centre);
            let surfaces = vec![format!("(sqrt({x}^2+{y}^2)-1)^2+{z}^2-{}", tube * tube)];
            let (ring, height) = (Vec3::new(cos, sin, 0.0), direction.z);
            let normal = random.sign() * (1.0 - height * height).sqrt() * ring + height * Vec3::z();
            Body { surfaces, point: ring + tube * normal, normal, room: [tube, 0.5] }
        }
        _ => {
            let axes = semi_axes(random);
            let slope = direction.component_div(&Vec3::from(axes));
            // The largest ball that touches the surface there from inside.
            let room = [axes[2] * axes[2] * slope.norm(), 1.0];
            let point = direction.component_mul(&Vec3::from(axes));
            Body { surfaces: vec![frame.ellipsoid(axes)], point, normal: slope.normalize(), room }
        }
    }
}

/// A pole or a dipole just behind the surface.
pub fn pole(random: &mut Random, frame: Frame, side: Side) -> Harmonic {
    let body = body(random, frame);
    let (sign, room) =
        if side == Side::Interior { (1.0, body.room[1]) } else { (-1.0, body.room[0]) };
    let pole = body.point + sign * random.detail(0.04, 1.0).min(room) * body.normal;
    let square = frame.squared_distance(pole);
    let u = if random.coin() {
        format!("1/sqrt{square}")
    } else {
        format!("{}/{square}^1.5", frame.along(random.direction(), pole))
    };
    Harmonic { surfaces: body.surfaces, u, side }
}

pub fn waves(random: &mut Random, frame: Frame) -> Harmonic {
    let (body, a) = (body(random, frame), random.direction());
    let (b, rate) = (a.cross(&random.direction()).normalize(), random.scale(0.5, 6.0));
    let [s, t] = [a, b].map(|direction| frame.along(rate * direction, Vec3::zeros()));
    let u = [s.clone(), format!("{s}*{t}"), format!("exp{s}*cos{t}")];
    let u = u[random.below(4).min(2) as usize].clone();
    Harmonic { surfaces: body.surfaces, u, side: Side::Interior }
}

/// A stream past a sphere, with a narrow source on it whose strength may be slight.
fn spot(random: &mut Random, frame: Frame) -> Problem {
    let (width, peak) = (random.detail(0.01, 0.3), random.direction());
    let height = random.sign() * random.scale(1e-4, 3.0) / (width * width);
    let side = if random.coin() { Side::Interior } else { Side::Exterior };
    let spot = exact::Spot::new(width);
    let mean = if side == Side::Interior { spot.mean() } else { 0.0 };
    let bell = format!("exp(-{}/{})", frame.squared_distance(peak), width * width);
    let flux = format!("nx{height:+}*({bell}-{mean})");
    let u = move |point: Vec3| {
        let normal = (point - frame.origin) / frame.size;
        let cosine = normal.dot(&(frame.axes * peak));
        frame.size
            * match side {
                Side::Interior => normal.x + height * spot.inside(cosine),
                Side::Exterior => -normal.x / 2.0 + height * spot.outside(1.0, cosine),
            }
    };
    let surfaces = [frame.ball(Vec3::zeros(), 1.0)];
    Problem::new("solve", &surfaces, frame, Answer::Potential(Box::new(u)))
        .with("--flux", flux)
        .with("--side", side)
        .with("--out", Answer::POTENTIAL_FILE)
}

fn added_mass(random: &mut Random, frame: Frame) -> Problem {
    let axes = semi_axes(random);
    let diagonal = exact::ellipsoid_added_mass(axes.map(|a| a * frame.size)).map(Some);
    let answer = Answer::AddedMass { diagonal, axes: frame.axes };
    Problem::new("added-mass", &[frame.ellipsoid(axes)], frame, answer)
}

fn capacitance(random: &mut Random, frame: Frame) -> Problem {
    let axes = semi_axes(random);
    let value = DMatrix::repeat(1, 1, frame.size * exact::ellipsoid_capacitance(axes));
    Problem::new("capacitance", &[frame.ellipsoid(axes)], frame, Answer::Capacitance(value))
}

fn two_spheres(random: &mut Random, frame: Frame) -> Problem {
    let (radius, centre) = second_sphere(random);
    let surfaces = pair(random, frame.ball(Vec3::zeros(), 1.0), frame.ball(centre, radius));
    // Within one formula, conductors are in the order of their x.
    let is_reversed = surfaces.len() == 1 && frame.place(centre).x < frame.origin.x;
    let radii = if is_reversed { [radius, 1.0] } else { [1.0, radius] };
    let matrix = frame.size * exact::two_spheres_capacitance(radii, centre.x);
    let answer = Answer::Capacitance(DMatrix::from_column_slice(2, 2, matrix.as_slice()));
    Problem::new("capacitance", &surfaces, frame, answer)
}

/// A hollow ball that moves, or that has a conductor in it.
fn shell(random: &mut Random, frame: Frame) -> Problem {
    let (centre, inner) = (Vec3::zeros(), 1.0 - random.detail(0.08, 0.6));
    let shell = format!("{}*{}", frame.ball(centre, 1.0), frame.ball(centre, inner));
    if random.below(3) == 0 {
        let mass = 2.0 * PI / 3.0 * frame.size.powi(3);
        let diagonal = [mass, mass, mass, 0.0, 0.0, 0.0].map(Some);
        let answer = Answer::AddedMass { diagonal, axes: frame.axes };
        return Problem::new("added-mass", &[shell], frame, answer);
    }
    let core = inner * (1.0 - random.detail(0.1, 0.8));
    let between = inner * core / (inner - core);
    let matrix = DMatrix::from_row_slice(2, 2, &[between, -between, -between, between + 1.0]);
    let answer = Answer::Capacitance(4.0 * PI * frame.size * matrix);
    Problem::new("capacitance", &[frame.ball(centre, core), shell], frame, answer)
}

/// Up to four charges in a dielectric sphere. The first is out as far as 95% of its radius.
fn solvation(random: &mut Random, frame: Frame) -> Problem {
    let first = 1.0 - random.detail(0.05, 1.0);
    let charge = |k: u32| {
        let offset = if k == 0 { first } else { random.between(0.0, first) };
        let charge = random.sign() * if random.coin() { 1.0 } else { random.scale(0.01, 1.0) };
        (frame.size * offset * random.direction(), charge)
    };
    let charges: Vec<(Vec3, f64)> = (0..4).map(charge).collect();
    let charges = &charges[..=random.below(4) as usize];
    let (eps_in, eps_out) =
        [(2.0, 80.0), (1.0, 78.5), (4.0, 20.0), (20.0, 2.0)][random.below(4) as usize];
    let answer = Answer::Energy(exact::kirkwood_energy(frame.size, charges, eps_in, eps_out));
    let record = |(offset, charge): &(Vec3, f64)| {
        let at = frame.origin + offset;
        format!("ATOM 1 C ION 1 {} {} {} {charge} 1.0\n", at.x, at.y, at.z)
    };
    let mut problem = Problem::new("solvation", &[frame.ball(Vec3::zeros(), 1.0)], frame, answer);
    problem.arguments.push(CHARGES_FILE.into());
    problem.files.push((CHARGES_FILE, charges.iter().map(record).collect()));
    problem.with("--eps-in", eps_in).with("--eps-out", eps_out)
}
