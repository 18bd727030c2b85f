//! The studies: their tables and their files.

use std::fs;

use serde_json::Value;

use crate::helpers::*;
use crate::study_files::*;

#[test]
fn scaling_sweeps_every_combination_and_writes_its_files() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("new");
    let sweeps = "--h 1/16,1/8 --sum-tol 1e-3,1e-9 --sum direct,dual-tree";
    let result =
        json(&format!("study scaling --case ellipsoid {sweeps} --quiet --out '{}'", out.display()));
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

#[test]
fn each_value_of_a_solvers_parameter_gets_a_row_a_name_and_a_history() {
    let line = "solvers --case ellipsoid --h 1/8 --solver gmres,idrs,anderson,successive \
                --restart 3,20 --shadows 2,8 --depth 2,4 --beta 0.7,1";
    let (result, folder) = study(line);
    let rows = list(&result["rows"]);
    let (table, history) = (read(&folder, "solvers.csv"), read(&folder, "solvers-history.csv"));
    assert_eq!(column(&table, "restart"), ["3", "20", "", "", "", "", "", ""]);
    assert_eq!(column(&table, "beta")[6..], ["0.7", "1.0"]);
    assert_eq!([&rows[3]["shadows"], &rows[4]["depth"]].map(number), [8.0, 2.0]);
    assert!(number(&rows[0]["products"]) > number(&rows[1]["products"]));

    let steps = rows.iter().flat_map(|row| list(&row["history"]));
    let residuals: Vec<String> = steps.map(|step| step["residual"].to_string()).collect();
    assert_eq!(column(&history, "residual"), residuals);
    for row in rows {
        let steps = list(&row["history"]);
        let times: Vec<f64> = steps.iter().chain([row]).map(|at| number(&at["seconds"])).collect();
        assert!(
            times.is_sorted() && times[0] > 0.0 && steps.len() as f64 == number(&row["iterations"])
        );
        assert!(number(&steps[steps.len() - 1]["residual"]) <= 1e-10);
    }
    let names =
        ["gmres, restart 3", "idrs, shadows 8", "anderson, depth 2", "successive, beta 0.7"];
    for plot in ["solvers.svg", "solvers-time.svg"] {
        assert_shows(&read(&folder, plot), &names);
        assert_shows(&read(&folder, plot), &["ellipsoid", "order 9", "1e-10", "h = 1/8", "10⁻⁸"]);
    }
    let text = run(&format!("study {line}")).1;
    assert!(names.iter().all(|name| text.contains(name)), "{text}");
    assert_eq!(run("solve --case sphere --h 0.2 --restart 3,20").0, Some(2));
}

#[test]
fn a_large_grid_gets_ritz_values_and_each_row_says_what_ran() {
    let (result, folder) = study("solvers --case sphere --h 1/8,1/20 --solver defect-correction");
    let rows = list(&result["rows"]);
    assert_eq!([&rows[0]["ran"], &rows[1]["ran"]], ["gmres", "defect-correction"]);
    assert_eq!(
        list(&rows[1]["history"]).last().unwrap()["cheap_products"],
        rows[1]["cheap_products"]
    );

    let table = read(&folder, "solvers-eigenvalues.csv");
    for kind in ["eigenvalue", "ritz"] {
        let values = column(&table, "real").into_iter().zip(column(&table, "kind"));
        let values: Vec<f64> =
            values.filter(|row| row.1 == kind).map(|row| row.0.parse().unwrap()).collect();
        // On the sphere, the harmonics of degree n have the eigenvalue −n/(2n + 1).
        for exact in [-1.0 / 3.0, -2.0 / 5.0] {
            assert!(values.iter().any(|value| (value - exact).abs() < 1e-3), "{kind} {exact}");
        }
    }
    assert_shows(
        &read(&folder, "solvers-eigenvalues.svg"),
        &["eigenvalues at h = 1/8", "Ritz values at h = 1/20"],
    );
}

#[test]
fn every_tolerance_is_fitted_and_sums_are_compared_on_equal_work() {
    let (result, folder) = study(
        "scaling --case ellipsoid --h 1/8,1/12,1/16 --sum direct,dual-tree --sum-tol 1e-3,1e-9",
    );
    let fits = list(&result["fits"]);
    assert_eq!(
        fits.iter().map(|fit| number(&fit["sum_tolerance"])).collect::<Vec<_>>(),
        [1e-3, 1e-9, 1e-3, 1e-9]
    );
    assert_near(&fits[1]["memory"]["exponent"], 1.0, 0.05);
    assert!(fits.iter().all(|fit| number(&fit["memory"]["standard_error"]) < 0.2));
    for plot in ["scaling.svg", "scaling-memory.svg"] {
        assert_shows(
            &read(&folder, plot),
            &["dual-tree, 1e-3: slope", "direct, 1e-9: slope", " ± ", "slope 1"],
        );
    }

    // The times vary, but each comparison must follow from those that its rows report.
    let comparisons = list(&result["comparisons"]);
    assert_eq!(comparisons.len(), 2);
    for (pair, tolerance) in comparisons.iter().zip([1e-3, 1e-9]) {
        assert!(pair["sum"] == "dual-tree" && pair["against"] == "direct", "{pair}");
        assert_eq!(pair["sum_tolerance"], tolerance);
        let [tree, direct] = ["dual-tree", "direct"].map(|sum| {
            let is_own = |row: &&Value| row["sum"] == sum && row["sum_tolerance"] == tolerance;
            list(&result["rows"]).iter().filter(is_own).collect::<Vec<_>>()
        });
        let seconds = |row: &Value| number(&row["seconds"]["product"]);
        let points = |grid: usize| number(&tree[grid]["points"]);
        let last_lost = (0..3).rfind(|&grid| seconds(tree[grid]) >= seconds(direct[grid]));
        assert_eq!(pair["on_every_grid"], last_lost.is_none(), "{result}");
        let from = &pair["faster_from"];
        match last_lost {
            None => assert_eq!(number(from), points(0), "{result}"),
            Some(2) => assert!(from.is_null(), "{result}"),
            Some(k) => assert!((points(k)..=points(k + 1)).contains(&number(from)), "{result}"),
        }
    }
}

#[test]
fn sums_are_plotted_on_the_finest_grid_that_all_of_them_ran() {
    // The finer grid takes 20,000 times as long by the direct sum, and 144 times by the tree.
    let line = "scaling --case sphere --h 1/8,1/96 --sum direct,dual-tree --sum-tol 1e-2,1e-3";
    let (result, folder) = study(&format!("{line} --longest-product 2 --threads 1"));
    let grids = |sum: &str| {
        let rows = list(&result["rows"]).iter().filter(|row| row["sum"] == sum);
        rows.map(|row| number(&row["h"]).recip().round()).collect::<Vec<_>>()
    };
    assert_eq!(grids("direct"), [8.0, 8.0]);
    assert_eq!(grids("dual-tree"), [8.0, 96.0, 8.0, 96.0]);
    assert_shows(&read(&folder, "scaling-tolerance.svg"), &["every sum on 1158 points"]);
    assert_eq!(result["warnings"].to_string().matches("the direct sum is left out").count(), 1);
}

#[test]
fn schemes_share_a_plot_and_the_made_up_solution_is_named() {
    let surface = "--surface '(x - 3)^2 + y^2 + z^2 < 1' --h 1/12,1/24";
    let (result, folder) = study(&format!("convergence {surface} --order 3,5 --delta 2h,3h"));
    let rows = list(&result["rows"]);
    assert_eq!(
        rows.iter().map(|row| number(&row["order"])).collect::<Vec<_>>(),
        [3., 3., 3., 3., 5., 5., 5., 5.]
    );
    for row in [&rows[3], &rows[7]] {
        assert_near(&row["observed_order"]["rms"], number(&row["order"]), 0.1);
    }
    assert_eq!(rows[1]["ran"], "defect-correction");
    assert_shows(
        &read(&folder, "convergence.svg"),
        &["order 3, δ = 2h", "order 5, δ = 3h", "slope 5", "1/24", "z^2 &lt; 1"],
    );

    let exact = result["exact"].as_str().unwrap();
    let again =
        json(&format!("study convergence {surface} --order 5 --delta 3h --exact '{exact}'"));
    assert_eq!(number(&again["rows"][1]["error"]["rms"]), number(&rows[7]["error"]["rms"]));
    assert_eq!(run("solve --case sphere --h 0.2 --order 3,5").0, Some(2));
}

#[test]
fn a_grid_that_cannot_be_solved_is_refused_before_any_is() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["convergence", "solvers"] {
        let line = format!("study {name} --case sphere --h 1/8,1/4096 --memory 1G --out .");
        let (status, stdout, stderr) = outcome(command(&line).current_dir(&folder));
        assert!(
            status == Some(2) && stdout.is_empty() && stderr.contains("h = 1/4096"),
            "{stderr}"
        );
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn a_study_that_fails_late_keeps_its_rows() {
    // Only the finer grid has a point on the plane where the flux is infinite.
    let line = "study convergence --case sphere --side exterior --flux '1/(x - 0.125)' --h 1/4,1/8";
    let (status, stdout, stderr) = run(&format!("{line} --json"));
    assert!(status == Some(2) && stderr.contains("must be finite"), "{stderr}");
    let result: Value = serde_json::from_str(&stdout).unwrap();
    assert!(list(&result["rows"]).len() == 1 && result["complete"] == false);
}

#[cfg(unix)]
#[test]
fn an_interrupted_study_keeps_its_rows() {
    use std::process::{Command, Stdio};
    let folder = tempfile::tempdir().unwrap();
    let mut study =
        command("study convergence --case sphere --h 1/8,1/10,1/256 --threads 1 --json --out .");
    let mut child = study.current_dir(&folder).stdout(Stdio::piped()).spawn().unwrap();
    let rows = || {
        fs::read_to_string(folder.path().join("convergence.csv"))
            .map_or(0, |t| t.lines().count() - 1)
    };
    while rows() < 2 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).status().unwrap();
    let printed: Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    let written: Value = serde_json::from_str(&read(&folder, "study.json")).unwrap();
    assert!(rows() == 2 && list(&written["rows"]).len() == 2 && written["complete"] == false);
    assert!(printed["rows"][0] == written["rows"][0] && printed["complete"] == false);
}

#[test]
fn a_warning_that_holds_on_every_grid_is_given_once() {
    for name in ["convergence", "solvers --solver gmres"] {
        let needle = "--surface 'x^2 + 16*y^2 + 16*z^2 - 1' --h 1/10,1/12,1/14 --degree 9";
        let stderr = run(&format!("study {name} {needle}")).2;
        assert_eq!(
            ["does not resolve", "expert"].map(|words| stderr.matches(words).count()),
            [1, 1],
            "{stderr}"
        );
    }
}

#[test]
fn an_exponent_from_poor_grids_says_so_and_the_record_names_the_processor() {
    let cases = [
        ("1/32,1/64", "are too few:"),
        ("1/6,1/8,1/12", "are too small:"),
        ("1/24,1/26,1/28", "are too close in size:"),
        ("1/8,1/24,1/32,1/44", ""),
    ];
    for (grids, cause) in cases {
        let line = format!("scaling --case sphere --sum dual-tree --sum-tol 1e-2 --h {grids}");
        let ((result, folder), is_rough) = (study(&line), !cause.is_empty());
        let warnings = list(&result["warnings"]);
        assert_eq!(warnings.len(), usize::from(is_rough), "{warnings:?}");
        assert!(warnings.iter().all(|text| text.to_string().contains(cause)), "{warnings:?}");
        assert_eq!(result["fits"][0]["rough"], is_rough);
        assert_eq!(read(&folder, "scaling.svg").contains("(rough)"), is_rough);

        let processor = result["processor"].as_str().unwrap();
        let known = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model = known.lines().find(|line| line.starts_with("model name"));
        assert!(!processor.is_empty() && model.is_none_or(|model| model.contains(processor)));
    }
}
