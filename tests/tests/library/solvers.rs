//! The solvers on the operator itself, against dense LU and against each other.

use layerpot::paper::Case;
use layerpot::*;

fn solve(problem: &Neumann, h: f64, name: SolverName, mut settings: Settings) -> Solution {
    (settings.solver, settings.solver_tolerance) = (Some(name.build(None)), Some(1e-10));
    let solution = problem.solve(Resolution::spacing(h), &settings).unwrap();
    assert!(solution.report().residual <= 1e-10, "{name}: {:?}", solution.report());
    solution
}

fn distance(a: &Solution, b: &Solution) -> f64 {
    Norms::of_difference(a.density(), b.density().iter().copied()).rms / Norms::of(b.density()).rms
}

#[test]
fn every_solver_gives_the_density_of_dense_lu() {
    for case in Case::ALL {
        let by = |name| solve(&case.problem(), 1.0 / 14.0, name, Settings::paper());
        let reference = by(SolverName::Lu);
        for name in SolverName::ALL {
            assert!(distance(&by(name), &reference) < 1e-9, "{name} on the {case}");
        }
    }
}

#[test]
fn the_default_agrees_with_gmres_in_far_fewer_accurate_products() {
    let flux = |x: Vec3, n: Vec3| x.x.exp() * (x.y.cos() * n.x - x.y.sin() * n.y) + n.z;
    let hard = [
        (Surface::ellipsoid([1.0, 0.1, 0.1]), 1.0 / 100.0),
        (Surface::torus(1.0, 0.08), 1.0 / 50.0),
    ];
    let hard = hard.map(|(surface, h)| (Neumann::new(&surface.unwrap(), flux), h));
    for (problem, h) in hard.into_iter().chain([(Case::Molecule.problem(), 1.0 / 40.0)]) {
        let [cheap, plain] = [SolverName::default(), SolverName::Gmres]
            .map(|name| solve(&problem, h, name, Settings::default()));
        let accurate = cheap.report().products - cheap.report().cheap_products;
        assert!(2 * accurate <= plain.report().products, "{:?}", cheap.report());
        assert!(distance(&cheap, &plain) < 1e-7);
    }
}

#[test]
fn the_residual_that_the_default_reports_is_that_of_a_fresh_product() {
    let bodies = [
        (Surface::ellipsoid([1.0, 0.6, 0.4]), 1.0 / 40.0),
        (Surface::torus(1.0, 0.08), 1.0 / 40.0),
        (Surface::ellipsoid([1.0, 1.0, 0.05]), 1.0 / 30.0),
    ];
    for (surface, h) in bodies.map(|(surface, h)| (surface.unwrap(), h)) {
        // The last sum is loose enough for single precision, but its solver's tolerance is not.
        for (sum, solver) in
            [(1e-4, 1e-4), (1e-6, 1e-6), (1e-8, 1e-8), (1e-12, 1e-12), (1e-4, 1e-10)]
        {
            let mut settings = Settings::default();
            (settings.sum_tolerance, settings.solver_tolerance) = (Some(sum), Some(solver));
            let operator = AdjointDoubleLayer::new(&surface, h, &settings).unwrap();
            let flux = operator.smooth_density();
            let solution = operator.solve(Side::Exterior, &flux).unwrap();
            let (density, report) = (solution.density(), solution.report());

            let mut product = vec![0.0; flux.len()];
            operator.apply(density, &mut product).unwrap();
            let sides = product.iter().zip(density).map(|(product, f)| product + f);
            let fresh = Norms::of_difference(&flux, sides).rms / Norms::of(&flux).rms;
            assert!(
                report.converged() && report.cheap_products > 0 && fresh <= solver,
                "{fresh:e}: {report:?}"
            );
            assert!((fresh - report.residual).abs() <= solver / 4.0, "{fresh:e}: {report:?}");
        }
    }
}

#[test]
fn threads_change_no_bit_of_a_whole_solve() {
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let bodies = "((x - 1)^2 + 2*y^2 + z^2 - 0.5) * ((x + 1)^2 + y^2 + 3*z^2 - 0.4)";
            let surface = Surface::from_formula(bodies, None).unwrap();
            let problem = Neumann::from_exact_formula(&surface, "exp(x)*cos(y)").unwrap();
            let solution =
                problem.solve(Resolution::tolerance(1e-6), &Settings::default()).unwrap();
            (solution.potential().to_vec(), solution.report().clone(), solution.verdict().estimate)
        })
    });
    assert!(one.1.cheap_products > 0 && one == three);
}
