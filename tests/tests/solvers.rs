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
