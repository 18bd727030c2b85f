//! What users read from a solution: values at targets with their estimate, and the flux of a body.

use std::f64::consts::PI;

use layerpot::*;

use crate::helpers::*;

#[test]
fn values_are_right_on_every_face_of_a_formula() {
    let cube = formula("max(abs(x - 0.5), abs(y - 0.5), abs(z - 0.5)) - 0.5");
    let problem = Laplace::new(&cube, ["dirichlet".parse().unwrap()]).on(Side::Exterior);
    let problem = problem.with_exact_formula("1/sqrt((x-0.5)^2 + (y-0.5)^2 + (z-0.5)^2)").unwrap();
    let solution = problem.solve(Resolution::spacing(0.03), &Settings::default()).unwrap();
    let mut rng = fastrand::Rng::with_seed(5);
    let on_face = |k: usize| {
        let mut point = Vec3::from_fn(|_, _| 0.15 + 0.7 * rng.f64());
        point[k % 3] = (k / 3 % 2) as f64;
        point
    };
    let targets: Vec<Vec3> = (0..120).map(on_face).collect();
    for (x, u) in targets.iter().zip(solution.evaluate(&targets).unwrap().potential) {
        assert_within(u, x.add_scalar(-0.5).norm().recip(), 1e-3);
    }
}

#[test]
fn the_estimate_covers_the_error_at_each_target_and_warns_only_of_poor_ones() {
    let u = |x: Vec3| Sample { value: x.x * x.y + x.z, gradient: Vec3::new(x.y, x.x, 1.0) };
    let cases = [
        ("x^2 + 2*y^2 + 3*z^2 - 0.25", 1e-5, vec![[0.1, 0.1, 0.1], [0.49, 0.0, 0.02]], vec![]),
        (
            "max(abs(x), abs(y), abs(z)) - 0.5",
            1e-2,
            vec![[0.1, 0.1, 0.1], [0.1, 0.2, 0.5]],
            vec![[0.5, 0.49, 0.1], [0.497, 0.497, 0.2]],
        ),
        ("max(abs(x), abs(y), abs(z)) - 0.5", 0.1, vec![], vec![[0.5, 0.495, 0.1]]),
    ];
    for (surface, tolerance, good, poor) in cases {
        let problem = Neumann::from_exact(&formula(surface), u);
        let solution =
            problem.solve(Resolution::tolerance(tolerance), &Settings::default()).unwrap();
        for (index, x) in good.iter().chain(&poor).map(|x| Vec3::from(*x)).enumerate() {
            let values = solution.evaluate(&[x]).unwrap();
            let found = solution.targets_estimate(&[x], &values).unwrap().unwrap();
            let error = (values.gradient[0] - u(x).gradient).norm() / values.gradient[0].norm();
            assert!(found.gradient >= error.min(1.0), "{x} {error} {found:?}");
            assert_within(u(x).value, values.potential[0], found.u);
            assert_eq!(found.warnings.is_empty(), index < good.len(), "{x} {found:?}");
        }
        assert!(solution.targets_estimate(&[Vec3::zeros()], &Values::default()).is_err());
    }
}

#[test]
fn a_value_that_is_zero_brings_no_warning() {
    let ball = Laplace::new(&Surface::sphere(1.0).unwrap(), [Condition::Dirichlet(1.0.into())]);
    let solution = ball.solve(Resolution::tolerance(1e-4), &Settings::default()).unwrap();
    let targets = [Vec3::new(0.1, 0.2, 0.3), Vec3::repeat(5.0)];
    let values = solution.evaluate(&targets).unwrap();
    let found = solution.targets_estimate(&targets, &values).unwrap().unwrap();
    assert!(found.u < 1e-3 && found.gradient > 0.1 && found.warnings.is_empty(), "{found:?}");
}

#[test]
fn a_small_flux_that_is_given_is_not_lost_beside_a_large_one() {
    let balls = ["x^2 + y^2 + z^2 - 1", "(x - 3)^2 + y^2 + z^2 - 1"].map(formula);
    let (balls, folder) = (Surface::union(&balls).unwrap(), tempfile::tempdir().unwrap());
    for (condition, flux) in
        [("charge=1e-4", -1e-4), ("neumann=1e-5", 4e-5 * PI), ("dielectric=3", 0.0)]
    {
        let conditions = ["dirichlet=100", condition].map(|text| text.parse().unwrap());
        let problem = Laplace::new(&balls, conditions).on(Side::Exterior);
        let problem = problem.with_ambient("50*x*y + 20*x").unwrap();
        let solution = problem.solve(Resolution::tolerance(1e-3), &Settings::default()).unwrap();
        solution.save(folder.path().join("u.npz")).unwrap();
        for solution in [solution, Solution::load(folder.path().join("u.npz")).unwrap()] {
            let found = solution.bodies().unwrap()[1].flux;
            assert!((found - flux).abs() <= 1e-3 * flux.abs(), "{condition}: {found}");
        }
    }
}
