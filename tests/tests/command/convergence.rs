//! The orders, the errors and the guide lines of a convergence study, for each thing that it studies.

use std::f64::consts::PI;
use std::fs;

use crate::helpers::*;
use crate::study_files::*;

const BALL: &str = "--surface x^2+y^2+z^2-1";
const CUBE: &str = "--surface 'max(abs(x), abs(y), abs(z)) - 0.5'";
/// The unit cube's capacitance over ε: Hwang, Mascagni and Won (2010).
const CAPACITANCE_OF_CUBE: f64 = 4.0 * PI * 0.660_678_13;

/// The slopes on the page of the solid line through four points, in the colour of order 3.
fn drawn_slopes(svg: &str) -> Vec<f64> {
    let is_own = |line: &&str| line.contains("#CC79A7") && line.contains("stroke-width=\"2\"");
    let line = svg.lines().filter(is_own).rfind(|line| line.matches(',').count() == 4);
    let places = line.unwrap().split_once("points=\"").unwrap().1.split_once('"').unwrap().0;
    let pixels: Vec<f64> = places.trim().split([' ', ',']).map(|x| x.parse().unwrap()).collect();
    pixels.windows(4).step_by(2).map(|two| (two[3] - two[1]) / (two[2] - two[0])).collect()
}

#[test]
fn orders_and_errors_are_the_same_with_and_without_the_exact_solution() {
    for grids in ["1/12,1/16,1/20,1/24,1/32", "1/8,1/11,1/22,1/24"] {
        let line = format!("convergence {BALL} --side exterior --order 3 --h {grids}");
        let found = study(&format!("{line} --flux -2*x")).0;
        let right = study(&format!("{line} --exact x/(x^2+y^2+z^2)^1.5")).0;
        let (found, right) = (list(&found["rows"]), list(&right["rows"]));
        for (k, norm) in (0..found.len() - 1).flat_map(|k| [(k, "max"), (k, "rms")]) {
            assert_near(&found[k]["estimated_error"][norm], number(&right[k]["error"][norm]), 0.04);
            if k > 0 {
                let order = number(&right[k]["observed_order"][norm]);
                assert_near(&found[k]["observed_order"][norm], order, 0.04);
            }
        }
    }
}

#[test]
fn an_error_that_follows_one_power_is_plotted_as_a_straight_line() {
    let line = "--side exterior --flux -2*x --delta 3h --h 1/12,1/16,1/20,1/22,1/24";
    let folder = study(&format!("convergence {BALL} --order 3 {line}")).1;
    let slopes = drawn_slopes(&read(&folder, "convergence.svg"));
    assert_eq!(slopes.len(), 3);
    slopes.iter().for_each(|slope| assert_within(*slope, slopes[0], 0.1));
}

#[test]
fn u_on_a_cube_has_the_guide_lines_of_its_edges() {
    let (result, folder) = study(&format!("convergence {CUBE} --side exterior --h 1/10,1/20,1/40"));
    let svg = read(&folder, "convergence.svg");
    assert_shows(&svg, &["slope 0.67", "slope 1.17"]);
    assert!(!svg.contains("slope 3"));
    let row = &result["rows"][1];
    assert_near(&row["observed_order"]["rms"], number(&row["expected_order"]["rms"]), 0.25);
}

#[test]
fn the_capacitance_of_a_cube_converges_at_four_thirds() {
    let (result, folder) =
        study(&format!("convergence --of capacitance {CUBE} --h 1/12,1/20,1/40"));
    let rows = list(&result["rows"]);
    assert_near(&rows[1]["observed_order"]["rms"], 4.0 / 3.0, 0.15);
    for row in &rows[..2] {
        let error = (number(&row["capacitance"][0][0]) - CAPACITANCE_OF_CUBE).abs();
        assert_near(&row["estimated_error"]["max"], error, 0.2);
    }
    let alone = json(&format!("capacitance {CUBE} --h 1/20"));
    assert_eq!(rows[1]["capacitance"], alone["capacitance"]);
    assert_eq!(column(&read(&folder, "convergence.csv"), "value")[1], rows[1]["value"].to_string());
    assert_shows(&read(&folder, "convergence.svg"), &["of the capacitance", "slope 1.33"]);
}

#[test]
fn every_entry_of_a_matrix_is_written() {
    let (result, folder) = study(&format!("convergence --of added-mass {CUBE} --h 1/8,1/12"));
    let entries = column(&read(&folder, "convergence-entries.csv"), "value");
    assert_eq!(entries.len(), 72);
    assert_eq!(entries[36 + 21], result["rows"][1]["added_mass"][3][3].to_string());
}

#[test]
fn the_energy_of_a_charge_in_a_ball_tends_to_borns() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("ion.pqr");
    fs::write(&file, "ATOM      1  NA  ION     1       0.000   0.000   0.000  1.0000 1.0000\n")
        .unwrap();
    let line = format!("convergence --of energy '{}' --eps-in 4 --h 1/6,1/8,1/12", file.display());
    let result = study(&format!("{line} {BALL}")).0;
    let born = -0.5 * 1389.35457644 * (1.0 / 4.0 - 1.0 / 80.0);
    assert_near(&result["rows"][2]["energy"], born, 1e-4);
    assert!(result["of"] == "energy" && number(&result["rows"][0]["error"]["max"]) > 0.0);

    let line = "convergence --of energy --h 1/6,1/8";
    let [given, as_surface] = ["", "--surface"]
        .map(|flag| study(&format!("{line} {flag} '{}'", file.display())).0["rows"][1].clone());
    assert_eq!(number(&given["energy"]), number(&as_surface["energy"]));
}

#[test]
fn flags_that_the_subject_would_ignore_are_refused() {
    let cases = [
        ("--of capacitance --flux nx", "only for --of u"),
        ("--of added-mass --eps-in 3", "only for --of energy"),
        ("ion.pqr", "only for --of energy"),
        ("--of energy", "needs one PQR file"),
    ];
    for (flags, cause) in cases {
        let (status, _, stderr) = run(&format!("study convergence {BALL} {flags}"));
        assert!(status == Some(2) && stderr.contains(cause), "{flags}: {stderr}");
    }
}
