//! The fast sums against the direct one on a mesh, whose points lie in planes and have uneven weights.

use std::path::Path;

use layerpot::*;

const H: f64 = 0.04;

fn gear() -> Surface {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../data/gear.obj");
    Surface::from_file(&path, None, Surface::USUAL_DECAY).unwrap().0
}

fn summed_by(method: SumMethod, tolerance: f64) -> Settings {
    let mut settings = Settings::default();
    (settings.sum.method, settings.sum_tolerance) = (method, Some(tolerance));
    settings
}

fn distance(found: &[f64], right: &[f64]) -> f64 {
    assert_eq!(found.len(), right.len());
    Norms::of_difference(found, right.iter().copied()).rms / Norms::of(right).rms
}

/// A f, Aᵀ f and S f, for a smooth f and then for a random one.
fn products(surface: &Surface, settings: &Settings) -> Vec<Vec<f64>> {
    let operator = AdjointDoubleLayer::new(surface, H, settings).unwrap();
    let (points, mut rng) = (operator.quadrature().points(), fastrand::Rng::with_seed(2));
    let densities: [Vec<f64>; 2] = [
        points.iter().map(|x| (x.x + 2.0 * x.y).sin() + x.z).collect(),
        points.iter().map(|_| 2.0 * rng.f64() - 1.0).collect(),
    ];
    let three = |density: &Vec<f64>| {
        let [mut plain, mut transposed, mut single] = [(); 3].map(|_| vec![0.0; density.len()]);
        operator.apply(density, &mut plain).unwrap();
        operator.apply_transpose(density, &mut transposed).unwrap();
        operator.single_layer(density, &mut single).unwrap();
        [plain, transposed, single]
    };
    densities.iter().flat_map(three).collect()
}

#[test]
fn every_product_keeps_the_tolerance() {
    let gear = gear();
    let direct = products(&gear, &summed_by(SumMethod::Direct, 1e-13));
    for method in [SumMethod::BarnesHut, SumMethod::DualTree] {
        for tolerance in [1e-3, 1e-6, 1e-9, 1e-12] {
            let fast = products(&gear, &summed_by(method, tolerance));
            for (kind, (fast, direct)) in fast.iter().zip(&direct).enumerate() {
                let error = distance(fast, direct);
                // S all but removes a random density, so the last product is small beside its terms.
                let allowed = if kind == 5 { 2.0 * tolerance } else { tolerance };
                assert!(error <= allowed, "{method}, product {kind}: {error:e} > {allowed:e}");
            }
        }
    }
}

#[test]
fn a_solve_has_the_density_and_the_potential_of_the_direct_sum() {
    let gear = gear();
    for condition in ["neumann=nx + z", "dirichlet=1 + x*y"] {
        let problem = Laplace::new(&gear, [condition.parse().unwrap()]).on(Side::Exterior);
        let solve = |method, tolerance| {
            let mut settings = summed_by(method, tolerance);
            settings.solver_tolerance = Some(1e-9);
            let solution = problem.solve(Resolution::spacing(H), &settings).unwrap();
            assert!(solution.verdict().converged, "{condition}, {method}");
            solution
        };
        let direct = solve(SumMethod::Direct, 1e-11);
        for method in [SumMethod::BarnesHut, SumMethod::DualTree] {
            let fast = solve(method, 1e-8);
            let of_u = distance(fast.potential(), direct.potential());
            let of_f = distance(fast.density(), direct.density());
            assert!(of_u < 1e-8 && of_f < 5e-8, "{condition}, {method}: {of_u:e}, {of_f:e}");
        }
    }
}
