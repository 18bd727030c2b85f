//! Random problems with every boundary condition.

use layerpot::{Side, Vec3};
use layerpot_exact as exact;
use nalgebra::Vector2;

use crate::answers::{Answer, Expected};
use crate::edges::polarisability;
use crate::problem::{Family, Harmonic, Problem};
use crate::random::{Frame, Random};
use crate::smooth::{pole, second_sphere, semi_axes, waves};

/// The family whose tolerance is always 1e-2.
pub const CUBE: &str = "cube in a field";

pub const FAMILIES: [(&str, Family); 10] = [
    ("Dirichlet, inside", |random, frame| dirichlet(inside(random, frame), frame)),
    ("Dirichlet, outside", |random, frame| dirichlet(pole(random, frame, Side::Exterior), frame)),
    ("Dirichlet, spots", spot),
    ("Robin, inside", |random, frame| robin(inside(random, frame), random, frame)),
    ("Robin, outside", |random, frame| robin(pole(random, frame, Side::Exterior), random, frame)),
    ("ellipsoid in a field", ellipsoid_in_field),
    ("sphere by a charge", sphere_by_charge),
    ("two electrodes", electrodes),
    ("mixed, two bodies", mixed),
    (CUBE, polarisability),
];

/// u is this formula on the surface, with no ambient field.
fn plainly(u: String) -> Expected {
    Expected { u, ambient: "0".into(), fluxes: Vec::new() }
}

fn with_conditions(problem: Problem, conditions: &[String]) -> Problem {
    let problem = problem.with("--out", Answer::SAVED_FILE);
    conditions.iter().fold(problem, |problem, condition| problem.with("--condition", condition))
}

fn from_exact(harmonic: Harmonic, frame: Frame, conditions: &[String]) -> Problem {
    with_conditions(harmonic.problem(frame, Answer::Saved(plainly(harmonic.u.clone()))), conditions)
}

fn outside(surfaces: &[String], frame: Frame, conditions: &[String], answer: Expected) -> Problem {
    let ambient = answer.ambient.clone();
    let problem = Problem::new("solve", surfaces, frame, Answer::Saved(answer));
    with_conditions(problem.with("--side", Side::Exterior).with("--ambient", ambient), conditions)
}

fn inside(random: &mut Random, frame: Frame) -> Harmonic {
    if random.coin() { pole(random, frame, Side::Interior) } else { waves(random, frame) }
}

fn dirichlet(harmonic: Harmonic, frame: Frame) -> Problem {
    from_exact(harmonic, frame, &["dirichlet".into()])
}

/// A condition of the safe sign, whose A may vary over the surface.
fn random_robin(random: &mut Random, frame: Frame, side: Side) -> String {
    let alpha = if side == Side::Interior { 1.0 } else { -1.0 } * random.scale(1e-2, 1e3);
    let wave = frame.along(random.between(0.0, 3.0) * random.direction(), Vec3::zeros());
    format!(
        "robin={}{}",
        alpha / frame.size,
        if random.coin() { format!("*exp(sin{wave})") } else { String::new() }
    )
}

fn robin(harmonic: Harmonic, random: &mut Random, frame: Frame) -> Problem {
    let condition = random_robin(random, frame, harmonic.side);
    from_exact(harmonic, frame, &[condition])
}

/// A sphere whose potential has a narrow spot, which may be slight.
fn spot(random: &mut Random, frame: Frame) -> Problem {
    let (width, height) = (random.detail(0.02, 0.3), random.sign() * random.scale(1e-3, 10.0));
    let bell = format!("exp(-{}/{})", frame.squared_distance(random.direction()), width * width);
    let u = format!("{}{height:+}*{bell}", frame.along(Vec3::x(), Vec3::zeros()));
    let side = if random.coin() { Side::Interior } else { Side::Exterior };
    let (ball, condition) = (frame.ball(Vec3::zeros(), 1.0), format!("dirichlet={u}"));
    let problem = Problem::new("solve", &[ball], frame, Answer::Saved(plainly(u)));
    with_conditions(problem.with("--side", side), &[condition])
}

/// A conductor with a charge, or a dielectric. Within either, the field is uniform.
fn ellipsoid_in_field(random: &mut Random, frame: Frame) -> Problem {
    let (axes, field) = (semi_axes(random), random.direction());
    let (condition, u) = if random.coin() {
        let voltage = if random.coin() { 0.0 } else { random.between(-2.0, 2.0) };
        let charge = voltage * frame.size * exact::ellipsoid_capacitance(axes);
        (format!("charge={charge}"), voltage.to_string())
    } else {
        let (ratio, factors) = (random.scale(1e-2, 1e4), exact::ellipsoid_depolarisation(axes));
        let within = Vec3::from_fn(|k, _| field[k] / (1.0 + (ratio - 1.0) * factors[k]));
        (format!("dielectric={ratio}"), frame.along(within, Vec3::zeros()))
    };
    let answer = Expected { ambient: frame.along(field, Vec3::zeros()), ..plainly(u) };
    outside(&[frame.ellipsoid(axes)], frame, &[condition], answer)
}

/// A point charge outside a sphere that is earthed or has no charge. Its image gives the answer.
fn sphere_by_charge(random: &mut Random, frame: Frame) -> Problem {
    let distance = 1.0 + random.detail(0.05, 2.0);
    let ambient = format!("1/sqrt{}", frame.squared_distance(distance * random.direction()));
    let induced = 4.0 * std::f64::consts::PI * frame.size / distance;
    let (condition, u, flux) = if random.coin() {
        ("dirichlet=0", 0.0, induced)
    } else {
        ("charge=0", 1.0 / distance, 0.0)
    };
    let answer = Expected { u: u.to_string(), ambient, fluxes: vec![(flux, induced)] };
    outside(&[frame.ball(Vec3::zeros(), 1.0)], frame, &[condition.into()], answer)
}

/// Two spheres at given voltages, or with the charges that those need.
fn electrodes(random: &mut Random, frame: Frame) -> Problem {
    let (radius, centre) = second_sphere(random);
    let voltages =
        Vector2::new(1.0, [-1.0, 0.0, random.between(-2.0, 2.0)][random.below(3) as usize]);
    let matrix = frame.size * exact::two_spheres_capacitance([1.0, radius], centre.x);
    let (charges, sizes) = (matrix * voltages, matrix.diagonal() * voltages.amax());
    let conditions = [0, 1].map(|k| match random.below(4) {
        0 => format!("charge={}", charges[k]),
        _ => format!("dirichlet={}", voltages[k]),
    });
    // It is 0 on the first sphere and 1 on the second.
    let side = frame.along(1e9 * Vec3::x(), (1.0 + centre.x - radius) / 2.0 * Vec3::x());
    let u = format!("{}{:+}*max(0,min(1,{side}))", voltages[0], voltages[1] - voltages[0]);
    let answer = Expected { fluxes: [0, 1].map(|k| (-charges[k], sizes[k])).into(), ..plainly(u) };
    let surfaces = [frame.ball(Vec3::zeros(), 1.0), frame.ball(centre, radius)];
    outside(&surfaces, frame, &conditions, answer)
}

/// Two spheres with different conditions, and a pole within each or beside both.
fn mixed(random: &mut Random, frame: Frame) -> Problem {
    let (radius, centre) = second_sphere(random);
    let side = if random.below(3) == 0 { Side::Interior } else { Side::Exterior };
    let poles = [(Vec3::zeros(), 1.0), (centre, radius)].map(|(centre, radius)| {
        let depth = random.detail(0.2, 1.0);
        let way = if side == Side::Interior {
            (1.0 + depth) * Vec3::y()
        } else {
            (1.0 - depth) * random.direction()
        };
        let strength = random.sign() * radius;
        format!("{strength:+}/sqrt{}", frame.squared_distance(centre + radius * way))
    });
    let kinds = ["dirichlet".into(), "neumann".into(), random_robin(random, frame, side)];
    let first = random.below(3) as usize;
    let conditions = [first, (first + 1 + random.below(2) as usize) % 3].map(|k| kinds[k].clone());
    let surfaces = vec![frame.ball(Vec3::zeros(), 1.0), frame.ball(centre, radius)];
    from_exact(Harmonic { surfaces, u: poles.concat(), side }, frame, &conditions)
}
