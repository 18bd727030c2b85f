//! What was released keeps working: the command's flags and keys, and the library's API.

mod api;
#[path = "../common/program.rs"]
mod program;

use std::fs;
use std::path::Path;

use program::*;
use serde_json::Value;

fn kind(value: &Value) -> &'static str {
    match value {
        Value::Bool(_) => "bool",
        Value::Number(_) => "number",
        Value::String(_) => "text",
        Value::Array(_) => "list",
        Value::Null | Value::Object(_) => "other",
    }
}

/// A folder with the files that the commands read.
fn inputs() -> tempfile::TempDir {
    let (tests, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir().unwrap());
    let inside = |name: &str| folder.path().join(name);
    for name in ["water.pqr", "probes.csv", "gear.obj"] {
        fs::copy(tests.join("../data").join(name), inside(name)).unwrap();
    }
    fs::copy(tests.join("saved/version-3.npz"), inside("saved.npz")).unwrap();
    fs::write(inside("ion.pqr"), "ATOM 1 NA ION 1 0.0 0.0 0.0 1.0 1.0\n").unwrap();
    folder
}

fn check_case(case: &str) {
    let (folder, (line, expected)) = (inputs(), case.split_once('\n').unwrap());
    let run = |line: &str| outcome(command(&format!("{line} --json")).current_dir(&folder));
    let (status, stdout, stderr) = line.split(" && ").map(run).collect::<Vec<_>>().pop().unwrap();
    let result: Value =
        serde_json::from_str(&stdout).unwrap_or_else(|_| panic!("{line}: {stderr}"));
    for words in expected.lines().map(|line| line.split(' ').collect::<Vec<_>>()) {
        match words[..] {
            ["status", code] => assert_eq!(status, code.parse().ok(), "{line}: {stderr}"),
            ["keys", ref keys @ ..] => {
                for (key, wanted) in keys.iter().map(|key| key.split_once(':').unwrap()) {
                    let found = result.pointer(&format!("/{key}"));
                    if !(wanted.ends_with('?') && found == Some(&Value::Null)) {
                        assert_eq!(
                            found.map(kind),
                            Some(wanted.trim_end_matches('?')),
                            "{line}: {key}"
                        );
                    }
                }
            }
            ["table", name, columns] => {
                let table = fs::read_to_string(folder.path().join(name)).unwrap();
                assert!(table.starts_with(columns), "{line}: {name}");
            }
            ["files", ref names @ ..] => {
                assert!(names.iter().all(|name| folder.path().join(name).exists()), "{line}");
            }
            _ => panic!("{words:?} is no known line"),
        }
    }
}

/// Checks the flags, keys and files of the cases that are chosen.
fn check(is_chosen: fn(&str) -> bool) {
    let text = include_str!("commands.txt").replace('\r', "");
    let cases: Vec<&str> =
        text.split("\n\n").filter(|case| !case.starts_with('#') && is_chosen(case)).collect();
    assert!(!cases.is_empty());
    cases.into_iter().for_each(check_case);
}

#[test]
fn the_paper_keeps_its_flags_and_keys() {
    check(|case| case.starts_with("paper"));
}

#[test]
fn the_studies_keep_their_flags_keys_and_files() {
    check(|case| case.starts_with("study"));
}

#[test]
fn all_other_commands_keep_their_flags_keys_and_files() {
    check(|case| !case.starts_with("paper") && !case.starts_with("study"));
}

#[test]
fn the_help_and_the_version_keep_their_spellings() {
    let (usage, version) = ("Usage: layerpot", "layerpot 0.");
    let helps = ["-h", "--help", "help", "help solve", "solve -h", "study help scaling"];
    let cases = helps.map(|line| (line, usage)).into_iter();
    for (line, words) in cases.chain([("-V", version), ("--version", version)]) {
        let (status, stdout, _) = outcome(&mut command(line));
        assert!(status == Some(0) && stdout.contains(words), "{line}: {stdout}");
    }
}
