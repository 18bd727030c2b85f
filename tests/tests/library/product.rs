//! The fast product against direct sums, and those against the formula.

use std::f64::consts::{FRAC_2_SQRT_PI, PI};

use layerpot::paper::Case;
use layerpot::{AdjointDoubleLayer, Norms, Order, Settings, SumMethod, Surface};

fn operator(surface: &Surface, h: f64, method: SumMethod, tolerance: f64) -> AdjointDoubleLayer {
    let mut settings = Settings::paper();
    settings.scheme.delta = "3h".parse().ok();
    settings.sum.method = method;
    settings.sum_tolerance = Some(tolerance);
    AdjointDoubleLayer::new(surface, h, &settings).unwrap()
}

fn product(operator: &AdjointDoubleLayer, density: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; density.len()];
    operator.apply(density, &mut product).unwrap();
    product
}

/// A constant, a smooth and a random density.
fn densities(operator: &AdjointDoubleLayer) -> [Vec<f64>; 3] {
    let (points, mut rng) = (operator.quadrature().points(), fastrand::Rng::with_seed(1));
    [
        vec![1.0; points.len()],
        points.iter().map(|x| (x.x + 2.0 * x.y).sin() + x.z).collect(),
        points.iter().map(|_| 2.0 * rng.f64() - 1.0).collect(),
    ]
}

fn relative_error(density: &[f64], product: &[f64], exact: &[f64]) -> f64 {
    let size = Norms::of(exact).rms.max(Norms::of(density).rms / 4.0);
    Norms::of_difference(product, exact.iter().copied()).rms / size
}

fn check_every_tolerance(surface: Surface, h: f64) {
    check_digits(surface, h, &[3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
}

fn check_digits(surface: Surface, h: f64, digits: &[i32]) {
    let direct = operator(&surface, h, SumMethod::Direct, 1e-13);
    let densities = densities(&direct);
    let exact = densities.each_ref().map(|density| product(&direct, density));
    for method in [SumMethod::BarnesHut, SumMethod::DualTree] {
        for tolerance in digits.iter().map(|digits| 10f64.powi(-digits)) {
            let fast = operator(&surface, h, method, tolerance);
            for (kind, (density, exact)) in densities.iter().zip(&exact).enumerate() {
                let error = relative_error(density, &product(&fast, density), exact);
                assert!(error <= tolerance, "{method}, density {kind}: {error:e} > {tolerance:e}");
            }
        }
    }
}

#[test]
fn the_tolerance_holds_on_the_sphere() {
    check_every_tolerance(Case::Sphere.surface(), 1.0 / 28.0);
}

#[test]
fn the_tolerance_holds_on_the_ellipsoid() {
    check_every_tolerance(Case::Ellipsoid.surface(), 1.0 / 44.0);
}

#[test]
fn the_tolerance_holds_on_the_molecule() {
    check_every_tolerance(Case::Molecule.surface(), 1.0 / 38.0);
}

#[test]
fn the_tolerance_holds_on_the_torus() {
    check_every_tolerance(Surface::torus(1.0, 0.3).unwrap(), 1.0 / 28.0);
}

#[test]
fn the_tolerance_holds_on_slender_bodies() {
    check_digits(Surface::ellipsoid([1.0, 0.02, 0.02]).unwrap(), 1.0 / 200.0, &[3, 6, 9, 12]);
    check_digits(Surface::ellipsoid([1.0, 1.0, 0.04]).unwrap(), 1.0 / 40.0, &[3, 6, 9, 12]);
}

#[test]
fn the_tolerance_holds_on_bodies_far_apart() {
    let parts =
        ["x^2 + y^2 + z^2 - 1", "(x - 1e4)^2 + 2*y^2 + z^2 - 1", "x^2 + (y - 30)^2 + z^2 - 0.1"];
    let bodies = parts.map(|part| Surface::from_formula(part, None).unwrap());
    check_digits(Surface::union(&bodies).unwrap(), 1.0 / 18.0, &[3, 6, 9, 12]);
}

#[test]
fn the_tolerance_holds_at_any_size() {
    for size in [1e-9, 1e9] {
        check_digits(Surface::torus(size, 0.3 * size).unwrap(), size / 24.0, &[3, 12]);
    }
}

#[test]
fn the_tolerance_holds_for_every_order_where_the_smoothing_is_as_wide_as_the_body() {
    for (order, h) in Order::ALL.into_iter().flat_map(|order| [(order, 0.125), (order, 0.09)]) {
        for tolerance in (4..=14).map(|half_digits| 10f64.powf(-0.5 * f64::from(half_digits))) {
            let mut settings = Settings::default();
            (settings.scheme.order, settings.sum_tolerance) = (order, Some(tolerance));
            let operator =
                AdjointDoubleLayer::new(&Case::Ellipsoid.surface(), h, &settings).unwrap();
            for density in densities(&operator) {
                let error = operator.sum_error(&density, &product(&operator, &density)).unwrap();
                assert!(error <= tolerance, "{order:?}, h = {h}: {error:e} > {tolerance:e}");
            }
        }
    }
}

/// The paper's operator of order 5, term by term.
fn formula(operator: &AdjointDoubleLayer, f: &[f64]) -> Vec<f64> {
    let rule = operator.quadrature();
    let (x, n) = (rule.points(), rule.normals());
    let term = |i: usize, j: usize| {
        let (d, rho) = (x[i] - x[j], (x[i] - x[j]).norm() / operator.measures().delta);
        if rho < 1e-6 {
            return 0.0;
        }
        let tail = FRAC_2_SQRT_PI * (rho - 2.0 * rho.powi(3) / 3.0) * (-rho * rho).exp();
        let kernel = (libm::erf(rho) - tail) * d / (4.0 * PI * d.norm().powi(3));
        kernel.dot(&(n[i] * f[j] + n[j] * f[i]))
    };
    (0..x.len()).map(|i| rule.integrate((0..x.len()).map(|j| term(i, j)))).collect()
}

#[test]
fn the_product_is_the_formula_with_nodes_on_the_surface_and_on_the_coarsest_grids() {
    // At h = 1/9 the node (1, 4, 8)/9 is on the sphere, so points coincide. At 0.8 there are 30.
    for (h, method) in [1.0 / 9.0, 0.8].into_iter().flat_map(|h| SumMethod::ALL.map(|m| (h, m))) {
        let operator = operator(&Case::Sphere.surface(), h, method, 1e-12);
        for density in densities(&operator) {
            let exact = formula(&operator, &density);
            let error = relative_error(&density, &product(&operator, &density), &exact);
            assert!(error < 1e-12, "{method}, h = {h}: {error:e}");
        }
    }
}

#[test]
fn the_sampled_sum_error_is_near_the_whole_one() {
    let (surface, h) = (Case::Molecule.surface(), 1.0 / 32.0);
    let loose = operator(&surface, h, SumMethod::default(), 1e-4);
    let [_, density, _] = densities(&loose);
    let exact = product(&operator(&surface, h, SumMethod::Direct, 1e-13), &density);
    let product = product(&loose, &density);
    let sampled = loose.sum_error(&density, &product).unwrap();
    assert!((0.7..1.4).contains(&(sampled / relative_error(&density, &product, &exact))));
}

#[test]
fn threads_change_no_bit_of_a_product_in_either_precision() {
    for (method, tolerance) in SumMethod::ALL.into_iter().flat_map(|m| [(m, 1e-6), (m, 1e-10)]) {
        let [one, three] = [1, 3].map(|threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let operator = operator(&Case::Sphere.surface(), 0.04, method, tolerance);
                product(&operator, &densities(&operator)[2])
            })
        });
        assert!(one == three && Norms::of(&one).rms > 0.1, "{method}, {tolerance:e}");
    }
}
