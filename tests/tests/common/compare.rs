//! Comparing numbers.

pub fn assert_within(found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() < tolerance, "{found} ≠ {expected}");
}
