//! Formulas with parts that are far thinner than a cell.

use layerpot::{Resolution, Settings, capacitance};

use crate::helpers::*;

const CUBE: &str = "max(abs(x), abs(y), abs(z)) - 0.5";
const BALL: &str = "x^2 + y^2 + z^2 - 0.25";

/// Each conductor costs a solve, so a row for every shred of a hair would also take minutes.
#[test]
fn a_hair_that_the_grid_breaks_up_adds_no_conductor() {
    let hair = |middle: f64, lean: f64| {
        format!("max(hypot(x - {lean}*z, y - {lean}*z/2) - 0.0005, abs(z - {middle}) - 0.75)")
    };
    let cases = [
        (format!("min({CUBE}, {})", hair(0.75, 0.0)), 0.06, 1),
        (format!("min({CUBE}, {})", hair(0.75, 0.4)), 0.06, 1),
        (format!("min({CUBE}, {})", hair(1.5, 0.0)), 0.06, 2),
        (format!("min({BALL}, hypot(hypot(x - 0.5, y) - 0.5, z) - 0.0005)"), 0.05, 1),
        ("((x - 0.3*z)^2 + y^2)/0.002^2 + z^2 - 1".into(), 0.01, 1),
    ];
    for (text, h, conductors) in cases {
        let found = capacitance(&formula(&text), Resolution::spacing(h), &Settings::default());
        let found = found.unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(found.value.len(), conductors, "{text}");
        assert!(found.verdict.converged, "{text}");
        assert!(found.verdict.warnings.concat().contains("does not resolve"), "{text}");
    }
}

#[test]
fn a_slender_cone_keeps_its_tip() {
    let (cone, h) = (formula("max(hypot(x, y) + 0.1*(z - 1), -z)"), 0.01);
    let found = capacitance(&cone, Resolution::spacing(h), &Settings::default()).unwrap();
    let top = found.solutions[0].quadrature().bounds().max.z;
    assert!(top > 1.0 - 0.75 * h, "{top}");
}
