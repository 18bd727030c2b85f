//! Running the command from a test, and checking its numbers.

#![allow(dead_code, reason = "each test file uses its own share of these")]

pub mod study;

use std::path::Path;
use std::process::{Command, Output};

use layerpot::{Surface, Vec3};
use serde_json::Value;

pub fn command(line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_layerpot-tests"));
    // Single quotes hold a word together, as in a shell.
    for (index, part) in line.split('\'').enumerate() {
        if index % 2 == 1 {
            command.arg(part)
        } else {
            command.args(part.split_whitespace())
        };
    }
    command
}

pub fn run(line: &str) -> (Option<i32>, String, String) {
    outcome(&mut command(line))
}

pub fn outcome(command: &mut Command) -> (Option<i32>, String, String) {
    let Output { status, stdout, stderr } = command.output().unwrap();
    (status.code(), String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap())
}

/// Runs the command under the limits that these arguments of `ulimit` set.
pub fn limited(limits: &str, line: &str, folder: &Path) -> (Option<i32>, String, String) {
    let script = format!("ulimit {limits}; exec \"$0\" {line}");
    let program = command("").get_program().to_owned();
    outcome(Command::new("sh").args(["-c", &script]).arg(program).current_dir(folder))
}

pub fn json(line: &str) -> Value {
    let (status, stdout, stderr) = run(&format!("{line} --json"));
    assert_eq!((status, stderr.as_str()), (Some(0), ""), "{line}");
    serde_json::from_str(&stdout).unwrap()
}

/// Fails if the value is missing, where a comparison of options would pass.
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

pub fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    assert_within(number(value), expected, tolerance);
}

pub fn assert_within(found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() < tolerance, "{found} ≠ {expected}");
}

pub fn formula(text: &str) -> Surface {
    Surface::from_formula(text, None).unwrap()
}

/// The points that a message names.
pub fn places(message: &str) -> Vec<Vec3> {
    let point = |text: &str| {
        let numbers = text.split_once(')')?.0.split(", ").map(|word| word.parse().ok());
        Some(Vec3::from_vec(numbers.collect::<Option<_>>()?))
    };
    message.split("at (").skip(1).filter_map(point).collect()
}
