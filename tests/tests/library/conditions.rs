//! Every boundary condition, against exact answers.

use std::f64::consts::PI;

use layerpot::paper::Case;
use layerpot::*;
use layerpot_exact as exact;

use crate::helpers::*;

const BALL: &str = "x^2 + y^2 + z^2 - 1";
const SHELL: &str = "(x^2 + y^2 + z^2 - 1)*(x^2 + y^2 + z^2 - 0.25)";
const CORE: &str = "x^2 + y^2 + z^2 - 0.0625";

fn problem(surfaces: &[&str], conditions: &[&str]) -> Laplace {
    let surface = Surface::union(&surfaces.iter().copied().map(formula).collect::<Vec<_>>());
    Laplace::new(&surface.unwrap(), conditions.iter().map(|text| text.parse().unwrap()))
}

fn outside(surfaces: &[&str], conditions: &[&str]) -> Laplace {
    problem(surfaces, conditions).on(Side::Exterior)
}

fn solved(problem: &Laplace, tolerance: f64) -> Solution {
    let solution = problem.solve(Resolution::tolerance(tolerance), &Settings::default()).unwrap();
    assert!(solution.verdict().converged, "{:?}", solution.verdict());
    solution
}

fn assert_values(solution: &Solution, expected: &[([f64; 3], f64)], tolerance: f64) {
    let targets: Vec<Vec3> = expected.iter().map(|(x, _)| Vec3::from(*x)).collect();
    for (found, (x, u)) in solution.evaluate(&targets).unwrap().potential.iter().zip(expected) {
        assert!(
            (found - u).abs() < tolerance || (u.is_nan() && found.is_nan()),
            "{found} at {x:?}"
        );
    }
}

#[test]
fn each_condition_keeps_the_tolerance_on_either_side_of_any_shape() {
    let shapes = [
        ("x^2 + 2*y^2 + 3*z^2 - 1", 0.2, 1e-6),
        ("(sqrt(x^2 + y^2) - 1)^2 + z^2 - 0.25", 1.0, 1e-4),
        (SHELL, 0.75, 1e-3),
    ];
    for (surface, pole, tolerance) in shapes {
        let decaying = format!("1/sqrt((x - {pole})^2 + y^2 + z^2)");
        let cases = [
            (Side::Interior, "exp(x)*cos(y) + z", ["dirichlet", "robin=2 + x*nz"]),
            (Side::Exterior, &decaying, ["dirichlet", "robin=-max(3, x)"]),
        ];
        for (side, u, conditions) in cases {
            for condition in conditions {
                let posed = problem(&[surface], &[condition]).on(side).with_exact_formula(u);
                let solution = solved(&posed.unwrap(), tolerance);
                let size = Norms::of(solution.potential()).rms;
                let errors =
                    [solution.error(), solution.flux_error()].map(|e| e.unwrap().rms / size);
                assert!(
                    errors[0] < tolerance && errors[1] < 30.0 * tolerance,
                    "{surface} {condition}"
                );
                assert!(errors[1] > 0.0 && solution.verdict().warnings.is_empty());
            }
        }
    }
}

#[test]
fn a_sphere_in_a_uniform_field_is_the_same_at_any_size() {
    let cases =
        [("dielectric=4", 0.5, 0.5), ("dielectric=1e12", 1.0, 0.0), ("charge=0", 1.0, f64::NAN)];
    for (condition, dipole, within) in cases.into_iter().chain([("dirichlet=0", 1.0, f64::NAN)]) {
        for size in [1e-6, 1.0, 1e6] {
            let ball = Surface::sphere(size).unwrap();
            let posed = Laplace::new(&ball, [condition.parse().unwrap()]).on(Side::Exterior);
            let solution = solved(&posed.with_ambient(&format!("-x/{size}")).unwrap(), 1e-6);
            let beyond = |x: f64| ([x * size, 0.0, 0.0], dipole / (x * x) - x);
            let expected =
                [beyond(1.0), beyond(1.01), beyond(3.0), ([0.5 * size, 0.0, 0.0], -0.5 * within)];
            assert_values(&solution, &expected, 2e-6);
            let (x, slope) =
                (solution.quadrature().points()[0] / size, solution.gradient().unwrap()[0]);
            let exact = (dipole - 1.0) * Vec3::x() - 3.0 * dipole * x.x * x;
            assert!((slope * size - exact).norm() < 1e-4, "{condition}");
        }
    }
}

/// Checks u and both fluxes, for each pair of conditions on two bodies that each hold a source.
fn check_mixes(mixes: &[[&str; 2]]) {
    let u = "1/sqrt((x - 0.1)^2 + y^2 + z^2) - 2/sqrt((x - 3)^2 + (y - 0.2)^2 + z^2) + x*y/9";
    let exact = |x: &Vec3| {
        let [first, second] = [0.1 * Vec3::x(), Vec3::new(3.0, 0.2, 0.0)].map(|at| (x - at).norm());
        1.0 / first - 2.0 / second + x.x * x.y / 9.0
    };
    // Between the bodies, beside each, and far away.
    let targets = [[1.5, 0.1, 0.0], [0.0, 1.01, 0.0], [3.0, 0.0, 0.72], [-9.0, 5.0, 2.0]];
    let expected = targets.map(|x| (x, exact(&x.into())));
    for conditions in mixes {
        let posed = outside(&[BALL, "(x - 3)^2 + y^2 + 2*z^2 - 1"], conditions);
        let solution =
            solved(&posed.with_ambient("x*y/9").unwrap().with_exact_formula(u).unwrap(), 1e-5);
        let (found, points) = (solution.potential(), solution.quadrature().points());
        let error = Norms::of_difference(found, points.iter().map(exact)).rms;
        assert!(error < 1e-5 * Norms::of(found).rms, "{conditions:?}: {error:e}");
        assert_values(&solution, &expected, 1e-5);
        let bodies = solution.bodies().unwrap();
        assert_within(bodies[0].flux, -4.0 * PI, 1e-5);
        assert_within(bodies[1].flux, 8.0 * PI, 1e-5);
    }
}

#[test]
fn a_given_value_on_one_body_mixes_with_any_condition_on_another() {
    check_mixes(&[["dirichlet", "neumann"], ["neumann", "dirichlet"]]);
    check_mixes(&[["dirichlet", "robin=-0.01"], ["robin=-1", "dirichlet"]]);
}

#[test]
fn weak_and_strong_robin_conditions_mix_with_a_flux_and_with_each_other() {
    check_mixes(&[["neumann", "robin=-100"], ["robin=-0.01", "neumann"]]);
    check_mixes(&[["robin=-100", "robin=-1"]]);
}

#[test]
fn a_cavity_has_a_free_constant_only_if_nothing_in_it_or_around_it_fixes_one() {
    // A charge of 4π on the core gives 1/r, plus a constant, between r = 0.25 and r = 0.5.
    let (cavity, far) = ([0.4, 0.0, 0.0], [0.0, 2.0, 0.0]);
    let cases = [
        ("charge=0", 2.5 - 2.0 + 1.0, 0.5),
        ("dirichlet=3", 2.5 - 2.0 + 3.0, 1.5),
        ("dielectric=4", 2.5 - 2.0 + 1.0 + 0.25, 0.5),
        // The walls take the flux 4 and 4, and the first also has u = 0.
        ("neumann=4", 2.5 - 2.0, -2.0),
        ("robin=-2,0", 2.5 - 2.0 + 2.0, 0.0),
    ];
    for (shell, within, beyond) in cases {
        let solution = solved(&outside(&[CORE, SHELL], &["charge=4*pi", shell]), 1e-4);
        assert_values(&solution, &[(cavity, within), (far, beyond)], 3e-4);
    }
    let sealed = outside(&[CORE, SHELL], &["charge=1", "neumann=0"]);
    let refusal = sealed.solve(Resolution::spacing(0.05), &Settings::default()).unwrap_err();
    assert!(refusal.to_string().contains("no solution in the cavity"), "{refusal}");
}

#[test]
fn a_weak_robin_condition_still_fixes_the_constant() {
    for alpha in [1e-7, -1e-3] {
        let condition = format!("robin={alpha},{alpha}*(5 + x) + nx");
        assert_values(
            &solved(&problem(&[BALL], &[&condition]), 1e-4),
            &[([0.5, 0.0, 0.0], 5.5)],
            5e-4,
        );
    }
}

#[test]
fn a_field_that_nothing_disturbs_has_no_error() {
    for condition in ["dielectric=1", "dirichlet=(x - y)*(x + y)", "neumann=2*x*nx - 2*y*ny"] {
        let posed = outside(&[BALL], &[condition]).with_ambient("x^2 - y^2").unwrap();
        assert_values(&solved(&posed, 1e-9), &[([2.0, 1.0, 0.0], 3.0)], 1e-14);
    }
}

#[test]
fn a_point_charge_may_be_beside_a_conductor_but_not_within_it() {
    let posed = |ambient| outside(&[BALL], &["charge=0"]).with_ambient(ambient).unwrap();
    let beside = solved(&posed("1/sqrt((x - 2)^2 + y^2 + z^2)"), 1e-6);
    assert_within(beside.bodies().unwrap()[0].mean, 0.5, 1e-6);

    let solve = |ambient| posed(ambient).solve(Resolution::tolerance(1e-3), &Settings::default());
    let pole = solve("1/sqrt(x^2 + y^2 + z^2)").unwrap_err();
    assert!(pole.to_string().contains("a source within the body"), "{pole}");
    assert!(!solve("x/(x^2 + y^2 + z^2)^1.5").unwrap().verdict().converged);
}

#[test]
fn a_narrow_spot_of_voltage_is_not_missed() {
    let spot = "exp(-((x - 0.48)^2 + (y - 0.6)^2 + (z - 0.64)^2)/0.002)";
    let solution = solved(&problem(&[BALL], &[&format!("dirichlet=1 + {spot}")]), 1e-3);
    assert_values(&solution, &[([0.48, 0.6, 0.64], 2.0), ([0.0; 3], 1.0005)], 0.05);
    assert_within(solution.bodies().unwrap()[0].mean, 1.0005, 1e-5);
}

#[test]
fn a_kink_in_the_voltage_costs_only_a_few_more_grids() {
    let solution = solved(&problem(&[BALL], &["dirichlet=abs(z)"]), 5e-3);
    let exact = solution.quadrature().points().iter().map(|x| x.z.abs());
    let error = Norms::of_difference(solution.potential(), exact).rms;
    assert!(error < 5e-3 / 3f64.sqrt() && solution.verdict().grids.len() <= 8);
}

#[test]
fn meshes_have_their_exact_sizes_and_a_cube_has_its_polarisability() {
    let cube = cube_mesh();
    let posed = Laplace::new(&cube, [Condition::Dirichlet((-0.5).into())]).on(Side::Exterior);
    let solution = solved(&posed.with_ambient("-x").unwrap(), 1e-2);
    let far = solution.evaluate(&[Vec3::new(100.5, 0.5, 0.5)]).unwrap().potential[0];
    assert_within((far + 100.5) * 4e4 * PI, exact::CUBE_POLARISABILITY, 1e-2);

    let both = Surface::union(&[formula("(x + 2)^2 + y^2 + z^2 - 1"), cube]).unwrap();
    let posed = Laplace::new(&both, [1.0, 2.0].map(|v| Condition::Dirichlet(v.into())));
    let bodies =
        posed.solve(Resolution::spacing(0.1), &Settings::default()).unwrap().bodies().unwrap();
    assert_within(bodies[1].area, 6.0, 1e-12);
    assert_within(bodies[1].volume, 1.0, 1e-12);
    assert_within(bodies[0].mean, 1.0, 1e-3);
}

#[test]
fn every_solver_but_one_takes_dirichlet_data_and_iterations_do_not_grow() {
    let solve = |name: SolverName, h: f64| {
        let mut settings = Settings::default();
        (settings.solver, settings.solver_tolerance) = (Some(name.build(None)), Some(1e-7));
        Case::Ellipsoid
            .with(["dirichlet".parse().unwrap()])
            .solve(Resolution::spacing(h), &settings)
    };
    let standard = solve(SolverName::Gmres, 0.06).unwrap();
    for name in SolverName::ALL {
        match solve(name, 0.06) {
            Err(cause) => {
                assert!(name == SolverName::Successive && matches!(cause, Error::FirstKind))
            }
            Ok(solution) => {
                let difference =
                    Norms::of_difference(solution.density(), standard.density().to_vec());
                assert!(solution.verdict().converged && difference.max < 1e-3, "{name}");
            }
        }
    }
    let fine = solve(SolverName::Gmres, 0.015).unwrap();
    assert!(fine.report().iterations() <= standard.report().iterations() + 1);
}

#[test]
fn a_saved_solution_keeps_its_ambient_field_and_its_dielectrics() {
    let posed = outside(&[BALL, "(x - 3)^2 + y^2 + z^2 - 1"], &["charge=2", "dielectric=3"]);
    let solution = solved(&posed.with_ambient("y - x*z").unwrap(), 1e-3);
    let folder = tempfile::tempdir().unwrap();
    solution.save(folder.path().join("u.npz")).unwrap();
    let loaded = Solution::load(folder.path().join("u.npz")).unwrap();

    let targets = [[0.0; 3], [3.0, 0.5, 0.2], [1.5, 1.0, 1.0], [1e20, 1.0, 0.0]];
    let values = solution.evaluate(&targets.map(Vec3::from)).unwrap().potential;
    assert!(values[0].is_nan() && values[1].is_finite() && values[3] == 1.0);
    assert_values(&loaded, &targets.into_iter().zip(values).collect::<Vec<_>>(), 1e-14);
    assert_within(loaded.bodies().unwrap()[0].flux, -2.0, 1e-4);
}
