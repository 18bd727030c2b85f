//! The promise of `--tol`: no wrong answer with status 0, and no needless surrender.

use std::fs;

use layerpot::Vec3;
use layerpot_exact as exact;
use serde_json::Value;

use crate::helpers::*;

const BALL: &str = "x^2+y^2+z^2-1";
const SPOT: &str = "2500*exp(-2500*((x-0.48)^2+(y-0.6)^2+(z-0.64)^2))";

/// The result and the warnings of a run that ends with status 3.
fn surrender(line: &str) -> (Value, String) {
    let (status, stdout, stderr) = run(&format!("{line} --json"));
    assert_eq!(status, Some(3), "{line}: {stderr}");
    (serde_json::from_str(&stdout).unwrap(), stderr)
}

fn assert_two_spheres(result: &Value, radii: [f64; 2], distance: f64, tolerance: f64) {
    let right = exact::two_spheres_capacitance(radii, distance);
    assert_eq!(result["capacitance"].as_array().unwrap().len(), 2);
    for (j, k) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let error = number(&result["capacitance"][j][k]) - right[(j, k)];
        assert!(error.abs() <= tolerance * (right[(j, j)] * right[(k, k)]).sqrt(), "{result}");
    }
}

#[test]
fn charges_near_the_surface_are_resolved() {
    let folder = tempfile::tempdir().unwrap();
    let energy = |atoms: [&str; 2], flags: &str| {
        let path = folder.path().join("charges.pqr");
        fs::write(
            &path,
            format!("ATOM 1 C ION 1 {} 1.0\nATOM 2 C ION 1 {} 1.0\n", atoms[0], atoms[1]),
        )
        .unwrap();
        json(&format!("solvation '{}' {flags}", path.display()))["energy"].clone()
    };
    let shallow = ["-0.645 -0.270 1.026 -1", "-1.344 -1.354 1.374 1"];
    assert_near(&energy(shallow, "--surface 'x^2+y^2+z^2-2.73^2' --tol 1e-2"), -259.4406, 1e-2);
    let shallower = ["3.258 3.261 -3.005 -1", "6.170 0.212 2.248 -1"];
    let flags = "--surface '(x+0.215)^2+(y+0.464)^2+(z-0.7)^2-7.03^2' --eps-in 1 --eps-out 78.5";
    assert_near(&energy(shallower, flags), -1515.535, 1e-3);
}

#[test]
fn a_small_body_within_one_formula_is_solved_or_named() {
    let line = |radius: f64| {
        format!("capacitance --surface '({BALL})*((x-3)^2+(y-0.08)^2+(z-0.08)^2-{radius}^2)'")
    };
    let distance = Vec3::new(3.0, 0.08, 0.08).norm();
    assert_two_spheres(&json(&format!("{} --tol 1e-3", line(0.08))), [1.0, 0.08], distance, 1e-3);

    let (result, message) = surrender(&format!("{} --tol 1e-3 --max-points 20000", line(1e-5)));
    assert!(number(&result["points"]) > 1.9e4 && message.contains("small body"), "{message}");
    assert!(names_place(&message, [3.0, 0.08, 0.08], 1e-5), "{message}");
    let (_, _, message) = run(&format!("{} --h 0.15", line(0.02)));
    assert!(names_place(&message, [3.0, 0.08, 0.08], 0.02), "{message}");
}

#[test]
fn the_small_entries_of_an_added_mass_meet_the_tolerance() {
    let result = json("added-mass --surface 'x^2+64*y^2+64*z^2-1' --tol 1e-3");
    let lamb = exact::ellipsoid_added_mass([1.0, 0.125, 0.125]);
    assert_within(lamb[0], 0.00191459, 1e-5);
    for i in [0, 1, 2, 4, 5] {
        assert_near(&result["added_mass"][i][i], lamb[i], 1e-3);
    }
}

#[test]
fn a_net_flux_is_refused_though_the_grid_cannot_integrate_it() {
    let line = |flux: &str| format!("solve --surface '{BALL}' --flux '{flux}' --h 0.1");
    for flux in ["tanh(50*(z-0.3))+0.35", "tanh(80*(x+0.55))-0.553", &format!("nx+{SPOT}")] {
        let (status, _, stderr) = run(&line(flux));
        assert!(status == Some(2) && stderr.contains("integrate to zero"), "{flux}: {stderr}");
    }
    for flux in ["tanh(50*(z-0.3))+0.3", &format!("nx+{SPOT}-0.25"), "(z-0.31)/abs(z-0.31)+0.31"] {
        assert_eq!(run(&line(flux)).0, Some(0), "{flux}");
    }
}

#[test]
fn conductors_keep_their_rows_on_every_grid() {
    // The smaller ball is first only if its x is less, or if its x is equal and its y is less.
    for (x, radii) in
        [(0.04, [1.0, 0.5]), (0.01, [1.0, 0.5]), (0.0, [0.5, 1.0]), (-0.01, [0.5, 1.0])]
    {
        let surface = format!("((x-0.3-{x})^2+(y+2)^2+z^2-0.25)*((x-0.3)^2+(y-2)^2+z^2-1)");
        for h in [0.19, 0.1, 0.07] {
            let result = json(&format!("capacitance --surface '{surface}' --h {h}"));
            assert_two_spheres(&result, radii, f64::hypot(x, 4.0), 1e-2);
        }
    }
}

#[test]
fn a_narrow_gap_is_resolved_or_named() {
    let line = |distance: f64| {
        format!("capacitance --surface '{BALL}' --surface '(x-{distance})^2+y^2+z^2-1' --tol 1e-3")
    };
    let result = json(&line(2.1));
    assert_near(&result["capacitance"][0][0], 19.9046, 1e-3);
    assert_two_spheres(&result, [1.0; 2], 2.1, 1e-3);

    let in_one = format!("capacitance --surface '({BALL})*((x-2.001)^2+y^2+z^2-1)' --tol 1e-3");
    for line in [line(2.001), in_one] {
        let (result, message) = surrender(&format!("{line} --max-points 20000"));
        assert!(number(&result["points"]) > 1.9e4 && names_place(&message, [1.0, 0.0, 0.0], 0.05));
        assert!(message.contains("narrow gap") && message.contains("e8 points"), "{message}");
        assert!(!message.contains("corner"), "{message}");
    }
}

#[test]
fn no_grid_passes_the_budget() {
    let line = |budget: u32| {
        let small = "(x-3)^2+y^2+z^2-0.05^2";
        format!("capacitance --surface '{BALL}' --surface '{small}' --max-points {budget}")
    };
    for budget in [5000, 20_000] {
        assert!(number(&surrender(&line(budget)).0["points"]) <= f64::from(budget));
    }
    for line in [line(300), line(0), format!("{} --tol 1e-3 --h 0.02", line(5000))] {
        let (status, _, stderr) = run(&line);
        assert!(status == Some(2) && stderr.contains("budget"), "{line}: {stderr}");
    }
}
