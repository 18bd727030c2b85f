//! The library's solve against harmonic functions, and its refusals.

use std::ops::ControlFlow;

use layerpot::*;

/// The RMS error of u = x·Q x, for a symmetric Q of trace zero, over the RMS of u.
fn quadratic_error(surface: &Surface, h: f64, q: [f64; 5], settings: &Settings) -> f64 {
    let [xx, yy, xy, xz, yz] = q;
    let rows = [Vec3::new(xx, xy, xz), Vec3::new(xy, yy, yz), Vec3::new(xz, yz, -xx - yy)];
    let form = move |a: Vec3, b: Vec3| Vec3::from(rows.map(|row| row.dot(&a))).dot(&b);
    let solution = Neumann::new(surface, move |x, n| 2.0 * form(x, n))
        .solve(Resolution::spacing(h), settings)
        .unwrap();
    assert!(solution.verdict().converged);

    let rule = solution.quadrature();
    let exact: Vec<f64> = rule.points().iter().map(|&x| form(x, x)).collect();
    let mean = rule.integrate(exact.iter().copied()) / rule.area();
    let error = Norms::of_difference(solution.potential(), exact.iter().map(|u| u - mean));
    error.rms / Norms::of(&exact).rms
}

const FORM: [f64; 5] = [1.0, -0.3, 0.5, 0.2, -0.7];

#[test]
fn random_harmonics_are_recovered_on_random_bodies() {
    let mut rng = fastrand::Rng::with_seed(3);
    for trial in 0..6 {
        let surface = match trial % 2 {
            0 => Surface::ellipsoid([(); 3].map(|_| 0.6 + 0.4 * rng.f64())),
            _ => Surface::torus(0.9 + 0.1 * rng.f64(), 0.4 + 0.05 * rng.f64()),
        };
        let q = [(); 5].map(|_| rng.f64() - 0.5);
        let error = quadratic_error(&surface.unwrap(), 0.05, q, &Settings::default());
        assert!(error < 3e-4, "trial {trial}: {error:e}");
    }
}

#[test]
fn each_order_is_more_accurate_than_the_last() {
    let errors = [Order::Three, Order::Five, Order::Seven, Order::Nine].map(|order| {
        let mut settings = Settings::default();
        (settings.scheme.order, settings.scheme.delta) = (order, Some(Delta::new(8.0, 1.0)));
        paper::Case::Sphere
            .problem()
            .solve(Resolution::spacing(1.0 / 32.0), &settings)
            .unwrap()
            .error()
            .unwrap()
            .rms
    });
    assert!(errors.is_sorted_by(|coarse, fine| *fine < coarse / 2.0), "{errors:?}");
}

#[test]
fn the_relative_error_depends_on_no_unit() {
    let error = |size: f64, magnitude: f64| {
        let body = Surface::ellipsoid([size, 0.8 * size, 0.7 * size]).unwrap();
        quadratic_error(&body, 0.083 * size, FORM.map(|q| q * magnitude), &Settings::default())
    };
    let reference = error(1.0, 1.0);
    for (size, magnitude) in [(1e-9, 1.0), (1e9, 1.0), (1.0, 1e-200), (1.0, 1e200)] {
        assert!((error(size, magnitude) / reference - 1.0).abs() < 0.01, "{size:e} {magnitude:e}");
    }
}

#[test]
fn a_grid_with_nodes_on_the_surface_is_as_accurate_as_its_neighbour() {
    let sphere = Surface::sphere(1.0).unwrap();
    let error = |h| quadratic_error(&sphere, h, FORM, &Settings::paper());
    assert!(error(1.0 / 9.0) < 1.5 * error(1.0 / 9.01));
}

fn solve_on_sphere(flux: fn(Vec3, Vec3) -> f64, settings: &Settings) -> Result<Solution, Error> {
    Neumann::new(&Surface::sphere(1.0)?, flux).solve(Resolution::spacing(0.1), settings)
}

#[test]
fn zero_flux_gives_zero() {
    let solution = solve_on_sphere(|_, _| 0.0, &Settings::default()).unwrap();
    assert!(solution.report().converged() && solution.verdict().warnings.is_empty());
    assert_eq!((solution.report().products, solution.report().residual), (0, 0.0));
    assert!(solution.density().iter().chain(solution.potential()).all(|value| *value == 0.0));
}

#[test]
fn flux_with_no_solution_is_never_solved_in_silence() {
    let solve = |flux| solve_on_sphere(flux, &Settings::default());
    assert!(matches!(solve(|_, _| 1.0), Err(Error::NetFlux { .. })));
    assert!(matches!(solve(|x, _| x.x.sqrt()), Err(Error::NotFinite { .. })));
    assert!(matches!(solve(|_, n| n.x + 0.002), Err(Error::NetFlux { .. })));

    let operator =
        AdjointDoubleLayer::new(&Surface::sphere(1.0).unwrap(), 0.1, &Settings::default()).unwrap();
    let flux: Vec<f64> = operator.quadrature().normals().iter().map(|n| n.x + 0.02).collect();
    assert!(
        operator.solve(Side::Interior, &flux).unwrap().verdict().warnings[0]
            .contains("integrate to zero")
    );
}

#[test]
fn arrays_of_the_wrong_length_are_refused() {
    let sphere = Surface::sphere(1.0).unwrap();
    let operator = AdjointDoubleLayer::new(&sphere, 0.25, &Settings::default()).unwrap();
    let density = vec![1.0; operator.quadrature().points().len()];
    assert!(matches!(operator.apply(&[0.0], &mut [0.0]), Err(Error::Length { found: 1, .. })));
    assert!(matches!(operator.apply(&density, &mut []), Err(Error::Length { found: 0, .. })));
}

#[test]
fn an_observer_can_cancel_between_iterations() {
    let mut settings = Settings::default();
    settings.observer = Observer::new(|progress| match progress {
        Progress::Solving { residual, .. } if residual < 1.0 => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    assert!(matches!(solve_on_sphere(|_, n| n.x, &settings), Err(Error::Cancelled)));
}
