//! The studies: their tables and their files.

mod common;

use std::fs;

use common::*;

#[test]
fn scaling_sweeps_every_combination_and_writes_its_files() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("new");
    let sweeps = "--h 1/16,1/8 --sum-tol 1e-3,1e-9 --sum direct,dual-tree";
    let result =
        json(&format!("study scaling --case ellipsoid {sweeps} --out '{}'", out.display()));
    let rows = result["rows"].as_array().unwrap();
    assert_eq!(rows.len(), 8);
    assert!(rows.iter().all(|row| number(&row["sum_error"]) <= number(&row["sum_tolerance"])));
    assert_near(&result["exponents"]["direct"]["memory"], 1.0, 0.05);
    assert_eq!(fs::read_to_string(out.join("scaling.csv")).unwrap().lines().count(), 9);
    for plot in ["scaling.svg", "scaling-memory.svg", "scaling-tolerance.svg"] {
        assert!(fs::read_to_string(out.join(plot)).unwrap().contains("dual-tree"));
    }
}

#[test]
fn scaling_starts_no_direct_sum_that_would_take_hours() {
    let (status, stdout, stderr) = run("study scaling --case sphere --sum direct --h 1/8,1/512");
    assert_eq!((status, stdout.matches("\ndirect").count()), (Some(0), 1));
    assert!(stderr.contains("would take about"), "{stderr}");
    assert_eq!(run("study scaling --case sphere --sum direct --h 1/512").0, Some(2));
}

#[test]
fn solvers_reach_one_residual_and_one_error() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path();
    let result =
        json(&format!("study solvers --case ellipsoid --h 1/12 --paper --out '{}'", out.display()));
    let rows = result["rows"].as_array().unwrap();
    assert_eq!(rows.len(), 7);
    for row in rows {
        assert!(row["residual"].as_f64().unwrap() <= 1e-10, "{row}");
        assert_near(&row["error"]["rms"], rows[0]["error"]["rms"].as_f64().unwrap(), 1e-6);
    }
    assert!(fs::read_to_string(out.join("solvers.svg")).unwrap().contains("bicgstab"));
    assert!(
        fs::read_to_string(out.join("solvers-eigenvalues.svg")).unwrap().matches("<circle").count()
            > 900
    );
}

#[test]
fn a_solver_that_fails_is_reported_and_the_study_goes_on() {
    let line = "study solvers --case ellipsoid --h 1/12 --solver successive,gmres --beta 2";
    let result = json(&format!("{line} --quiet"));
    assert_eq!(
        [0, 1].map(|row| result["rows"][row]["converged"].as_bool()),
        [Some(false), Some(true)]
    );
    assert!(result["warnings"].to_string().contains("successive failed"));
}

#[test]
fn convergence_shows_the_order_of_the_scheme() {
    let folder = tempfile::tempdir().unwrap();
    let line = "study convergence --case sphere --paper --delta 3h --h 1/32,1/16";
    let result = json(&format!("{line} --out '{}'", folder.path().display()));
    assert_near(&result["rows"][1]["observed_order"]["rms"], 5.0, 0.02);
    assert!(folder.path().join("convergence.svg").exists());
}
