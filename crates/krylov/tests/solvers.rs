//! Every solver on small dense systems, with residuals recomputed here.

use std::num::NonZeroUsize;
use std::ops::ControlFlow::{Break, Continue};

use layerpot_krylov::*;

struct Dense(Vec<Vec<f64>>);

impl Dense {
    /// The identity plus a random matrix of norm below 1, and a random vector.
    fn random(size: usize, seed: u64) -> (Self, Vec<f64>) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut entry = |i, j| f64::from(i == j) + (rng.f64() - 0.5) / (size as f64).sqrt();
        let rows = (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect();
        (Self(rows), (0..size).map(|_| rng.f64() - 0.5).collect())
    }

    fn times(&self, x: &[f64]) -> Vec<f64> {
        self.0.iter().map(|row| row.iter().zip(x).map(|(a, x)| a * x).sum()).collect()
    }
}

impl Operator for Dense {
    fn dimension(&self) -> usize {
        self.0.len()
    }

    fn apply(&self, x: &[f64], product: &mut [f64]) {
        product.copy_from_slice(&self.times(x));
    }
}

/// A matrix, and its approximation.
struct WithApproximation(Dense, Dense);

impl Operator for WithApproximation {
    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    fn apply(&self, x: &[f64], product: &mut [f64]) {
        self.0.apply(x, product);
    }

    fn approximation(&self) -> Option<&dyn Operator> {
        Some(&self.1)
    }
}

fn iterative_solvers() -> Vec<Box<dyn Solver>> {
    let three = NonZeroUsize::new(3).unwrap();
    vec![
        Box::new(Gmres::default()),
        Box::new(Gmres::new(three)),
        Box::new(Successive::default()),
        Box::new(BiCgStab::new()),
        Box::new(Idrs::default()),
        Box::new(Idrs::new(NonZeroUsize::MIN)),
        Box::new(Anderson::default()),
        Box::new(Anderson::new(three)),
        Box::new(DefectCorrection::new()),
    ]
}

fn solvers() -> impl Iterator<Item = Box<dyn Solver>> {
    iterative_solvers().into_iter().chain([Box::new(DenseLu::new()) as Box<dyn Solver>])
}

fn from_zero(
    solver: &dyn Solver,
    a: &dyn Operator,
    b: &[f64],
    limits: Limits,
) -> (Vec<f64>, Report) {
    let mut x = vec![0.0; b.len()];
    let report = solve(solver, a, b, &mut x, limits, &mut |_| Continue(()));
    (x, report)
}

fn relative_distance(x: &[f64], y: &[f64]) -> f64 {
    let norm = |v: &mut dyn Iterator<Item = f64>| v.fold(0.0, f64::hypot);
    norm(&mut x.iter().zip(y).map(|(x, y)| x - y)) / norm(&mut y.iter().copied())
}

#[test]
fn random_systems_of_any_magnitude_are_solved() {
    for (seed, magnitude) in (0..30).zip([1.0, 1e-200, 1e200].into_iter().cycle()) {
        let (a, mut exact) = Dense::random(1 + 2 * seed as usize, seed);
        vector::scale(&mut exact, magnitude);
        let b = a.times(&exact);
        for solver in solvers() {
            let (x, report) = from_zero(&*solver, &a, &b, Limits::default());
            assert_eq!(report.stop, Stop::Converged, "{solver:?}, seed {seed}");
            assert!(relative_distance(&x, &exact) < 1e-9);
            assert!((relative_distance(&a.times(&x), &b) - report.residual).abs() < 1e-15);
            assert!(report.products - report.history.last().unwrap().products <= 1);
        }
        let (x, report) = from_zero(&Successive::paper(), &a, &b, Limits::default());
        assert!(report.converged() && relative_distance(&x, &exact) < 1e-7);
    }
}

#[test]
fn gmres_takes_one_iteration_for_each_distinct_eigenvalue() {
    let row = |i: usize| (0..30).map(|j| f64::from(i == j) * [1.0, -2.0, 5.0][i % 3]).collect();
    let a = Dense((0..30).map(row).collect());
    let (_, report) = from_zero(&Gmres::default(), &a, &[1.0; 30], Limits::default());
    assert_eq!((report.stop, report.iterations()), (Stop::Converged, 3));
}

#[test]
fn a_zero_right_hand_side_and_an_exact_guess_take_no_iterations() {
    let (a, exact) = Dense::random(10, 1);
    for solver in solvers() {
        for (b, expected) in [(vec![0.0; 10], vec![0.0; 10]), (a.times(&exact), exact.clone())] {
            let mut x = exact.clone();
            let report = solve(&*solver, &a, &b, &mut x, Limits::default(), &mut |_| Continue(()));
            assert_eq!((report.stop, report.iterations(), x), (Stop::Converged, 0, expected));
        }
    }
}

#[test]
fn every_failure_is_named() {
    let (a, b) = Dense::random(20, 2);
    for solver in iterative_solvers() {
        for max_iterations in [0, 2] {
            let limits = Limits { max_iterations, ..Limits::default() };
            let (x, report) = from_zero(&*solver, &a, &b, limits);
            assert_eq!((report.stop, report.iterations()), (Stop::IterationLimit, max_iterations));
            assert!((relative_distance(&a.times(&x), &b) - report.residual).abs() < 1e-14);
        }
        let stop = |a: &Dense, b: &[f64], limits| from_zero(&*solver, a, b, limits).1.stop;
        let unreachable = Limits { tolerance: 1e-30, max_iterations: 10_000 };
        assert!(
            matches!(stop(&a, &b, unreachable), Stop::Stagnated | Stop::Breakdown),
            "{solver:?}"
        );
        assert_eq!(stop(&a, &[f64::NAN; 20], Limits::default()), Stop::NotFinite);
        let undefined = Dense(vec![vec![f64::NAN]]);
        let outcome = stop(&undefined, &[1.0], Limits::default());
        assert!(matches!(outcome, Stop::NotFinite | Stop::Breakdown), "{solver:?}");

        let report = solve(&*solver, &a, &b, &mut [0.0; 20], Limits::default(), &mut |_| Break(()));
        assert_eq!((report.stop, report.iterations()), (Stop::Cancelled, 1));
    }
}

#[test]
fn gmres_keeps_the_least_residual_of_a_system_with_no_solution() {
    let singular = Dense(vec![vec![1.0, 0.0], vec![0.0, 0.0]]);
    let (_, report) = from_zero(&Gmres::default(), &singular, &[4.0, 3.0], Limits::default());
    assert_eq!(report.stop, Stop::Breakdown);
    assert!((report.residual - 0.6).abs() < 1e-14);
}

#[test]
fn no_solver_claims_to_solve_a_system_with_no_solution() {
    let singular = Dense(vec![vec![1.0, 0.0], vec![0.0, 0.0]]);
    for solver in solvers() {
        let (x, report) = from_zero(&*solver, &singular, &[4.0, 3.0], Limits::default());
        assert!(!report.converged() && report.iterations() < 500, "{solver:?}: {report:?}");
        assert!(report.stop == Stop::NotFinite || x.iter().all(|x| x.is_finite()), "{solver:?}");
    }
}

#[test]
fn a_quarter_turn_breaks_bicgstab_and_drives_successive_approximation_away() {
    let turn = Dense(vec![vec![0.0, -9.0], vec![9.0, 0.0]]);
    let stop =
        |solver: &dyn Solver| from_zero(solver, &turn, &[1.0, 0.0], Limits::default()).1.stop;
    assert_eq!(stop(&BiCgStab::new()), Stop::Breakdown);
    assert_eq!(stop(&Successive::default()), Stop::Diverged);
    assert_eq!(stop(&Gmres::default()), Stop::Converged);
    let values = eigenvalues(&turn).unwrap();
    assert!(values.len() == 2 && values.iter().all(|(re, im)| re.hypot(im.abs() - 9.0) < 1e-12));
}

#[test]
fn a_good_guess_saves_products() {
    let (a, exact) = Dense::random(40, 3);
    let b = a.times(&exact);
    for solver in iterative_solvers() {
        let mut x: Vec<f64> = exact.iter().map(|x| x + 1e-7).collect();
        let report = solve(&*solver, &a, &b, &mut x, Limits::default(), &mut |_| Continue(()));
        assert!(report.converged() && relative_distance(&x, &exact) < 1e-9);
        assert!(report.products < from_zero(&*solver, &a, &b, Limits::default()).1.products);
    }
}

#[test]
fn defect_correction_needs_few_accurate_products_and_survives_a_poor_approximation() {
    for (seed, flaw, most) in [(4, 0.002, 5), (5, 1.0, 40)] {
        let ((a, exact), (mut near, _)) = (Dense::random(50, seed), Dense::random(50, seed + 10));
        for (row, original) in near.0.iter_mut().zip(&a.0) {
            vector::update(row, original, |other, entry| entry + flaw * (other - entry));
        }
        let (b, pair) = (a.times(&exact), WithApproximation(a, near));
        let (x, report) = from_zero(&DefectCorrection::new(), &pair, &b, Limits::default());
        assert!(report.converged() && relative_distance(&x, &exact) < 1e-9);
        assert!(report.cheap_products > 0 && report.products - report.cheap_products <= most);
        assert!((relative_distance(&pair.0.times(&x), &b) - report.residual).abs() < 1e-15);
    }
}

/// A matrix whose coarse grid has all its unknowns. Its loose products are as far off as they
/// may be, and always the same way.
struct Loose {
    matrix: Dense,
    coarse: Dense,
}

impl Operator for Loose {
    fn dimension(&self) -> usize {
        self.matrix.dimension()
    }

    fn apply(&self, x: &[f64], product: &mut [f64]) {
        self.matrix.apply(x, product);
    }

    fn two_grid(&self) -> Option<&dyn TwoGrid> {
        Some(self)
    }
}

impl TwoGrid for Loose {
    fn coarse(&self) -> &dyn Operator {
        &self.coarse
    }

    fn coarse_share(&self) -> f64 {
        1.0
    }

    fn restrict(&self, residual: &[f64]) -> Vec<f64> {
        residual.to_vec()
    }

    fn correction(&self, _: &[f64], _: &[f64], solution: &[f64]) -> Vec<f64> {
        solution.to_vec()
    }

    fn loose_tolerance(&self, wanted: f64) -> Option<f64> {
        (wanted > 1e-9).then_some(wanted.min(0.1))
    }

    fn apply_loosely(&self, tolerance: f64, x: &[f64], product: &mut [f64]) {
        self.matrix.apply(x, product);
        product[0] += 0.99 * tolerance * self.norm(product).max(self.norm(x) / 4.0);
    }
}

#[test]
fn the_worst_loose_products_leave_the_true_residual_within_the_tolerance() {
    for (seed, flaw) in (0..60).zip([0.01, 0.2, 1.0, 4.0].into_iter().cycle()) {
        let ((matrix, exact), (mut coarse, _)) =
            (Dense::random(50, seed), Dense::random(50, seed + 99));
        for (row, original) in coarse.0.iter_mut().zip(&matrix.0) {
            vector::update(row, original, |other, entry| entry + flaw * (other - entry));
        }
        let tolerance = 0.1f64.powi(3 + seed as i32 % 9);
        let (b, operator) = (matrix.times(&exact), Loose { matrix, coarse });
        let limits = Limits { tolerance, ..Limits::default() };
        let (x, report) = from_zero(&DefectCorrection::new(), &operator, &b, limits);
        let residual = relative_distance(&operator.matrix.times(&x), &b);
        assert!(report.converged() && residual <= tolerance, "{seed}: {residual:e}, {report:?}");
        assert!((residual - report.residual).abs() <= tolerance / 2.0);
        assert!(flaw > 0.1 || report.products - report.cheap_products <= 1, "{seed}: {report:?}");
    }
}

#[test]
fn ritz_values_are_within_their_residuals_of_eigenvalues() {
    // A normal matrix: a cluster on the diagonal, an outlier, and a rotation with 2 ± i.
    let size = 200;
    let diagonal = |i: usize| [2.0, 2.0, -3.0].get(i).copied().unwrap_or(1.0 / i as f64);
    let mut rows = vec![vec![0.0; size]; size];
    (0..size).for_each(|i| rows[i][i] = diagonal(i));
    (rows[0][1], rows[1][0]) = (1.0, -1.0);
    let exact = |i: usize| (diagonal(i), [1.0, -1.0].get(i).copied().unwrap_or(0.0));
    let matrix = Dense(rows);
    for steps in [1, 5, 20] {
        let values = ritz_values(&matrix, steps).unwrap();
        assert_eq!(values.len(), steps);
        for value in &values {
            let distance = |(re, im): (f64, f64)| (value.real - re).hypot(value.imaginary - im);
            assert!(
                (0..size).map(exact).any(|z| distance(z) <= value.residual + 1e-12),
                "{value:?}"
            );
        }
        let settled = values.iter().filter(|v| v.residual < 1e-10 && v.real.abs() > 1.0).count();
        assert_eq!(settled, if steps == 20 { 3 } else { 0 });
    }
}
