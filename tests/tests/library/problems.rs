//! Users' surfaces and problems, against exact values.

use layerpot::*;
use layerpot_exact as exact;

use crate::helpers::*;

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
fn a_charge_outside_the_body_is_refused_by_its_number() {
    let outside =
        Solvation::new(&formula(BALL), [(Vec3::zeros(), 1.0), (Vec3::repeat(0.6), 1.0)], 2.0, 80.0);
    assert!(outside.unwrap_err().to_string().contains("charge 2"));
}
