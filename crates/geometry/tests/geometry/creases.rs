//! Which formulas have creases, against bodies that are built to have one or to have none.

use fastrand::Rng;
use layerpot_geometry::*;
use nalgebra::{Matrix3, Rotation3};

fn is_creased(text: &str) -> bool {
    let body = Implicit::new(text, None).unwrap_or_else(|error| panic!("{text}: {error}"));
    body.into_part().rule().known_order.is_some()
}

/// A number whose logarithm is uniform.
fn between(random: &mut Rng, least: f64, most: f64) -> f64 {
    least * (most / least).powf(random.f64())
}

fn direction(random: &mut Rng) -> Vec3 {
    Vec3::from_fn(|_, _| random.f64() - 0.5).normalize()
}

/// The image of the unit ball under x ↦ centre + shape·x.
struct Ellipsoid {
    centre: Vec3,
    shape: Matrix3<f64>,
}

impl Ellipsoid {
    /// A sphere or a turned ellipsoid, with semi-axes from half the `size` to all of it.
    fn random(random: &mut Rng, size: f64) -> Self {
        let least = if random.bool() { 1.0 } else { 0.5 };
        let axes = Vec3::from_fn(|_, _| size * between(random, least, 1.0));
        let turn = Rotation3::new(3.0 * random.f64() * direction(random));
        let centre = size * between(random, 0.01, 100.0) * direction(random);
        Self { centre, shape: turn * Matrix3::from_diagonal(&axes) }
    }

    /// The point that has this normal.
    fn point(&self, normal: Vec3) -> Vec3 {
        self.centre + self.shape * self.shape.tr_mul(&normal).normalize()
    }

    /// The same, moved to have this `normal` at this `point`.
    fn through(self, point: Vec3, normal: Vec3) -> Self {
        Self { centre: self.centre + point - self.point(normal), ..self }
    }

    /// One of its formulas, which differ in their slopes.
    fn formula(&self, random: &mut Rng) -> String {
        let (inverse, c) = (self.shape.try_inverse().unwrap(), self.centre);
        let square = |k: usize| {
            let [a, b, d] = [0, 1, 2].map(|j| inverse[(k, j)]);
            format!("({a:e}*(x - {:e}) + {b:e}*(y - {:e}) + {d:e}*(z - {:e}))^2", c.x, c.y, c.z)
        };
        let root = if random.bool() { "sqrt" } else { "" };
        format!("{}*({root}({}) - 1)", between(random, 0.1, 10.0), [0, 1, 2].map(square).join("+"))
    }
}

const UNION: &str = "min(A, B)";
const INTERSECTION: &str = "max(A, B)";
const CUT: &str = "max(A, -B)";

fn combined(form: &str, [a, b]: [Ellipsoid; 2], random: &mut Rng) -> String {
    form.replace('A', &a.formula(random)).replace('B', &b.formula(random))
}

#[test]
fn no_crease_between_two_ellipsoids_is_missed() {
    let random = &mut Rng::with_seed(4);
    let case = |number: usize| {
        let size = between(random, 1e-6, 1e6);
        let (first, normal) = (Ellipsoid::random(random, size), direction(random));
        // The second crosses the first at this angle. Near 0° and 180°, the crease is shallow or
        // like a knife, and often a small loop.
        let angle = between(random, 2.0, 90.0).to_radians();
        let aside = normal.cross(&direction(random)).normalize();
        let facing = if random.bool() { 1.0 } else { -1.0 };
        let other_normal = facing * angle.cos() * normal + angle.sin() * aside;
        let share =
            if random.bool() { between(random, 0.5, 1.5) } else { between(random, 1e-3, 1.0) };
        let second =
            Ellipsoid::random(random, share * size).through(first.point(normal), other_normal);
        combined([UNION, INTERSECTION, CUT][number % 3], [first, second], random)
    };
    let missed: Vec<String> = (0..600).map(case).filter(|text| !is_creased(text)).collect();
    assert!(missed.is_empty(), "{} missed, such as {}", missed.len(), missed[0]);
}

#[test]
fn ellipsoids_that_only_come_close_stay_smooth() {
    let random = &mut Rng::with_seed(5);
    for number in 0..120 {
        let size = between(random, 1e-6, 1e6);
        let (first, normal) = (Ellipsoid::random(random, size), direction(random));
        // No radius of curvature of the second is above the first's least, so it fits anywhere within.
        let second_size = size * between(random, 1e-3, 0.12);
        let second = Ellipsoid::random(random, second_size);
        let gap = size * between(random, 1e-7, 0.1);
        let (form, side) = [(UNION, 1.0), (CUT, 1.0), (UNION, -1.0), (CUT, -1.0)][number % 4];
        let second = second.through(first.point(normal) + side * gap * normal, -side * normal);
        let text = combined(form, [first, second], random);
        assert!(!is_creased(&text), "{text}");
    }
}

const BALL: &str = "(x^2 + y^2 + z^2 - 1)";
const CAPSULE: &str = "(sqrt(max(abs(x) - 1, 0)^2 + y^2 + z^2) - 0.5)";
const SHELL: &str = "max(x^2 + y^2 + z^2 - 1, 0.999 - x^2 - y^2 - z^2)";

#[test]
fn a_crease_is_found_however_it_is_written_and_whatever_else_is_there() {
    let bodies = [
        format!("max({BALL}, (x - 1.28)^2 + y^2 + z^2 - 0.66^2)"),
        format!("max({BALL}, x - 0.9999)"),
        format!("{BALL} + 0.02*abs(x)"),
        format!("{BALL} + 0.3*sqrt((x - 0.2)^2)"),
        format!("{BALL} + 0.3*((x - 0.2)^2)^0.5"),
        format!("{BALL} + 0.1*acos(cos(7*x))"),
        format!("{BALL} + 0.1*(x^2 + y^2)*cos(2.5*atan2(y, x))"),
        format!("{BALL} + (x - 0.5) + sqrt({BALL}^2 + (x - 0.5)^2)"),
        format!("min({CAPSULE}, (x - 1)^2 + (y - 0.5)^2 + z^2 - 1e-8)"),
        format!("min({SHELL}, (x - 0.6)^2 + (y - 0.8)^2 + z^2 - 1e-8)"),
        format!("min({BALL}, max(abs(x - 3), abs(y), abs(z)) - 1e-3)"),
        format!("max({BALL}, 0.999^2 - (x - 0.0011)^2 - y^2 - z^2)"),
        "abs(x)^1.05 + y^2 + z^2 - 1".into(),
        "x^2 + y^2 + 200*abs(z) - 1".into(),
        "abs(x) + abs(y) + abs(z) - 1".into(),
        "max(hypot(x, y) + z - 1, -z)".into(),
        "hypot(x, y) + abs(z) - 1".into(),
        "abs(x)^(2/3) + abs(y)^(2/3) + abs(z)^(2/3) - 1".into(),
        "cbrt(x^2) + cbrt(y^2) + cbrt(z^2) - 1".into(),
    ];
    let missed: Vec<&String> = bodies.iter().filter(|text| !is_creased(text)).collect();
    assert!(missed.is_empty(), "{missed:#?}");
}

#[test]
fn a_choice_that_leaves_no_crease_keeps_a_formula_smooth() {
    let bodies = [
        format!("min({BALL}, (x - 3)^2 + y^2 + z^2 - 1)"),
        format!("min({BALL}, (x - 2)^2 + y^2 + z^2 - 1)"),
        format!("min({BALL}, (x - 0.3)^2 + y^2 + z^2 - 0.25)"),
        format!("max({BALL}, (x - 0.3)^2 + y^2 + z^2 - 0.25)"),
        format!("max({BALL}, x - 1)"),
        format!("max({BALL}, 2*{BALL})"),
        format!("max({BALL}, {BALL})"),
        format!("{BALL}*(1 + abs(x))"),
        SHELL.into(),
        CAPSULE.into(),
        "abs(sqrt(x^2 + y^2 + z^2) - 1) - 0.1".into(),
        "(abs(x) - 2)^2 + y^2 + z^2 - 1".into(),
        "abs(x)^1.5 + abs(y)^2.5 + abs(z)^3 - 1".into(),
        "hypot(max(abs(x) - 1, 0), max(abs(y) - 1, 0), max(abs(z) - 1, 0)) - 0.01".into(),
        "min(max(x^2 + y^2 - 1, abs(z) - 1), x^2 + y^2 + (abs(z) - 1)^2 - 1)".into(),
        "hypot(hypot(x, y) - 1, z) - 0.3".into(),
        "hypot(y, z) + x^2 - 1".into(),
        format!("{BALL} - 0.2*(x^2 + y^2)*cos(2*atan2(y, x))"),
        format!("{BALL} - 0.2*cos(3*acos(z/sqrt(x^2 + y^2 + z^2)))"),
    ];
    let creased: Vec<&String> = bodies.iter().filter(|text| is_creased(text)).collect();
    assert!(creased.is_empty(), "{creased:#?}");
}
