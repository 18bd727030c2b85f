//! Running a study, and reading its files.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::helpers::json;

/// Runs a study with a folder, whose study.json must be the object that it prints.
pub fn study(line: &str) -> (Value, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let result = json(&format!("study {line} --quiet --out '{}'", folder.path().display()));
    assert_eq!(serde_json::from_str::<Value>(&read(&folder, "study.json")).unwrap(), result);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), list(&result["files"]).len());
    (result, folder)
}

pub fn read(folder: impl AsRef<Path>, name: &str) -> String {
    fs::read_to_string(folder.as_ref().join(name)).unwrap()
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

pub fn column(table: &str, name: &str) -> Vec<String> {
    let mut lines = table.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let at = lines.next().unwrap().iter().position(|key| *key == name).unwrap();
    lines.map(|cells| cells[at].into()).collect()
}

/// Checks that a plot has each of these pieces of text.
pub fn assert_shows(svg: &str, pieces: &[&str]) {
    let text: Vec<&str> = svg.lines().filter(|line| !line.starts_with('<')).collect();
    pieces.iter().for_each(|piece| assert!(text.join(" ").contains(piece), "{piece}: {text:?}"));
}
