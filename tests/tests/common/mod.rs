//! Running the command from a test.

#![allow(dead_code, reason = "each test file uses its own share of these")]

use std::process::{Command, Output};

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

pub fn json(line: &str) -> Value {
    let (status, stdout, stderr) = run(&format!("{line} --json"));
    assert_eq!((status, stderr.as_str()), (Some(0), ""), "{line}");
    serde_json::from_str(&stdout).unwrap()
}

pub fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    assert!((value.as_f64().unwrap() / expected - 1.0).abs() < tolerance, "{value} ≠ {expected}");
}
