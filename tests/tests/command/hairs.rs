//! Formulas whose creases are easy to miss, or whose parts are far thinner than a cell.

use crate::helpers::*;

const CUBE: &str = "max(abs(x), abs(y), abs(z)) - 0.5";

#[test]
fn a_lens_is_solved_as_a_surface_with_edges() {
    let lens = "max(x^2+y^2+z^2-1,(x-1.28)^2+y^2+z^2-0.66^2)";
    let result = json(&format!("capacitance --surface '{lens}' --tol 1e-3"));
    assert_near(&result["capacitance"][0][0], 4.72555, 2e-4);
    assert!(result["order"] == 3 && number(&result["points"]) < 20e3, "{result}");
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
