//! Bodies with edges of many shapes, pairs that nearly touch, and values at targets.

use layerpot::{Side, Surface, Vec3};
use layerpot_exact as exact;
use layerpot_geometry::Formula;
use nalgebra::DMatrix;

use crate::answers::Answer;
use crate::edges::placed;
use crate::problem::{Family, Harmonic, Problem};
use crate::random::{Frame, Random};
use crate::smooth::semi_axes;
use crate::solids::{self, Polyhedron, Solid};
use crate::targets::Targets;

const MESH_FILE: &str = "part.off";
/// The family that gets tight tolerances too.
pub const SMOOTH: &str = "u, smooth body";

pub const FAMILIES: [(&str, Family); 7] = [
    ("u, prism", |random, frame| on_solid(solids::prism, random, frame)),
    ("u, creased formula", |random, frame| on_solid(solids::creased, random, frame)),
    ("u, fin, slot or link", |random, frame| on_solid(solids::detailed, random, frame)),
    (SMOOTH, |random, frame| on_solid(ellipsoid, random, frame)),
    ("u, close blocks", close_blocks),
    ("C, creased formula", creased_conductor),
    ("C, close spheres", close_spheres),
];

fn ellipsoid(random: &mut Random, frame: Frame) -> Solid {
    Solid::Formula(frame.ellipsoid(semi_axes(random).map(|axis| axis.max(0.35))))
}

/// A pole or a dipole.
pub fn source(random: &mut Random, frame: Frame, at: Vec3) -> String {
    let square = frame.squared_distance(at);
    match random.coin() {
        true => format!("{}/sqrt{square}", random.sign()),
        false => format!("0.3*{}/{square}^1.5", frame.along(random.direction(), at)),
    }
}

fn on_solid(draw: fn(&mut Random, Frame) -> Solid, random: &mut Random, frame: Frame) -> Problem {
    let frame = placed(random, frame);
    let solid = draw(random, frame);
    let side = if random.coin() { Side::Interior } else { Side::Exterior };
    let distance = if side == Side::Interior { random.between(1.7, 3.0) } else { 0.08 };
    let pole = distance * random.direction();
    let u = source(random, frame, pole);
    harmonic(solid, u, side, random, frame)
}

/// Two blocks that come close at a corner, along an edge or over a face, each with a source in it.
fn close_blocks(random: &mut Random, frame: Frame) -> Problem {
    let (frame, halves) = (placed(random, frame), [0.5, random.between(0.2, 0.5)]);
    let (gap, axes) = (random.scale(2e-3, 0.2), 1 + random.below(3) as usize);
    let apart = halves[0] + halves[1] + gap / (axes as f64).sqrt();
    let centre = Vec3::from_fn(|k, _| if k < axes { apart } else { random.between(-0.1, 0.1) });
    let [first, second] = halves.map(Vec3::repeat);
    let solid = if random.coin() {
        Solid::Mesh(Polyhedron::block(first).and(Polyhedron::block(second).moved(|x| x + centre)))
    } else {
        let blocks =
            [solids::block(frame, Vec3::zeros(), first), solids::block(frame, centre, second)];
        Solid::Formula(format!("min({},{})", blocks[0], blocks[1]))
    };
    let u = format!("{}+({})", source(random, frame, Vec3::zeros()), source(random, frame, centre));
    harmonic(solid, u, Side::Exterior, random, frame)
}

/// The problem whose data is from `u`, with any condition, and with a few targets.
pub fn harmonic(solid: Solid, u: String, side: Side, random: &mut Random, frame: Frame) -> Problem {
    let surface = solid.surface(frame).expect("the body is sound");
    let points = (0..1 + random.below(3)).map(|_| target(&surface, side, random, frame)).collect();
    let (name, file) = match solid {
        Solid::Mesh(mesh) => (MESH_FILE.into(), Some((MESH_FILE, mesh.text(frame)))),
        Solid::Formula(text) => (text, None),
    };
    let alpha = if side == Side::Interior { 1.0 } else { -1.0 } * random.scale(0.1, 100.0);
    let conditions =
        ["neumann".into(), "dirichlet".into(), format!("robin={}", alpha / frame.size)];
    let formula = Formula::of_position(&u).expect("the formula is sound");
    let answer = Answer::Potential(Box::new(move |x| formula.sample(x).value));
    let mut problem = Harmonic { surfaces: vec![name], u: u.clone(), side }.problem(frame, answer);
    problem.files.extend(file);
    (problem.with("--condition", &conditions[[0, 0, 1, 2][random.below(4) as usize]]))
        .with("--out", Answer::POTENTIAL_FILE)
        .with_targets(Targets { points, u })
}

/// A point on one side of the surface, all but on it or a little way off.
fn target(surface: &Surface, side: Side, random: &mut Random, frame: Frame) -> Vec3 {
    let is_inside = |x: Vec3| surface.level_set().sample(frame.place(x)).value < 0.0;
    loop {
        let way = random.direction();
        let halve = |(inner, outer): (f64, f64), _| match inner.midpoint(outer) {
            middle if is_inside(middle * way) => (middle, outer),
            middle => (inner, middle),
        };
        let (crossing, _) = (0..40).fold((0.0, 4.0), halve);
        let away = if random.coin() { 1e-7 } else { random.scale(1e-3, 0.3) };
        let point = (crossing + if side == Side::Interior { -away } else { away }) * way;
        if is_inside(point) == (side == Side::Interior) {
            return frame.place(point);
        }
    }
}

/// A hemisphere, or two spheres that cut each other at right angles.
fn creased_conductor(random: &mut Random, frame: Frame) -> Problem {
    let (frame, radius) = (placed(random, frame), random.scale(0.1, 1.0));
    let (ball, way) = (frame.ball(Vec3::zeros(), 1.0), random.direction());
    let (surface, capacitance) = if random.below(3) == 0 {
        let plane = frame.along(way, Vec3::zeros());
        (format!("max({ball},{plane})"), exact::hemisphere_capacitance())
    } else {
        let other = frame.ball(radius.hypot(1.0) * way, radius);
        (format!("min({ball},{other})"), exact::crossed_spheres_capacitance([1.0, radius]))
    };
    let answer = Answer::Capacitance(DMatrix::repeat(1, 1, frame.size * capacitance));
    Problem::new("capacitance", &[surface], frame, answer)
}

fn close_spheres(random: &mut Random, frame: Frame) -> Problem {
    let (radius, gap) = (random.scale(0.2, 1.0), random.scale(5e-3, 0.15));
    let distance = 1.0 + gap + radius;
    let balls = [frame.ball(Vec3::zeros(), 1.0), frame.ball(distance * Vec3::x(), radius)];
    let matrix = frame.size * exact::two_spheres_capacitance([1.0, radius], distance);
    let answer = Answer::Capacitance(DMatrix::from_fn(2, 2, |j, k| matrix[(j, k)]));
    Problem::new("capacitance", &balls, frame, answer)
}
