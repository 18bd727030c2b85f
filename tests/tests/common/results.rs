//! The JSON that the command prints.

use serde_json::Value;

use super::compare::assert_within;
use super::program::{command, outcome};

pub fn run(line: &str) -> (Option<i32>, String, String) {
    outcome(&mut command(line))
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
