//! Boundary conditions as flags, with their results and their refusals.

use std::f64::consts::PI;

use layerpot_exact as exact;

use crate::helpers::*;

const BALL: &str = "x^2 + y^2 + z^2 - 1";

#[test]
fn electrodes_hold_the_charges_of_the_capacitance_matrix() {
    let matrix = exact::two_spheres_capacitance([1.0, 0.5], 2.5);
    let charges = [0, 1].map(|k| matrix[(k, 0)] - 2.0 * matrix[(k, 1)]);
    for second in ["dirichlet=-2".into(), format!("charge={}", charges[1])] {
        let result = json(&format!(
            "solve --surface '{BALL}' --surface '(x + 2.5)^2 + y^2 + z^2 - 0.25' --side exterior \
             --condition dirichlet=1 --condition {second} --tol 1e-7"
        ));
        for (k, (radius, voltage)) in [(1.0_f64, 1.0), (0.5, -2.0)].into_iter().enumerate() {
            let body = &result["bodies"][k];
            assert_near(&body["flux"], -charges[k], 1e-7);
            assert_near(&body["mean"], voltage, 1e-7);
            assert_near(&body["area"], 4.0 * PI * radius.powi(2), 1e-6);
            assert_near(&body["volume"], 4.0 * PI / 3.0 * radius.powi(3), 1e-6);
        }
    }
}

#[test]
fn a_wrong_sign_brings_a_warning_and_a_singular_problem_is_refused() {
    let (status, stdout, stderr) = run("solve --case sphere --condition robin=-1.5,x --json");
    assert!(status == Some(0) && stdout.contains("singular") && stderr.contains("α ≥ 0 is safe"));
    // The last has solutions, but many.
    for flags in ["robin=-1,x", "robin=3,1 --side exterior", "robin=-4,1 --h 0.1", "robin=-2,0"] {
        let (status, _, stderr) = run(&format!("solve --case sphere --condition {flags}"));
        assert!(
            status == Some(2) && stderr.contains("the problem is singular"),
            "{flags}: {stderr}"
        );
    }
}

#[test]
fn the_studies_take_conditions() {
    let rows =
        &json("study convergence --case ellipsoid --condition dirichlet --h 1/24,1/48")["rows"];
    assert!(number(&rows[1]["observed_order"]["rms"]) > 5.0);
    let (status, stdout, stderr) =
        run("study solvers --case sphere --condition dirichlet --h 1/8 --solver gmres,successive");
    assert!(
        status == Some(0) && stdout.contains("gmres") && stderr.contains("first kind"),
        "{stderr}"
    );
}

#[test]
fn what_makes_no_sense_is_refused_with_its_cause() {
    let cases = [
        ("--condition charge=1", "only for the exterior"),
        ("--condition dielectric=2", "only for the exterior"),
        ("--condition dirichlet=1 --ambient x", "only for the exterior"),
        ("--condition dirichlet=1 --condition dirichlet=2", "the count of conditions is 2"),
        ("--condition dirichlet", "lacks its data"),
        ("--condition dirichlet=1 --exact x", "leave that out"),
        ("--condition dirichlet=1 --flux nx", "cannot be used with"),
        ("--condition voltage=1", "expected neumann=G"),
        ("--condition robin", "expected neumann=G"),
        ("--condition dirichlet=1,2", "expected neumann=G"),
        ("--condition dirichlet=log(x)", "must be finite"),
        ("--side exterior --condition charge=x", "cannot read"),
        ("--side exterior --condition charge=1/0", "must be finite"),
        ("--side exterior --condition dielectric=-1", "must be positive"),
        ("--side exterior --condition charge=0 --ambient x^2", "not harmonic"),
        ("--side exterior --condition charge=0 --ambient abs(x)", "not harmonic"),
        ("--side exterior --condition charge=0 --ambient x^2+y^2+z^2", "not harmonic"),
        ("--side exterior --condition charge=0 --ambient log(x)", "ambient formula"),
        ("--side exterior --condition dirichlet --ambient x --exact y", "tend to the ambient"),
    ];
    for (flags, cause) in cases {
        let (status, _, stderr) = run(&format!("solve --surface '{BALL}' {flags}"));
        assert!(status == Some(2) && stderr.contains(cause), "{flags}: {stderr}");
    }
}
