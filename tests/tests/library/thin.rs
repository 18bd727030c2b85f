//! Walls and gaps that are thinner than δ.

use layerpot::krylov::DenseLu;
use layerpot::*;
use layerpot_exact as exact;

use crate::helpers::*;

#[test]
fn plates_of_any_thickness_meet_the_tolerance_on_few_points() {
    for [thickness, gap, right] in exact::PLATES {
        let tolerance = Resolution::tolerance(2e-2).max_points(100_000);
        let found =
            capacitance(&two_plates(thickness, gap), tolerance, &Settings::default()).unwrap();
        assert!(found.verdict.converged, "{thickness}, {gap}: {:?}", found.verdict);
        assert_within(
            (found.value[0][0] - found.value[0][1]) / 2.0,
            right,
            found.verdict.estimate.unwrap(),
        );
    }
}

#[test]
fn the_estimate_holds_while_the_error_of_a_covered_gap_stays_level() {
    let slabs =
        [[0.02, 0.52], [-0.52, -0.02]].map(|[a, b]| box_mesh([-5.0, -5.0, a], [5.0, 5.0, b]));
    for budget in [10_000, 20_000, 40_000] {
        let tolerance = Resolution::tolerance(5e-3).max_points(budget);
        let found =
            capacitance(&Surface::union(&slabs).unwrap(), tolerance, &Settings::default()).unwrap();
        // From graded panels.
        assert_within(found.value[0][1], -2562.0, found.verdict.estimate.unwrap());
    }
}

#[test]
fn the_estimate_allows_for_a_wire_that_the_smoothing_covers() {
    let needle = |width: f64| box_mesh([2.0, 0.0, 0.0], [2.0 + width, width, 1.0]);
    let beside_plate = Surface::union(&[needle(0.002), plate(0.0, 0.002)]).unwrap();
    let tolerance = Resolution::tolerance(1e-2).max_points(40_000);
    let found = capacitance(&beside_plate, tolerance, &Settings::default()).unwrap();
    // Maxwell's series for a cylinder, whose radius is 0.59 of a square's side.
    let log = (1.0 / (0.59 * 0.002_f64)).ln();
    let alone = std::f64::consts::TAU / log * (1.0 + 0.307 / log + 0.272 / log.powi(2));
    assert!(!found.verdict.converged);
    assert_within(alone, found.value[0][0], found.verdict.estimate.unwrap());
}

#[test]
fn the_field_is_right_inside_a_gap_that_is_narrower_than_a_cell() {
    for thickness in [0.0, 0.001, 0.1] {
        let problem = around(&two_plates(thickness, 0.004), &["dirichlet=-0.5", "dirichlet=0.5"]);
        let solution = problem.solve(Resolution::spacing(0.025), &Settings::default()).unwrap();
        let targets = [-0.0019, -0.001, 0.0, 0.0015].map(|z| Vec3::new(0.05, -0.1, z));
        let values = solution.evaluate(&targets).unwrap();
        for (k, target) in targets.iter().enumerate() {
            assert!(
                (values.potential[k] - target.z / 0.004).abs() < 3e-3,
                "{thickness}: {values:?}"
            );
            assert!(
                (0.004 * values.gradient[k] - Vec3::z()).norm() < 1e-2,
                "{thickness}: {values:?}"
            );
        }
    }
}

#[test]
fn a_plate_in_a_flow_needs_only_one_cell_across() {
    let tolerance = Resolution::tolerance(2e-2).max_points(60_000);
    let found = added_mass(&plate(0.0, 0.02), tolerance, &Settings::default()).unwrap();
    assert!(found.verdict.converged, "{:?}", found.verdict);
    assert_within(found.value[2][2], exact::PLATE_ADDED_MASS, 5e-3);
}

#[test]
fn the_corrected_operator_conserves_flux_on_each_body_and_has_its_transpose() {
    let (mut rng, mut settings) = (fastrand::Rng::with_seed(5), Settings::default());
    settings.sum_tolerance = Some(1e-10);
    let operator = AdjointDoubleLayer::new(&two_plates(0.03, 0.01), 0.05, &settings).unwrap();
    let (points, weights) = (operator.quadrature().points(), operator.quadrature().weights());
    let mut random = || Vec::from_iter(points.iter().map(|_| rng.f64() - 0.3));
    let (f, g, mut forward, mut backward) = (random(), random(), random(), random());
    operator.apply(&f, &mut forward).unwrap();
    operator.apply_transpose(&g, &mut backward).unwrap();
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    assert_within(dot(&g, &forward), dot(&f, &backward), 1e-6);
    assert!(operator.sum_error(&f, &forward).unwrap() < 1e-10);

    // No flux leaves a body through a density on that body.
    let on_upper = |values: &[f64]| {
        Vec::from_iter(points.iter().zip(values).map(|(x, f)| f64::from(x.z > 0.0) * f))
    };
    operator.apply(&on_upper(&f), &mut forward).unwrap();
    assert!(dot(&on_upper(weights), &forward).abs() < 1e-7 * dot(weights, &f));
}

#[test]
fn every_solver_has_the_same_corrected_matrix() {
    let problem = around(&two_plates(0.03, 0.02), &["charge=1", "robin=-2,x"]);
    let solve = |solver: Option<DenseLu>| {
        let mut settings = Settings::default();
        settings.solver_tolerance = Some(1e-9);
        solver.into_iter().for_each(|solver| settings.solver = Some(std::sync::Arc::new(solver)));
        problem.solve(Resolution::spacing(0.08), &settings).unwrap()
    };
    let (iterated, factored) = (solve(None), solve(Some(DenseLu::new())));
    assert!(factored.verdict().converged && factored.report().iterations() <= 2);
    assert!(
        Norms::of_difference(iterated.potential(), factored.potential().iter().copied()).max < 1e-6
    );
}
