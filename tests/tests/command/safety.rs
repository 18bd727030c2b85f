//! No run damages a user's file, or dies for want of memory.

#![cfg(unix)]

use std::fs;
use std::os::unix::fs::symlink;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use layerpot::*;

use crate::helpers::*;

const BALL: &str = "--surface x^2+y^2+z^2-1 --exact x";

fn listing(folder: &Path) -> Vec<String> {
    let name =
        |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().into_string().unwrap();
    let mut names: Vec<String> = fs::read_dir(folder).unwrap().map(name).collect();
    names.sort();
    names
}

#[test]
fn no_output_replaces_an_input_by_any_path_or_link() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    let (atom, points) = ("ATOM 1 C ION 1 0.0 0.0 0.0 1.0 2.0\n", "0,0,0.5\n");
    fs::write(at("m.pqr"), atom).unwrap();
    fs::write(at("t.csv"), points).unwrap();
    fs::create_dir(at("sub")).unwrap();
    fs::hard_link(at("m.pqr"), at("hard.csv")).unwrap();
    for name in ["soft.csv", "pieces_0.vtu", "sub/convergence.csv"] {
        symlink(at("m.pqr"), at(name)).unwrap();
    }
    let lines = [
        "solvation m.pqr --out hard.csv",
        "solvation m.pqr --surface x^2+y^2+z^2-1 --out soft.csv",
        "capacitance --surface m.pqr --out pieces.pvtu",
        "capacitance --surface m.pqr --out sub/../soft.csv",
        "solve --surface m.pqr --exact x --targets t.csv --values sub/../t.csv",
        "study convergence --surface m.pqr --out sub",
    ];
    for line in lines {
        let (status, _, stderr) = outcome(command(line).current_dir(&folder));
        assert!(
            status == Some(2) && stderr.contains("would replace the input"),
            "{line}: {stderr}"
        );
    }
    let (surface, _) = Surface::from_file(&at("m.pqr"), None, 0.5).unwrap();
    let found = capacitance(&surface, Resolution::spacing(0.5), &Settings::default()).unwrap();
    assert!(found.solutions[0].save(at("hard.csv")).is_err());
    let texts = ["m.pqr", "hard.csv", "t.csv"].map(|name| fs::read_to_string(at(name)).unwrap());
    assert_eq!(texts, [atom, atom, points]);
}

#[test]
fn a_run_that_does_not_converge_leaves_the_piece_of_a_pvtu_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("u_0.vtu"), "old").unwrap();
    let line = "solve --case ellipsoid --h 0.1 --max-iterations 1 --out u.pvtu";
    assert_eq!(outcome(command(line).current_dir(&folder)).0, Some(3));
    assert_eq!(fs::read(folder.path().join("u_0.vtu")).unwrap(), b"old");
}

#[test]
fn a_write_that_fails_leaves_the_old_file_and_still_prints_the_result() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["u.csv", "u.npz"] {
        fs::write(folder.path().join(name), "old").unwrap();
        let line = format!("solve {BALL} --h 0.1 --json --out {name}");
        let (status, stdout, stderr) = limited("-f 8", &line, folder.path());
        assert!(status == Some(2) && stdout.contains("\"converged\": true"), "{stderr}");
        assert!(stderr.lines().count() == 1 && stderr.contains("cannot write"), "{stderr}");
        assert_eq!(fs::read(folder.path().join(name)).unwrap(), b"old");
    }
    assert_eq!(listing(folder.path()), ["u.csv", "u.npz"]);
}

#[test]
fn a_signal_leaves_no_temporary_file() {
    let folder = tempfile::tempdir().unwrap();
    // The first file waits as a draft while the second takes minutes.
    let line =
        format!("solve {BALL} --h 0.1 --out u.csv --volume v.vti --samples 200 --memory inf");
    let mut child = command(&line).current_dir(&folder).stdout(Stdio::null()).spawn().unwrap();
    let has_draft = || {
        let mut entries = fs::read_dir(&folder).unwrap().flatten();
        entries.any(|entry| entry.metadata().is_ok_and(|file| file.len() > 0))
    };
    while !has_draft() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(5));
    }
    Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).status().unwrap();
    assert_eq!((child.wait().unwrap().signal(), listing(folder.path())), (Some(15), vec![]));
}

#[test]
fn the_memory_check_counts_lattices_and_limits_and_can_be_overridden() {
    let folder = tempfile::tempdir().unwrap();
    for flags in
        ["--h 0.01", "--h 0.2 --volume v.vti --samples 100", "--h 0.2 --slice s.png --samples 2000"]
    {
        let line = format!("solve {BALL} {flags} --memory 50M");
        let (status, stdout, stderr) = outcome(command(&line).current_dir(&folder));
        assert!(status == Some(2) && stdout.is_empty() && stderr.contains("0.050 GB"), "{stderr}");
    }
    if cfg!(target_os = "linux") {
        let line = format!("solve {BALL} --h 0.003 --threads 2");
        let (status, _, stderr) = limited("-v 700000", &line, folder.path());
        assert!(status == Some(2) && stderr.contains("GB of memory"), "{stderr}");
    }
    assert_eq!(run(&format!("solve {BALL} --h 0.2 --memory inf")).0, Some(0));
}
