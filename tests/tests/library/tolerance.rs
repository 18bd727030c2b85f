//! The promise of a tolerance: no wrong answer that is called converged, and no needless surrender.

use std::f64::consts::PI;

use layerpot::*;
use layerpot_exact as exact;

use crate::helpers::*;

const BALL: &str = "x^2+y^2+z^2-1";
const SPOT: &str = "2500*exp(-2500*((x-0.48)^2+(y-0.6)^2+(z-0.64)^2))";

#[test]
fn a_spot_of_flux_between_the_points_of_the_first_grids_is_found() {
    let problem = Neumann::from_flux_formula(&formula(BALL), &format!("-nx - {SPOT}")).unwrap();
    let solution = problem
        .on(Side::Exterior)
        .solve(Resolution::tolerance(4e-2), &Settings::default())
        .unwrap();
    assert!(solution.verdict().converged);
    let (spot, peak) = (exact::Spot::new(0.02), Vec3::new(0.48, 0.6, 0.64));
    let u = |x: &Vec3| {
        x.x / 2.0 / x.norm().powi(3) - 2500.0 * spot.outside(x.norm(), x.normalize().dot(&peak))
    };
    let error =
        Norms::of_difference(solution.potential(), solution.quadrature().points().iter().map(u));
    assert!(error.rms < 4e-2 * Norms::of(solution.potential()).rms);
    let far = 10.0 * Vec3::x();
    assert_within(u(&far), 0.0317, 2e-3);
    assert_within(solution.evaluate(&[far]).unwrap().potential[0], u(&far), 1e-3);
}

#[test]
fn narrow_data_is_named_wherever_it_is_unless_it_is_too_slight_to_matter() {
    let (ball, mut rng) = (Surface::sphere(1.0).unwrap(), fastrand::Rng::with_seed(11));
    for trial in 0..12 {
        let peak = Vec3::from_fn(|_, _| rng.f64() - 0.5).normalize();
        let width = [0.003, 0.01, 0.03][trial % 3];
        let solve = |strength: f64, resolution| {
            // Every other one is a source beside a sink, which adds nothing to ∫g.
            let along = peak.cross(&Vec3::z()).normalize();
            let spot = move |x: Vec3| {
                let odd = if trial % 2 == 0 { 1.0 } else { along.dot(&x) / width };
                odd * (-(x - peak).norm_squared() / (width * width)).exp() / (width * width)
            };
            let problem = Neumann::new(&ball, move |x, n| n.x + strength * spot(x));
            let solution = problem.on(Side::Exterior).solve(resolution, &Settings::default());
            solution.unwrap().verdict().clone()
        };
        let resolution = Resolution::tolerance(1e-2).max_points(8000);
        let strong = solve(1.0, resolution);
        assert!(!strong.converged && names_place(&strong.warnings.concat(), peak.into(), 0.1));
        let on_one_grid = solve(1.0, Resolution::spacing(0.2)).warnings.concat();
        assert!(names_place(&on_one_grid, peak.into(), 0.1), "{trial}: {on_one_grid}");
        assert!(solve(1e-5, resolution).converged, "{trial}");
    }
}

#[test]
fn a_charge_too_shallow_for_the_budget_is_named_unless_it_is_too_weak_to_matter() {
    let charges = |weak: f64| [(Vec3::zeros(), 1.0), (0.9995 * Vec3::y(), weak)];
    let solve = |weak: f64| {
        let problem = Solvation::new(&formula(BALL), charges(weak), 2.0, 80.0).unwrap();
        problem.solve(Resolution::tolerance(1e-3).max_points(20_000), &Settings::default()).unwrap()
    };
    let hopeless = solve(1.0);
    assert!(!hopeless.verdict.converged && hopeless.solutions[0].measures().points > 19_000);
    assert!(names_place(&hopeless.verdict.warnings.concat(), [0.0, 0.9995, 0.0], 1e-6));
    let slight = solve(1e-7);
    assert!(slight.verdict.converged && slight.verdict.warnings.is_empty());
    assert_within(slight.value, exact::kirkwood_energy(1.0, &charges(1e-7), 2.0, 80.0), 1e-3);
}

#[test]
fn two_grids_that_agree_are_not_enough() {
    let body = formula("x^2+(y/0.1233)^2+(z/0.1233)^2-1");
    let dipole = "(z+0.2057)/((x-0.8331)^2+(y+0.225)^2+(z+0.2057)^2)^1.5";
    let problem = Neumann::from_exact_formula(&body, dipole).unwrap();
    let solution = problem.solve(Resolution::tolerance(2e-3), &Settings::default()).unwrap();
    assert!(solution.verdict().converged);
    assert!(solution.error().unwrap().rms < 2e-3 * Norms::of(solution.potential()).rms);
}

#[test]
fn bodies_far_apart_have_their_volume_and_their_centroid() {
    let far = "(x-1e4)^2+(y-0.3)^2+z^2-1";
    let separate = Surface::union(&[formula(BALL), formula(far)]).unwrap();
    for surface in [separate, formula(&format!("({BALL})*({far})"))] {
        let found =
            capacitance(&surface, Resolution::tolerance(1e-3), &Settings::default()).unwrap();
        let measures = found.solutions[0].measures();
        assert_within(measures.volume, 8.0 * PI / 3.0, 1e-3);
        assert!((measures.centroid - Vec3::new(5e3, 0.15, 0.0)).norm() < 5.0);
    }
}
