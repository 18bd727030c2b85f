//! What was released keeps working: the command's flags and keys, and the library's API.

mod api;
#[path = "../common/mod.rs"]
mod common;

use std::fs;
use std::path::Path;

use common::*;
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

#[test]
fn released_commands_keep_their_flags_keys_and_files() {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("../data");
    let text = include_str!("commands.txt").replace('\r', "");
    for case in text.split("\n\n").skip(1) {
        let folder = tempfile::tempdir().unwrap();
        for name in ["water.pqr", "probes.csv"] {
            fs::copy(data.join(name), folder.path().join(name)).unwrap();
        }
        let (line, expected) = case.split_once('\n').unwrap();
        let (status, stdout, stderr) =
            outcome(command(&format!("{line} --json")).current_dir(&folder));
        let result: Value =
            serde_json::from_str(&stdout).unwrap_or_else(|_| panic!("{line}: {stderr}"));
        for words in expected.lines().map(|line| line.split(' ').collect::<Vec<_>>()) {
            match words[..] {
                ["status", code] => assert_eq!(status, code.parse().ok(), "{line}: {stderr}"),
                ["keys", ref keys @ ..] => {
                    for (key, wanted) in keys.iter().map(|key| key.split_once(':').unwrap()) {
                        let found = result.pointer(&format!("/{key}")).map(kind);
                        assert_eq!(found, Some(wanted), "{line}: {key}");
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
}
