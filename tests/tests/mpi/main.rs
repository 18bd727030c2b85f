//! The command under `mpirun`, on one machine. It needs the feature `mpi`, and Open MPI.

#[path = "../common/compare.rs"]
mod compare;
#[path = "../common/program.rs"]
mod program;
#[path = "../common/results.rs"]
mod results;

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use program::*;
use results::*;
use serde_json::Value;

fn launcher(ranks: usize, line: &str) -> Command {
    let own = command(line);
    let flags = format!(
        "-n {ranks} --oversubscribe --timeout 120 --mca btl self,vader --mca oob_tcp_if_include lo"
    );
    let mut launcher = Command::new("mpirun");
    launcher.args(flags.split(' ')).arg(own.get_program()).args(own.get_args());
    launcher.envs([("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")]);
    launcher
}

fn mpirun(ranks: usize, line: &str) -> (Option<i32>, String, String) {
    outcome(&mut launcher(ranks, line))
}

fn shared_json(ranks: usize, line: &str) -> Value {
    let (status, stdout, stderr) = mpirun(ranks, &format!("{line} --json"));
    assert_eq!(status, Some(0), "{line}: {stderr}");
    serde_json::from_str(&stdout).unwrap()
}

fn data(name: &str) -> String {
    format!("'{}'", Path::new(env!("CARGO_MANIFEST_DIR")).join("../data").join(name).display())
}

#[test]
fn one_to_four_ranks_give_the_result_of_one_process() {
    // The second has fewer than 1,000 points, and leaves all ranks but one with none.
    for line in [
        "solve --case ellipsoid --h 1/40 --paper --solver-tol 1e-11 --quiet",
        "solve --case sphere --h 1/7 --solver-tol 1e-11 --quiet",
    ] {
        let alone = json(line);
        for ranks in 1..=4 {
            let shared = shared_json(ranks, line);
            assert_eq!(shared["points"], alone["points"]);
            assert!(ranks == 1 || (shared["ranks"] == ranks && number(&shared["threads"]) >= 1.0));
            for norm in ["max", "rms"] {
                assert_near(&shared["error"][norm], alone["error"][norm].as_f64().unwrap(), 1e-6);
            }
        }
    }
}

#[test]
fn every_problem_meets_its_tolerance_on_any_number_of_ranks() {
    let pair = "--surface 'x^2 + y^2 + z^2 - 1' --surface '(x - 3)^2 + y^2 + z^2 - 1'";
    let cases = [
        ("added-mass --case ellipsoid".into(), 1e-4, "/added_mass/1/1"),
        (format!("capacitance --surface {}", data("gear.obj")), 1e-2, "/capacitance/0/0"),
        (format!("solvation {} --molecular-surface excluded", data("water.pqr")), 1e-3, "/energy"),
        (
            format!(
                "solve {pair} --side exterior --ambient z --condition dirichlet=1 --condition charge=2"
            ),
            1e-6,
            "/bodies/1/mean",
        ),
    ];
    for (line, tolerance, key) in cases {
        let line = format!("{line} --tol {tolerance} --quiet");
        let alone = number(json(&line).pointer(key).unwrap());
        for ranks in 2..=4 {
            assert_near(shared_json(ranks, &line).pointer(key).unwrap(), alone, tolerance);
        }
    }
}

#[test]
fn values_files_and_studies_are_those_of_one_process() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str| format!("'{}'", folder.path().join(name).display());
    let numbers = |name: &str| -> Vec<f64> {
        let text = fs::read_to_string(folder.path().join(name)).unwrap();
        text.split([',', '\n']).filter_map(|cell| cell.parse().ok()).collect()
    };
    let (solve, targets) = (
        format!("solve --surface {} --side exterior --flux nx --h 0.04 --quiet", data("gear.obj")),
        format!("--targets {} --values", data("probes.csv")),
    );
    json(&format!("{solve} {targets} {}", file("alone.csv")));
    let outputs = ["u.npz", "u.vtp", "u.png"].map(|name| format!("--out {}", file(name))).join(" ");
    shared_json(
        3,
        &format!(
            "{solve} {targets} {} {outputs} --volume {} --samples 12",
            file("3.csv"),
            file("u.vti")
        ),
    );
    shared_json(2, &format!("evaluate {} {targets} {}", file("u.npz"), file("2.csv")));
    json(&format!("evaluate {} {targets} {} --quiet", file("u.npz"), file("1.csv")));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 8);
    for name in ["1.csv", "2.csv", "3.csv"] {
        assert!(
            layerpot::Norms::of_difference(&numbers(name), numbers("alone.csv")).max < 1e-4,
            "{name}"
        );
    }

    for study in ["convergence --h 1/16,1/24", "solvers --h 1/24 --solver gmres,idrs"] {
        let line = format!("study {study} --case ellipsoid --quiet --out {}", file("study"));
        let error = |result: Value| result["rows"][1]["error"]["rms"].clone();
        assert_near(&error(shared_json(3, &line)), number(&error(json(&line))), 1e-3);
    }
}

#[test]
fn a_rank_that_is_killed_ends_the_job_and_leaves_old_files_whole() {
    let folder = tempfile::tempdir().unwrap();
    let old = folder.path().join("u.csv");
    fs::write(&old, "old").unwrap();
    let line = format!("solve --case sphere --h 1/100 --solver-tol 1e-3 --out '{}'", old.display());
    let mut job = launcher(2, &line).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let is_writing = || {
        let sizes = fs::read_dir(folder.path()).unwrap().flatten().flat_map(|file| file.metadata());
        sizes.into_iter().any(|file| file.len() > 1000)
    };
    while !is_writing() {
        assert!(job.try_wait().unwrap().is_none(), "the job ended before it wrote");
        sleep(Duration::from_millis(2));
    }
    let children = fs::read_to_string(format!("/proc/{0}/task/{0}/children", job.id())).unwrap();
    let last = children.split_whitespace().last().unwrap();
    assert!(
        Command::new("sh").args(["-c", &format!("kill -9 {last}")]).status().unwrap().success()
    );
    assert!(!job.wait().unwrap().success());
    assert_eq!(fs::read_to_string(old).unwrap(), "old");
}

#[test]
fn a_product_keeps_its_tolerance_and_output_is_in_pieces() {
    let (_, stdout, stderr) = mpirun(3, "apply --case molecule --h 1/64 --sum-tol 1e-9 --json");
    let result: Value = serde_json::from_str(&stdout).expect(&stderr);
    assert!(
        result["sum_error"].as_f64().unwrap() < 1e-9
            && result["exchanged_bytes"].as_u64() > Some(0)
    );

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a&b.pvtu");
    assert_eq!(
        mpirun(3, &format!("solve --case sphere --h 1/12 --out '{}'", path.display())).0,
        Some(0)
    );
    assert_eq!(fs::read_to_string(path).unwrap().matches(r#"<Piece Source="a&amp;b_"#).count(), 3);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 4);
}

#[test]
fn an_error_on_any_rank_ends_all_with_one_message() {
    let cases = [
        // Only the last rank has points where this flux is undefined.
        (
            "solve --case ellipsoid --h 1/32 --side exterior --flux 'sqrt(0.9 - x)'",
            "must be finite",
        ),
        ("solve --case ellipsoid --h 1e-6", "GB of memory"),
        ("solve --case ellipsoid --h 1/8 --solver lu", "cannot run distributed"),
        ("solve --case ellipsoid --targets absent.csv --values v.csv", "absent.csv"),
        ("solve --case sphere --condition robin=-1", "the problem is singular"),
        ("study scaling --case sphere", "cannot run distributed"),
        ("solve --no-such-flag", "unexpected argument"),
    ];
    for (line, cause) in cases {
        let (status, stdout, stderr) = mpirun(3, line);
        assert_eq!(
            (status, stdout.as_str(), stderr.matches(cause).count()),
            (Some(2), "", 1),
            "{stderr}"
        );
    }
}
