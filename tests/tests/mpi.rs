//! The command under `mpirun`, on one machine. It needs the feature `mpi`, and Open MPI.

mod common;

use std::fs;
use std::process::Command;

use common::*;
use serde_json::Value;

fn mpirun(ranks: usize, line: &str) -> (Option<i32>, String, String) {
    let own = command(line);
    let flags = format!(
        "-n {ranks} --oversubscribe --timeout 120 --mca btl self,vader --mca oob_tcp_if_include lo"
    );
    let mut launcher = Command::new("mpirun");
    launcher.args(flags.split(' ')).arg(own.get_program()).args(own.get_args());
    outcome(
        launcher.envs([("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")]),
    )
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
            let (status, stdout, stderr) = mpirun(ranks, &format!("{line} --json"));
            assert_eq!(status, Some(0), "{stderr}");
            let shared: Value = serde_json::from_str(&stdout).unwrap();
            assert_eq!(shared["points"], alone["points"]);
            for norm in ["max", "rms"] {
                assert_near(&shared["error"][norm], alone["error"][norm].as_f64().unwrap(), 1e-6);
            }
        }
    }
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
        ("solve --case ellipsoid --tol 1e-6", "cannot run distributed"),
        ("solve --case ellipsoid --h 1/16 --out u.png", "cannot run distributed"),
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
