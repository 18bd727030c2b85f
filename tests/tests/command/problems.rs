//! Users' surfaces and problems as flags, with their results and their refusals.

use std::f64::consts::PI;

use layerpot::Vec3;

use crate::helpers::*;

const BALL: &str = "x^2 + y^2 + z^2 - 1";
const SHELL: &str = "(x^2 + y^2 + z^2 - 1)*((x - 0.03)^2 + y^2 + z^2 - 0.2)";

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
