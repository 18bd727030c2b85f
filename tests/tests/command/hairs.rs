//! Formulas whose creases are easy to miss, or whose parts are far thinner than a cell.

use crate::common::*;
use layerpot::{Resolution, Settings, capacitance};

const CUBE: &str = "max(abs(x), abs(y), abs(z)) - 0.5";
const BALL: &str = "x^2 + y^2 + z^2 - 0.25";

#[test]
fn a_lens_is_solved_as_a_surface_with_edges() {
    let lens = "max(x^2+y^2+z^2-1,(x-1.28)^2+y^2+z^2-0.66^2)";
    let result = json(&format!("capacitance --surface '{lens}' --tol 1e-3"));
    assert_near(&result["capacitance"][0][0], 4.72555, 2e-4);
    assert!(result["order"] == 3 && number(&result["points"]) < 20e3, "{result}");
}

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
fn the_solver_spends_few_products_on_a_needle_that_it_cannot_solve() {
    let line = "capacitance --surface '(x^2 + y^2)/0.0005^2 + z^2 - 1' --h 1e-3 --solver-tol 1e-7";
    let result: serde_json::Value =
        serde_json::from_str(&run(&format!("{line} --json")).1).unwrap();
    assert!(number(&result["products"]) < 4000.0, "{result}");
}

#[test]
fn a_hair_on_a_cube_costs_the_solver_nothing() {
    let hair = "max(hypot(x, y) - 0.0005, abs(z - 0.75) - 0.75)";
    for h in [0.04, 0.02] {
        let solve = |text: &str| json(&format!("capacitance --surface '{text}' --h {h} --quiet"));
        let [bald, hairy] = [CUBE, &format!("min({CUBE}, {hair})")].map(solve);
        assert!(number(&hairy["products"]) < 2.0 * number(&bald["products"]), "{hairy}");
    }
}

#[test]
fn a_slender_cone_keeps_its_tip() {
    let (cone, h) = (formula("max(hypot(x, y) + 0.1*(z - 1), -z)"), 0.01);
    let found = capacitance(&cone, Resolution::spacing(h), &Settings::default()).unwrap();
    let top = found.solutions[0].quadrature().bounds().max.z;
    assert!(top > 1.0 - 0.75 * h, "{top}");
}
