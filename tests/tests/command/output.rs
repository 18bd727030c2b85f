//! The command as a script uses it: output, messages and exit status.

use std::f64::consts::PI;

use serde_json::Value;

use crate::helpers::*;

#[test]
fn solve_reports_the_published_errors() {
    let result = json("solve --case sphere --h 1/16 --paper --delta 3h");
    assert_eq!((&result["points"], &result["order"]), (&4302.into(), &5.into()));
    assert_eq!((&result["h"], &result["delta"]), (&0.0625.into(), &0.1875.into()));
    assert_near(&result["area"], 4.0 * PI, 1e-4);
    assert_near(&result["volume"], 4.0 * PI / 3.0, 1e-4);
    assert_near(&result["error"]["max"], 9.51e-4, 0.02);
    assert_near(&result["density_error"]["rms"], 9.57e-4, 0.02);
    assert_eq!(result["converged"], true);
    assert!(result["residual"].as_f64().unwrap() <= 1e-8);
    assert!(result["products"].as_u64().unwrap() > result["iterations"].as_u64().unwrap());
    assert!(result["seconds"]["total"].is_f64() && result["peak_memory_bytes"].is_u64());
    assert_eq!(result["warnings"], Value::Array(vec![]));
}

#[test]
fn apply_reports_the_published_errors() {
    let result = json("apply --case sphere --h 0.0625 --paper --order 0 --sum-tol 1e-6 --repeat 2");
    assert_near(&result["error"]["rms"], 5.47e-4, 0.02);
    assert!(result["sum_error"].as_f64().unwrap() <= 1e-6);
    assert!(result["seconds"]["setup"].is_f64() && result["seconds"]["product"].is_f64());
}

#[test]
fn paper_prints_the_same_rows_as_text_and_as_json() {
    let (result, (_, text, _)) = (json("paper --finest 1/16"), run("paper --finest 1/16"));
    let rows = result["rows"].as_array().unwrap();
    assert_eq!(rows.len(), 10);
    for (row, line) in rows.iter().zip(text.lines().skip(1)) {
        assert!(line.contains(&format!("{:.2e}", row["error"]["rms"].as_f64().unwrap())), "{line}");
    }
}

#[test]
fn bad_input_is_named_and_gives_status_2() {
    let cases = [
        ("--h 0", "positive"),
        ("--h -1/16", "positive"),
        ("--h nan", "positive"),
        ("--h 1/0", "finite"),
        ("--h fine", "such as 0.004"),
        ("--h 10", "too coarse"),
        ("--h 1.5", "too coarse"),
        ("--h 1e-6", "GB of memory"),
        ("--h 1e-300", "larger h"),
        ("--h 1/16 --angle 54", "54.74"),
        ("--h 1/16 --angle 90", "54.74"),
        ("--h 1/16 --bump -1", "bump"),
        ("--h 1/16 --delta 0", "out of range"),
        ("--h 1/16 --delta -3h", "out of range"),
        ("--h 1/16 --delta nan", "out of range"),
        ("--h 1/16 --delta 100", "out of range"),
        ("--h 1/16 --delta 3x", "such as 3h"),
        ("--h 1/16 --order 4", "0, 3, 5, 7 or 9"),
        ("--h 1/16 --order 0", "order 0"),
        ("--h 1/16 --sum-tol 0", "tolerance"),
        ("--h 1/16 --sum-tol nan", "tolerance"),
        ("--h 1/16 --solver-tol -1e-3", "tolerance"),
        ("--h 1/16 --sum fast", "barnes-hut"),
        ("--h 1/16 --opening-angle 2", "opening angle"),
        ("--h 1/16 --restart 0", "--restart"),
        ("--h 1/16 --beta 0", "0.01 to 2"),
        ("--h 1/16 --beta 0.5 --solver gmres", "only to --solver successive"),
        ("--h 1/256 --solver lu", "GB of memory"),
        ("--h 1/16 --threads 0", "--threads"),
    ];
    let solves = cases.map(|(flags, cause)| (format!("solve --case sphere {flags}"), cause));
    for (line, cause) in solves.into_iter().chain([("paper --finest 1/8".into(), "1/16")]) {
        let (status, stdout, stderr) = run(&line);
        assert_eq!((status, stdout.as_str()), (Some(2), ""), "{line}: {stderr}");
        assert!(stderr.contains(cause), "{line}: {stderr}");
    }
}

#[test]
fn a_solve_that_does_not_converge_says_so_and_gives_status_3() {
    for flags in ["--max-iterations 2", "--solver-tol 1e-30"] {
        let line = format!("solve --case ellipsoid --h 1/12 --json --quiet {flags}");
        let (status, stdout, stderr) = run(&line);
        assert_eq!(status, Some(3));
        assert!(stderr.contains("did not converge"), "{stderr}");
        assert_eq!(serde_json::from_str::<Value>(&stdout).unwrap()["converged"], false);
    }
}

#[test]
fn an_expert_setting_brings_a_warning_unless_quiet() {
    let line = "apply --case molecule --h 1/16 --degree 4";
    assert!(run(line).2.contains("not guaranteed"));
    assert_eq!(json(&format!("{line} --quiet"))["warnings"].as_array().unwrap().len(), 1);
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = command("apply --case sphere --h 1/8").stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn a_result_records_its_version_its_command_and_its_grids() {
    let result = json("capacitance --case sphere --tol 1e-4");
    assert_eq!(
        result["command"],
        serde_json::json!(["capacitance", "--case", "sphere", "--tol", "1e-4", "--json"])
    );
    assert_eq!(
        run("--version").1.trim(),
        format!("layerpot {}", result["version"].as_str().unwrap())
    );
    let grids = result["grids"].as_array().unwrap();
    let (last, spent) =
        (&grids[grids.len() - 1], grids.iter().map(|grid| number(&grid["seconds"])));
    assert!(grids.len() >= 3 && grids[0]["change"].is_null() && number(&last["change"]) < 1e-3);
    assert!(last["h"] == result["h"] && last["points"] == result["points"]);
    assert!(spent.sum::<f64>() <= number(&result["seconds"]["total"]));
    assert!(json("solve --case sphere --h 1/8").get("grids").is_none());
}

#[test]
fn the_summary_is_written_for_people() {
    let text = run("capacitance --case sphere --h 1/12").1;
    assert!(text.contains(" 12.566") && !text.contains("e1") && text.contains(" 1/12\n"), "{text}");
    let text = run("apply --case sphere --h 1/4").1;
    assert!(text.contains("one product") && !text.contains("0.000"), "{text}");
}

#[cfg(not(feature = "mpi"))]
#[test]
fn a_build_without_mpi_warns_under_any_launcher() {
    let alone = [("PMIX_RANK", "0"), ("OMPI_COMM_WORLD_SIZE", "1")];
    for (variables, warns) in [(&alone[..1], true), (&[("PMI_SIZE", "4")], true), (&alone, false)] {
        let (status, _, stderr) =
            outcome(command("apply --case sphere --h 0.2").envs(variables.to_vec()));
        assert_eq!((status, stderr.contains("lacks the feature mpi")), (Some(0), warns));
    }
}
