//! Meshes, formulas with corners and excluded surfaces, through every kind of problem.

use std::f64::consts::PI;

use layerpot::*;
use layerpot_exact as exact;

use crate::helpers::*;

const CUBE: &str = "max(abs(x), abs(y), abs(z)) - 0.5";
const SQUARE: [[f64; 2]; 4] = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]];

/// A prism along z, whose points are then moved.
fn prism(base: &[[f64; 2]], height: f64, place: impl Fn(Vec3) -> Vec3) -> Surface {
    let (n, level) = (base.len(), |z: f64| base.iter().map(move |&[x, y]| Vec3::new(x, y, z)));
    let vertices: Vec<Vec3> = level(-height / 2.0).chain(level(height / 2.0)).map(place).collect();
    let sides = (0..n).map(|k| vec![k, (k + 1) % n, n + (k + 1) % n, n + k]);
    Surface::from_mesh(&vertices, sides.chain([(0..n).rev().collect(), (n..2 * n).collect()]))
        .unwrap()
}

/// The unit cube with a fin on its top, or a groove if the height is negative.
fn finned(width: f64, height: f64) -> Surface {
    let fin = [[1.0, 0.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, 0.0]];
    let fin = fin.map(|[x, y]| [x * width / 2.0, 0.5 + y * height]);
    prism(&[&SQUARE[..3], &fin, &SQUARE[3..]].concat(), 1.0, |x| x)
}

fn capacity(surface: &Surface, tolerance: f64) -> Outcome<Vec<Vec<f64>>> {
    let resolution = Resolution::tolerance(tolerance).max_points(100_000);
    capacitance(surface, resolution, &Settings::default()).unwrap()
}

fn assert_kept<T>(outcome: &Outcome<T>, found: f64, right: f64) {
    assert!(
        outcome.verdict.converged && outcome.verdict.warnings.is_empty(),
        "{:?}",
        outcome.verdict
    );
    assert_within(found, right, outcome.verdict.estimate.unwrap());
}

#[test]
fn cubes_and_cylinders_keep_the_tolerance_as_meshes_and_as_formulas() {
    let turned =
        |x: Vec3| 1e-4 * Vec3::new(0.6 * x.x - 0.8 * x.y + 30.0, 0.8 * x.x + 0.6 * x.y, x.z);
    let circle: Vec<[f64; 2]> =
        (0..600).map(|k| [f64::cos, f64::sin].map(|f| f(f64::from(k) * PI / 300.0))).collect();
    let (cube, cylinder) = (
        [exact::CUBE_CAPACITANCE, exact::CUBE_ADDED_MASS],
        [exact::CYLINDER_CAPACITANCE, exact::CYLINDER_AXIAL_MASS],
    );
    let bodies = [
        (prism(&SQUARE, 1.0, turned), 1e-4, cube, 1e-3),
        (formula(CUBE), 1.0, cube, 1e-2),
        (prism(&circle, 2.0, |x| x), 1.0, cylinder, 1e-2),
        (formula("max(x^2 + y^2 - 1, abs(z) - 1)"), 1.0, cylinder, 1e-2),
    ];
    for (body, size, [capacitance, mass], tolerance) in bodies {
        let found = capacity(&body, tolerance / 10.0);
        assert_kept(&found, found.value[0][0], size * capacitance);
        let found =
            added_mass(&body, Resolution::tolerance(tolerance), &Settings::default()).unwrap();
        assert_kept(&found, found.value[2][2], size.powi(3) * mass);
    }
}

#[test]
fn a_formulas_wall_or_wire_that_a_grid_may_miss_is_named_and_an_engraving_is_not() {
    let wire = format!("min({CUBE}, max(abs(x) - 3e-4, abs(y) - 3e-4, abs(z - 0.9) - 0.5))");
    let plate = formula("max(abs(x) - 0.5, abs(y) - 0.5, abs(z - 0.0055) - 5e-4)");
    for body in [plate, formula(&wire)] {
        let resolution = Resolution::tolerance(1e-2).max_points(15_000);
        let verdict = capacitance(&body, resolution, &Settings::default()).unwrap().verdict;
        assert!(
            !verdict.converged && verdict.warnings.concat().contains("thin part"),
            "{verdict:?}"
        );
    }
    for body in [finned(2e-4, -4e-4), finned(1e-4, 3e-4)] {
        let found = capacity(&body, 1e-3);
        assert_kept(&found, found.value[0][0], exact::CUBE_CAPACITANCE);
    }
}

#[test]
fn values_are_right_at_any_distance_from_a_mesh_and_survive_saving() {
    let (folder, ell) = (tempfile::tempdir().unwrap(), finned(0.4, -0.4));
    let pole = Vec3::new(0.0, -0.25, 0.0);
    let outside = move |x: Vec3| Sample {
        value: 1.0 / (x - pole).norm(),
        gradient: (pole - x) / (x - pole).norm().powi(3),
    };
    let inside = |x: Vec3| Sample { value: x.x * x.y + x.z, gradient: Vec3::new(x.y, x.x, 1.0) };
    let cases = [
        (Neumann::from_exact(&ell, inside), &inside as &dyn Fn(Vec3) -> Sample, -1.0),
        (Neumann::from_exact(&ell, outside).on(Side::Exterior), &outside, 1.0),
    ];
    for (problem, u, side) in cases {
        let solution = problem.solve(Resolution::tolerance(1e-2), &Settings::default()).unwrap();
        let error = solution.error().unwrap().rms / Norms::of(solution.potential()).rms;
        assert!(solution.verdict().converged && error < solution.verdict().estimate.unwrap());
        let targets =
            [0.0, 1e-9, 1e-3, 0.02, 0.2, -0.01].map(|d| Vec3::new(0.5 + side * d, -0.2, 0.1));
        let values = solution.evaluate(&targets).unwrap();
        for (k, right) in targets[..5].iter().map(|x| u(*x)).enumerate() {
            assert!(
                (values.potential[k] - right.value).abs() < 0.01 * right.value.abs().max(1.0),
                "{values:?}"
            );
            assert!(
                (values.gradient[k] - right.gradient).norm() < 0.03 * right.gradient.norm(),
                "{values:?}"
            );
        }
        assert!(values.potential[5].is_nan());

        solution.save(folder.path().join("u.npz")).unwrap();
        let loaded = Solution::load(folder.path().join("u.npz")).unwrap();
        assert_eq!(loaded.evaluate(&targets).unwrap().potential[..5], values.potential[..5]);
        assert_within(loaded.measures().volume, 0.84, 1e-12);
    }
}

#[test]
fn meshes_and_formulas_go_together_unless_they_overlap() {
    let cube = prism(&SQUARE, 1.0, |x| x);
    let with = |other: &str| Surface::union(&[cube.clone(), formula(other)]).unwrap();
    let found = capacity(&with("(x - 8)^2 + y^2 + z^2 - 0.25"), 1e-3).value;
    // So far apart, each body feels the other as a point charge, to about 1e-4.
    let [own, other, mutual] = [1.0 / exact::CUBE_CAPACITANCE, 0.5 / PI, 1.0 / (32.0 * PI)];
    let determinant = own * other - mutual * mutual;
    assert_within(found[0][0], other / determinant, 1e-3);
    assert_within(found[1][1], own / determinant, 1e-3);
    assert_within(found[0][1], -mutual / determinant, 3e-3);
    let overlap = capacitance(
        &with("(x - 0.9)^2 + y^2 + z^2 - 0.25"),
        Resolution::spacing(0.1),
        &Settings::default(),
    );
    assert!(overlap.unwrap_err().to_string().contains("overlap"));
}
