//! Users' surfaces and problems, against exact values.

use std::f64::consts::PI;

use crate::common::*;
use layerpot::*;
use layerpot_exact as exact;

const BALL: &str = "x^2 + y^2 + z^2 - 1";
const SHELL: &str = "(x^2 + y^2 + z^2 - 1)*((x - 0.03)^2 + y^2 + z^2 - 0.2)";
const AXES: [f64; 3] = [1.0, 0.8, 0.7];

#[test]
fn an_ellipsoid_has_lambs_added_mass_and_its_exact_capacitance() {
    let (body, settings) = (Surface::ellipsoid(AXES).unwrap(), Settings::default());
    let conductor = capacitance(&body, Resolution::tolerance(1e-7), &settings).unwrap();
    assert_within(
        conductor.value[0][0],
        exact::ellipsoid_capacitance(AXES),
        conductor.verdict.estimate.unwrap(),
    );

    let mass = added_mass(&body, Resolution::tolerance(1e-5), &settings).unwrap().value;
    let lamb = exact::ellipsoid_added_mass(AXES);
    (0..6).for_each(|i| assert_within(mass[i][i], lamb[i], 1e-5));
    assert!(mass[0][1].abs() < 1e-5 && mass[1][5].abs() < 1e-5);
}

#[test]
fn a_charge_in_a_sphere_has_kirkwoods_energy() {
    let (inside, outside) = (2.0, 80.0);
    for offset in [0.0, 0.5_f64] {
        let charges = [(offset * Vec3::new(0.6, 0.0, 0.8), 1.0)];
        let exact = exact::kirkwood_energy(1.0, &charges, inside, outside);
        let problem = Solvation::new(&formula(BALL), charges, inside, outside).unwrap();
        assert_within(
            problem.solve(Resolution::tolerance(1e-7), &Settings::default()).unwrap().value,
            exact,
            1e-7,
        );
    }
    let same = Solvation::new(&formula(BALL), [(Vec3::zeros(), 1.0)], 4.0, 4.0).unwrap();
    assert_eq!(same.solve(Resolution::tolerance(1e-3), &Settings::default()).unwrap().value, 0.0);
}

#[test]
fn a_cavity_is_empty_and_a_ball_within_it_is_a_second_conductor() {
    let result = json(&format!("added-mass --surface '{SHELL}' --h 0.05"));
    assert_near(&result["added_mass"][1][1], 2.0 * PI / 3.0, 1e-4);
    let shell = "(x^2 + y^2 + z^2 - 1.69)*(x^2 + y^2 + z^2 - 0.81)";
    let result = json(&format!(
        "capacitance --surface 'x^2 + y^2 + z^2 - 0.2025' --surface '{shell}' --h 0.045"
    ));
    let between = 4.0 * PI * 0.9;
    for (row, column, exact) in
        [(0, 0, between), (0, 1, -between), (1, 1, between + 4.0 * PI * 1.3)]
    {
        assert_near(&result["capacitance"][row][column], exact, 1e-3);
    }
}

#[test]
fn exact_solutions_meet_the_tolerance_in_every_kind_of_region() {
    let (wave, source) = ("exp(x)*cos(y) + z", "1/sqrt((x - 0.1)^2 + y^2 + z^2)");
    let cases = [
        (vec!["(sqrt(x^2 + y^2) - 1)^2 + z^2 - 0.2"], wave, Side::Interior),
        (vec![BALL, "(x - 2.5)^2 + 2*y^2 + z^2 - 0.5"], wave, Side::Interior),
        (vec![SHELL], source, Side::Interior),
        (vec!["x^2 + 2*y^2 + z^2 - 1"], source, Side::Exterior),
        (vec![SHELL], "1/sqrt((x + 0.72)^2 + y^2 + z^2)", Side::Exterior),
    ];
    for (index, (parts, exact, side)) in cases.into_iter().enumerate() {
        let surface =
            Surface::union(&parts.iter().map(|part| formula(part)).collect::<Vec<_>>()).unwrap();
        let problem = Neumann::from_exact_formula(&surface, exact).unwrap().on(side);
        let solution = problem.solve(Resolution::tolerance(1e-4), &Settings::default()).unwrap();
        assert!(
            solution.verdict().converged
                && solution.error().unwrap().rms < 1e-4 * Norms::of(solution.potential()).rms,
            "{index}"
        );
        // Each region has a constant of its own.
        let probes =
            [(1, 2.5, 2.5_f64.exp()), (1, 0.0, 1.0), (4, 0.0, 1.0 / 0.72), (4, 2.0, 1.0 / 2.72)];
        for (_, x, expected) in probes.into_iter().filter(|probe| probe.0 == index) {
            assert_within(
                solution.evaluate(&[x * Vec3::x()]).unwrap().potential[0],
                expected,
                1e-4,
            );
        }
    }
}

#[test]
fn the_relative_error_depends_on_neither_size_nor_place() {
    let error = |size: f64, shift: f64| {
        let place = |text: &str| {
            text.replace('X', &format!("((x - {shift})/{size:e})"))
                .replace('Y', &format!("(y/{size:e})"))
                .replace('Z', &format!("(z/{size:e})"))
        };
        let problem = Neumann::from_exact_formula(
            &formula(&place("X^2 + 2*Y^2 + Z^2 - 1")),
            &place("exp(X)*cos(Y) + Z"),
        )
        .unwrap();
        problem
            .solve(Resolution::spacing(size / 31.3), &Settings::default())
            .unwrap()
            .error()
            .unwrap()
            .rms
    };
    let reference = error(1.0, 0.0);
    for (size, shift) in [(1e-9, 0.0), (1e6, 0.0), (1.0, 2000.0)] {
        assert_within(error(size, shift), reference, 0.5);
    }
}

#[test]
fn a_study_without_an_exact_solution_measures_against_the_finest_grid() {
    let result =
        json(&format!("study convergence --surface '{BALL}' --flux 'y*nx' --h 0.12,0.06,0.04"));
    assert!(
        number(&result["rows"][1]["observed_order"]["rms"]) > 4.0
            && result["rows"][2]["error"]["rms"].is_null()
    );
}

#[test]
fn a_problem_with_no_answer_is_refused_with_its_cause() {
    let other = "--surface '(x - 3)^2 + y^2 + z^2 - 1'";
    let cases = [
        ("--flux 'nx + 0.001'".into(), "integrate to zero"),
        (format!("{other} --flux 'x - 1.5' --h 0.1"), "integrate to zero"),
        ("--exact 'x^2 - 1.001*y^2'".into(), "not harmonic"),
        ("--exact x --side exterior".into(), "must decay"),
        ("--flux 'log(x)'".into(), "must be finite"),
        ("--flux 'nx*'".into(), "character 4"),
        ("--surface '(x - 1)^2 + y^2 + z^2 - 1' --flux nx".into(), "bodies 1 and 2 overlap"),
        (format!("{other} --flux nx --box -2,-2,-2,2,2"), "six numbers"),
        ("--flux nx --box 0,-2,-2,2,2,2".into(), "enlarge the box"),
        ("--flux nx --tol 0".into(), "tolerance"),
        ("--flux nx --tol 1e-6 --delta 0.3".into(), "shrinks with h"),
        ("--flux nx --out no/such/folder/u.vtu".into(), "folder does not exist"),
        ("--flux nx --out u.stl".into(), ".vtu"),
        (String::new(), "--flux"),
    ];
    for (flags, cause) in cases {
        let (status, stdout, stderr) = run(&format!("solve --surface '{BALL}' {flags}"));
        assert!(
            status == Some(2) && stdout.is_empty() && stderr.contains(cause),
            "{flags}: {stderr}"
        );
    }
    let outside =
        Solvation::new(&formula(BALL), [(Vec3::zeros(), 1.0), (Vec3::repeat(0.6), 1.0)], 2.0, 80.0);
    assert!(outside.unwrap_err().to_string().contains("charge 2"));
}

#[test]
fn a_tip_or_a_cusp_is_named_with_its_place_and_a_sharp_bend_is_not_one() {
    // Each with the distance from a point to its tips.
    type Distance = fn(Vec3) -> f64;
    let bodies: [(&str, Distance); 2] = [
        ("sqrt((y - 1e-3)^2 + z^2) + x^2 - 1", |x| (x.abs() - Vec3::x()).norm()),
        ("(y - 1e-3)^2 + z^2 - x^3*(1 - x)", |x| x.norm()),
    ];
    for (body, distance) in bodies {
        for accuracy in ["--h 0.013", "--tol 1e-3 --max-points 40000"] {
            let (_, _, stderr) = run(&format!("capacitance --surface '{body}' {accuracy}"));
            let place = stderr.split_once("corner or cusp").map(|(_, rest)| places(rest)[0]);
            assert!(place.is_some_and(|x| distance(x) < 0.01), "{body} {accuracy}: {stderr}");
        }
    }
    for body in ["x^2 + 400*y^2 + 400*z^2 - 1", "x^60 + y^60 + z^60 - 1"] {
        let (_, _, stderr) = run(&format!("capacitance --surface '{body}' --h 0.04"));
        assert!(stderr.contains("does not resolve") && !stderr.contains("corner"), "{stderr}");
    }
}
