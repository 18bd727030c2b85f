//! Every method, kernel and instruction set against a plain loop over the pairs.

mod soft;

use fastrand::Rng;
use layerpot_base::Vec3;
use layerpot_kernels::{Power, Smoothing};
use layerpot_treecode::*;

fn direction(rng: &mut Rng) -> Vec3 {
    Vec3::from_fn(|_, _| rng.f64() - 0.5).normalize()
}

/// The potential, the field and the dipole potential at one point.
fn by_pairs(points: &[Vec3], moments: &[Vec3], order: Order, delta: f64, at: Vec3) -> [f64; 5] {
    let [one, three] = [Power::One, Power::Three].map(|power| Smoothing::on_surface(order, power));
    let mut sums = [0.0; 5];
    for (point, moment) in points.iter().zip(moments) {
        let d = (at - point) / delta;
        let field = d * three.kernel(d.norm()) / (delta * delta);
        sums[0] += moment.x * one.kernel(d.norm()) / delta;
        (0..3).for_each(|axis| sums[1 + axis] += moment.x * field[axis]);
        sums[4] += moment.dot(&field);
    }
    sums
}

fn by_plan(plan: &Plan, moments: &[Vec3]) -> Vec<[f64; 5]> {
    let n = moments.len();
    let (mut potential, mut field, mut dipole) = (vec![0.0; n], vec![[0.0; 3]; n], vec![0.0; n]);
    plan.apply(Potential::Whole, |i| [moments[i].x], |_, [sum]| sum, &mut potential);
    plan.apply(Field, |i| [moments[i].x], |_, sums| sums, &mut field);
    plan.apply(Dipole, |i| moments[i].into(), |_, [sum]| sum, &mut dipole);
    (0..n).map(|i| [potential[i], field[i][0], field[i][1], field[i][2], dipole[i]]).collect()
}

/// Checks potentials, fields and dipoles, each relative to its own RMS size.
fn check(points: &[Vec3], order: Order, delta: f64, tolerance: f64, options: &SumOptions) {
    check_within(tolerance, points, order, delta, tolerance, options);
}

fn check_within(
    allowed: f64,
    points: &[Vec3],
    order: Order,
    delta: f64,
    tolerance: f64,
    options: &SumOptions,
) {
    let mut rng = Rng::with_seed(1);
    let moments: Vec<Vec3> = points.iter().map(|_| direction(&mut rng).add_scalar(0.5)).collect();
    let plan = Plan::new(points, order, delta, tolerance, options).unwrap();
    let sums = by_plan(&plan, &moments);
    let sample = (0..points.len()).step_by(1 + points.len() / 100);
    let pairs: Vec<_> =
        sample.map(|i| (sums[i], by_pairs(points, &moments, order, delta, points[i]))).collect();
    for channels in [0..1, 1..4, 4..5] {
        let values = || pairs.iter().flat_map(|(a, b)| channels.clone().map(|c| (a[c], b[c])));
        let error = values().map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
        let size = values().map(|(_, b)| b * b).sum::<f64>().sqrt();
        assert!(error <= allowed * size, "{options:?} {channels:?}: {:e}", error / size);
    }
}

fn with(method: SumMethod) -> SumOptions {
    let mut options = SumOptions::default();
    options.method = method;
    options
}

fn sphere(n: usize, seed: u64) -> Vec<Vec3> {
    let mut rng = Rng::with_seed(seed);
    (0..n).map(|_| direction(&mut rng)).collect()
}

#[test]
fn every_method_on_every_instruction_set() {
    for (method, simd) in
        SumMethod::ALL.into_iter().flat_map(|m| SimdLevel::available().map(move |s| (m, s)))
    {
        let mut options = with(method);
        options.simd = simd;
        for tolerance in [1e-3, 2e-6, 1e-7, 1e-12] {
            check(&sphere(6001, 2), Order::Five, 0.06, tolerance, &options);
        }
    }
}

#[test]
fn any_size_and_any_separation() {
    for method in SumMethod::ALL {
        for size in [1e-9, 1.0, 1e9] {
            let mut points = sphere(5000, 3);
            points[..1234].iter_mut().for_each(|point| point.y += 3000.0);
            points.iter_mut().for_each(|point| *point *= size);
            for tolerance in [1e-5, 1e-10] {
                check(&points, Order::Nine, 0.05 * size, tolerance, &with(method));
            }
        }
    }
}

#[test]
fn a_tight_plan_meets_every_looser_tolerance_with_strengths_of_any_size() {
    let points = sphere(6001, 6);
    let sample: Vec<usize> = (0..points.len()).step_by(60).collect();
    for (method, simd) in
        SumMethod::ALL.into_iter().flat_map(|m| SimdLevel::available().map(move |s| (m, s)))
    {
        let mut options = with(method);
        options.simd = simd;
        let plan = Plan::new(&points, Order::Nine, 0.08, 1e-11, &options).unwrap();
        let exact = |&i: &usize| by_pairs(&points, &points, Order::Nine, 0.08, points[i])[4];
        let exact: Vec<f64> = sample.iter().map(exact).collect();
        let mut errors = Vec::new();
        for (tolerance, size) in [(2e-2, 1.0), (1e-4, 1e-250), (1e-6, 1e250), (5e-9, 1.0)] {
            assert!((tolerance / 4.0..=tolerance).contains(&plan.tolerance_for(tolerance)));
            let mut sums = vec![0.0; points.len()];
            let dipoles = |i: usize| (size * points[i]).into();
            plan.apply_within(tolerance, Dipole, dipoles, |_, [sum]| sum / size, &mut sums);
            let squares =
                sample.iter().zip(&exact).map(|(&i, exact)| (sums[i] / exact - 1.0).powi(2));
            let error = (squares.sum::<f64>() / sample.len() as f64).sqrt();
            assert!(error <= tolerance, "{method} {simd}: {error:e} > {tolerance:e}");
            errors.push(error);
        }
        assert!(errors[0] > 1e3 * errors[3], "a loose sum should be no tight one");
    }
}

#[test]
fn points_on_an_axis_on_a_lattice_and_on_each_other() {
    let axis: Vec<Vec3> = (0..3000).map(|i| Vec3::z() * i as f64).collect();
    let lattice: Vec<Vec3> =
        (0..4913).map(|i| [i % 17, i / 17 % 17, i / 289].map(f64::from).into()).collect();
    let heaps: Vec<Vec3> = (0..3000).map(|i| lattice[i % 7 * 600]).collect();
    // Heaps are no surface: their moments do not fall with the degree, which costs up to 3 digits.
    for (points, tolerance) in [(axis, 1e-9), (lattice, 1e-9), (heaps, 1e-12)] {
        for (method, order) in
            SumMethod::ALL.into_iter().flat_map(|m| [(m, Order::Zero), (m, Order::Three)])
        {
            check_within(1e-9, &points, order, 1.0, tolerance, &with(method));
        }
    }
}

#[test]
fn seeded_clouds_with_any_leaf_size() {
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let (len, crowding) = (rng.usize(..60).pow(2), rng.i32(0..4));
        let points: Vec<Vec3> =
            (0..len).map(|_| direction(&mut rng) * rng.f64().powi(crowding)).collect();
        let mut options = with(SumMethod::ALL[rng.usize(..SumMethod::ALL.len())]);
        options.leaf_size = Some(rng.usize(1..200));
        check(&points, Order::ALL[rng.usize(..5)], 0.05, 0.1f64.powi(rng.i32(3..12)), &options);
    }
}

#[test]
fn threads_change_no_bit() {
    let points = sphere(30_000, 4);
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            by_plan(
                &Plan::new(&points, Order::Five, 0.03, 1e-6, &SumOptions::default()).unwrap(),
                &points,
            )
        })
    });
    assert!(one == three);
}

#[test]
fn the_reference_sum_is_exact_whatever_the_tolerance() {
    let points = sphere(2000, 5);
    let plan = Plan::new(&points, Order::Seven, 0.1, 1e-2, &SumOptions::default()).unwrap();
    let indices: Vec<usize> = (0..2000).step_by(99).collect();
    for (&i, [sum]) in indices.iter().zip(plan.direct_at(Dipole, |i| points[i].into(), &indices)) {
        let exact = by_pairs(&points, &points, Order::Seven, 0.1, points[i])[4];
        assert!((sum / exact - 1.0).abs() < 1e-13);
    }
}

#[test]
fn bad_input_is_named() {
    let plan = |point: Vec3, delta, tolerance| {
        Plan::new(&[Vec3::x(), point], Order::Five, delta, tolerance, &SumOptions::default())
            .unwrap_err()
    };
    assert_eq!(plan(Vec3::repeat(f64::NAN), 1.0, 1e-6), SumError::NotFinite(1));
    assert_eq!(plan(Vec3::y(), 0.0, 1e-6), SumError::Delta(0.0));
    assert!(plan(Vec3::y(), 1.0, f64::NAN).to_string().contains("tolerance"));
}
