//! The commands that read a saved solution: `evaluate`, and any with `--start`.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::helpers::*;

#[test]
fn evaluate_writes_the_files_of_the_run_when_its_surface_is_gone() {
    let (folder, data) =
        (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")).join("../data"));
    let inside = |name: &str| folder.path().join(name);
    for name in ["water.pqr", "probes.csv"] {
        fs::copy(data.join(name), inside(name)).unwrap();
    }
    let names = ["v.csv", "s.png", "s.vti", "b.vti", "u.png", "u.vtu", "u.npz"];
    let run = |line: &str, prefix: &str| {
        let flags = ["--values", "--slice", "--slice", "--volume", "--out", "--out", "--out"];
        let outputs: String =
            flags.iter().zip(names).map(|(flag, name)| format!(" {flag} {prefix}{name}")).collect();
        let line = format!("{line} --targets probes.csv --samples 12 --json{outputs}");
        let (status, stdout, stderr) = outcome(command(&line).current_dir(&folder));
        assert_eq!(status, Some(0), "{stderr}");
        serde_json::from_str::<Value>(&stdout).unwrap()
    };
    let solved = run("solvation water.pqr --tol 1e-2", "1");
    fs::remove_file(inside("water.pqr")).unwrap();
    let evaluated = run("evaluate 1u.npz", "2");
    for name in names {
        let [first, second] =
            ["1", "2"].map(|prefix| fs::read(inside(&format!("{prefix}{name}"))).unwrap());
        assert!(first == second, "{name}");
    }
    for key in ["points", "h", "area", "residual"] {
        assert_eq!(number(&solved[key]), number(&evaluated[key]), "{key}");
    }
    for line in [
        "evaluate 1u.npz --out 1u.npz",
        "solve --case sphere --h 0.2 --start 1u.npz --out ./1u.npz",
    ] {
        let (status, _, stderr) = outcome(command(line).current_dir(&folder));
        assert!(status == Some(2) && stderr.contains("would replace the input"), "{stderr}");
    }
}

#[test]
fn a_solution_that_did_not_converge_still_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| outcome(command(line).current_dir(&folder));
    let failures = [
        ("solve --case ellipsoid --h 0.1 --max-iterations 2", "did not converge"),
        ("capacitance --case ellipsoid --tol 1e-9 --max-points 1000", "was not reached"),
    ];
    for (index, (line, words)) in failures.into_iter().enumerate() {
        assert_eq!(run(&format!("{line} --out {index}.npz")).0, Some(3));
        let (status, _, stderr) = run(&format!("evaluate {index}.npz"));
        assert!(status == Some(3) && stderr.contains(words), "{stderr}");
    }
}

#[test]
fn a_cut_foreign_older_or_newer_file_gets_its_own_message() {
    let (folder, kept) = (tempfile::tempdir().unwrap(), &kept_files().into_iter().min().unwrap());
    let (whole, all) = (fs::read(kept).unwrap(), members(kept));
    let only = |names: &[&str]| {
        let is_named = |(name, _): &&(String, _)| names.contains(&name.trim_end_matches(".npy"));
        archive(&all.iter().filter(is_named).cloned().collect::<Vec<_>>())
    };
    let mut newer = all.clone();
    let version = &mut newer.iter_mut().find(|(name, _)| name == "format_version.npy").unwrap().1;
    *version.iter_mut().nth_back(3).unwrap() = 99;
    let mut flipped = whole.clone();
    flipped[300] ^= 1;
    let files = [
        (whole[..whole.len() / 2].to_vec(), "cut short"),
        (flipped, "damaged"),
        (Vec::new(), "not a .npz file"),
        (b"x,y,z\n1,2,3\n".to_vec(), "not a .npz file"),
        (only(&["u"]), "not a saved solution"),
        (only(&["points", "normals", "weights", "density", "u", "gradient"]), "older layerpot"),
        (only(&["format_version", "record", "points"]), "normals is missing"),
        (archive(&newer), "format version is 99"),
    ];
    for (bytes, words) in files {
        fs::write(folder.path().join("bad.npz"), bytes).unwrap();
        for line in ["evaluate bad.npz", "solve --case sphere --h 0.2 --start bad.npz"] {
            let (status, _, stderr) = outcome(command(line).current_dir(&folder));
            assert!(
                status == Some(2) && stderr.contains("bad.npz: ") && stderr.contains(words),
                "{words}: {stderr}"
            );
        }
    }
}

#[test]
fn a_start_saves_products_on_any_grid_and_never_changes_the_answer() {
    let folder = tempfile::tempdir().unwrap();
    let saved = |name: &str| folder.path().join(name).display().to_string();
    let solve = |flags: &str| {
        json(&format!("solve --case ellipsoid --solver gmres --solver-tol 1e-8 {flags}"))
    };
    solve(&format!("--h 1/32 --out '{}'", saved("near.npz")));
    json(&format!(
        "solve --surface 'x^2 + y^2 + z^2 - 1' --flux 1e30*nx --h 0.2 --out '{}'",
        saved("wild.npz")
    ));
    for h in ["1/24", "1/32", "1/40"] {
        let [near, wild] = ["near.npz", "wild.npz"]
            .map(|name| solve(&format!("--h {h} --start '{}'", saved(name))));
        let cold = solve(&format!("--h {h}"));
        assert!(number(&near["products"]) < number(&cold["products"]), "{near} {cold}");
        assert_eq!(number(&wild["iterations"]), number(&cold["iterations"]));
        for warm in [near, wild] {
            assert_near(&warm["error"]["rms"], number(&cold["error"]["rms"]), 1e-2);
        }
    }
}
