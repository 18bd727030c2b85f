//! What the command gives when it cannot meet its tolerance.

use layerpot::Norms;

use crate::helpers::*;
use crate::study_files::{column, read};

const CUBE: &str = "max(abs(x), abs(y), abs(z)) - 0.5";

#[test]
fn a_tolerance_out_of_reach_gives_the_best_result_and_status_3() {
    // Each with its cause, the points that it ends on, and the relative error that it must beat.
    let cases = [
        ("--tol 1e-9 --max-points 9000", "budget", 8500.0..9001.0, 1e-5),
        ("--tol 1e-8 --solver-tol 1e-3", "solver's tolerance", 0.0..30e3, 1e-3),
    ];
    for (flags, cause, points, most) in cases {
        let folder = tempfile::tempdir().unwrap();
        let line = format!("solve --case ellipsoid --json --out u.csv {flags}");
        let (status, stdout, stderr) = outcome(command(&line).current_dir(&folder));
        assert!(status == Some(3) && stderr.contains(cause), "{stderr}");
        let result: serde_json::Value = serde_json::from_str(&stdout).unwrap();
        assert!(
            result["converged"] == false && points.contains(&number(&result["points"])),
            "{result}"
        );

        // The estimate is relative to u, but the error is not.
        let u: Vec<f64> =
            column(&read(&folder, "u.csv"), "u").iter().map(|u| u.parse().unwrap()).collect();
        let error = number(&result["error"]["rms"]) / Norms::of(&u).rms;
        let margin = number(&result["estimate"]) / error;
        assert!(error < most && (1.0..30.0).contains(&margin), "{flags}: {error:e}, {margin}");
    }
}

#[test]
fn the_memory_limits_a_run_as_the_budget_of_points_does() {
    let line = "solve --case ellipsoid --tol 1e-11 --memory 20M";
    let (status, stdout, stderr) = run(&format!("{line} --json"));
    let result: serde_json::Value = serde_json::from_str(&stdout).unwrap();
    assert!(status == Some(3) && stderr.contains("memory"), "{stderr}");
    let finer = number(&result["h"]) / 1.3;
    assert_eq!(run(&format!("solve --case ellipsoid --memory 20M --h {finer}")).0, Some(2));
}

#[test]
fn text_has_only_the_digits_that_are_believed() {
    let last_line = |line: &str| {
        let (status, stdout, stderr) = run(line);
        assert_eq!(status, Some(3));
        let mut lines = stdout.lines().skip_while(|line| !line.starts_with("capacitance"));
        (lines.next().unwrap().to_string(), lines.next().unwrap().trim().to_string(), stderr)
    };
    let (label, row, warnings) =
        last_line(&format!("capacitance --surface '{CUBE}' --tol 1e-7 --max-points 10000"));
    assert!(["8.3", "8.302", "8.303"].contains(&&*row), "{row}");
    assert!(!label.contains("no digit") && !warnings.contains("no digit"));

    let pair = "--surface x^2+y^2+z^2-1 --surface (x-2.001)^2+y^2+z^2-1";
    let (label, row, warnings) = last_line(&format!("capacitance {pair} --max-points 8000"));
    assert!(label.contains("no digit is believed") && warnings.contains("no digit"), "{label}");
    assert!(row.split_whitespace().all(|word| word.trim_matches(['-', '0']).len() == 1), "{row}");
}
