//! The default scheme, tolerances, and values off the surface, against exact solutions.

use layerpot::paper::Case;
use layerpot::*;

fn wave(x: Vec3) -> Sample {
    let (a, b) = (Vec3::new(0.6, -0.45, 1.0), Vec3::new(0.75, 1.0, 0.0));
    let (growth, (sin, cos)) = (a.dot(&x).exp(), b.dot(&x).sin_cos());
    Sample { value: growth * cos, gradient: growth * (cos * a - sin * b) }
}

fn source(x: Vec3) -> Sample {
    let d = x - Vec3::new(0.1, 0.05, -0.02);
    Sample { value: d.norm().recip(), gradient: -d / d.norm().powi(3) }
}

fn exact(side: Side) -> fn(Vec3) -> Sample {
    if side == Side::Interior { wave } else { source }
}

fn solve(side: Side, resolution: Resolution) -> Solution {
    let body = Surface::ellipsoid([0.9, 0.7, 0.6]).unwrap();
    Neumann::from_exact(&body, exact(side))
        .on(side)
        .solve(resolution, &Settings::default())
        .unwrap()
}

/// The largest errors of u and of ∇u.
fn errors(solution: &Solution, side: Side, targets: &[Vec3]) -> [f64; 2] {
    let values = solution.evaluate(targets).unwrap();
    assert!(values.inside.iter().all(|&inside| inside == (side == Side::Interior)));
    let exact = || targets.iter().map(|x| exact(side)(*x));
    let slopes: Vec<f64> =
        exact().zip(&values.gradient).map(|(u, gradient)| (u.gradient - gradient).norm()).collect();
    [Norms::of_difference(&values.potential, exact().map(|u| u.value)).max, Norms::of(&slopes).max]
}

#[test]
fn the_default_scheme_is_far_better_than_the_papers() {
    for (case, most) in [(Case::Ellipsoid, 1e-7), (Case::Molecule, 1e-7)] {
        let solution =
            case.problem().solve(Resolution::spacing(1.0 / 64.0), &Settings::default()).unwrap();
        assert!(solution.error().unwrap().rms < most, "{case}: {:?}", solution.error());
    }
}

#[test]
fn a_tolerance_is_met_and_the_estimate_is_above_the_error() {
    for (side, tolerance) in
        [(Side::Interior, 1e-3), (Side::Exterior, 1e-5), (Side::Interior, 1e-7)]
    {
        let solution = solve(side, Resolution::tolerance(tolerance));
        let error = solution.error().unwrap().rms / Norms::of(solution.potential()).rms;
        let Verdict { converged, estimate, warnings, .. } = solution.verdict();
        assert!(*converged && warnings.is_empty() && estimate.unwrap() <= tolerance);
        assert!((1.0..50.0).contains(&(estimate.unwrap() / error)), "{estimate:?}, {error:e}");
    }
}

#[test]
fn the_tolerance_holds_on_bodies_that_are_barely_resolved() {
    let bodies = [
        ("x^2 + 25*y^2 + 25*z^2 - 1", 1e-2),
        ("(x^2 + y^2 + z^2 - 1)*(x^2 + y^2 + z^2 - 0.72)", 1e-4),
        ("(sqrt(x^2 + y^2) - 1)^2 + z^2 - 0.01", 1e-3),
    ];
    for (body, tolerance) in bodies {
        let problem = Neumann::from_exact_formula(
            &Surface::from_formula(body, None).unwrap(),
            "exp(x)*cos(y) + z",
        );
        let solution =
            problem.unwrap().solve(Resolution::tolerance(tolerance), &Settings::default()).unwrap();
        let error = solution.error().unwrap().rms / Norms::of(solution.potential()).rms;
        // The estimate is no bound, and has its least margin on the ring.
        let estimate = solution.verdict().estimate.unwrap();
        assert!(error < tolerance && estimate > 0.9 * error, "{body}: {estimate:e}, {error:e}");
    }
}

#[test]
fn values_are_as_good_near_the_surface_as_on_it() {
    for side in [Side::Interior, Side::Exterior] {
        let [coarse, fine] = [24.0, 48.0].map(|cells| {
            let (h, solution) = (1.0 / cells, solve(side, Resolution::spacing(1.0 / cells)));
            // The points of another grid, so that the closest points lie between this one's.
            let other =
                AdjointDoubleLayer::new(solution.surface(), 0.071, &Settings::default()).unwrap();
            let other = other.quadrature();
            let step = if side == Side::Interior { -1.0 } else { 1.0 };
            [0.0, 1e-12, 1e-6, h / 3.0, h, 3.0 * h, 10.0 * h].map(|distance| {
                let targets: Vec<Vec3> = other
                    .points()
                    .iter()
                    .zip(other.normals())
                    .map(|(x, n)| x + step * distance * n)
                    .collect();
                let [value, slope] = errors(&solution, side, &targets);
                println!(
                    "{side:?} {cells} {distance:e}: {:.2} {slope:.1e}",
                    value / solution.error().unwrap().max
                );
                assert!(
                    value <= 3.0 * solution.error().unwrap().max,
                    "{side:?}, at {distance:e}: {value:e}"
                );
                slope
            })
        });
        assert!(
            coarse.iter().zip(fine).all(|(coarse, fine)| fine < coarse / 32.0),
            "{coarse:?} {fine:?}"
        );
    }
}

#[test]
fn the_surface_gradient_and_awkward_targets_are_right() {
    for side in [Side::Interior, Side::Exterior] {
        let solution = solve(side, Resolution::spacing(1.0 / 32.0));
        let points = solution.quadrature().points();
        let gradients = solution.gradient().unwrap().iter().zip(points);
        let worst = gradients
            .map(|(gradient, x)| (gradient - exact(side)(*x).gradient).norm())
            .fold(0.0, f64::max);
        let [value, slope] = errors(&solution, side, points);
        assert!(
            worst < 3e-4 && slope < 3e-4 && value < 1.1 * solution.error().unwrap().max,
            "{worst:e} {slope:e}"
        );
        assert!(solution.evaluate(&[]).unwrap().potential.is_empty());
        assert!(solution.evaluate(&[Vec3::repeat(f64::NAN)]).is_err());
    }
    // The centre is within the cut-off, and has two closest points.
    let [value, slope] =
        errors(&solve(Side::Interior, Resolution::spacing(0.06)), Side::Interior, &[Vec3::zeros()]);
    assert!(value < 1e-4 && slope < 1e-3);
    let outside = solve(Side::Exterior, Resolution::spacing(0.04));
    for distance in [1e3, 1e12, 1e14, 1e300] {
        let values = outside.evaluate(&[Vec3::zeros(), distance * Vec3::y()]).unwrap();
        assert!(values.inside[0] && values.potential[0].is_nan() && values.gradient[0].x.is_nan());
        assert!((values.potential[1] * distance - 1.0).abs() < 1e-3 && values.gradient[1].y <= 0.0);
    }
}

#[test]
fn a_value_does_not_depend_on_the_other_targets() {
    let (solution, mut rng) =
        (solve(Side::Exterior, Resolution::spacing(1.0 / 32.0)), fastrand::Rng::with_seed(5));
    let targets: Vec<Vec3> =
        (0..50_000).map(|_| Vec3::from_fn(|_, _| 3.0 * rng.f64() - 1.5)).collect();
    let all = solution.evaluate(&targets).unwrap();
    for i in (0..50_000).step_by(1999).filter(|&i| !all.inside[i]) {
        let one = solution.evaluate(&targets[i..=i]).unwrap();
        assert!(
            (one.potential[0] - all.potential[i]).abs() < 1e-8
                && (one.gradient[0] - all.gradient[i]).norm() < 1e-7
        );
    }
}

#[test]
fn a_grid_that_does_not_resolve_the_surface_brings_a_warning() {
    for (surface, feature) in [
        (Surface::ellipsoid([1.0, 0.2, 0.2]), "sharp bend"),
        (Surface::torus(1.0, 0.05), "thin part"),
    ] {
        let warnings = AdjointDoubleLayer::new(&surface.unwrap(), 0.04, &Settings::default())
            .unwrap()
            .warnings();
        assert!(warnings[0].contains(feature) && warnings[0].contains("try h ="), "{warnings:?}");
    }
}
