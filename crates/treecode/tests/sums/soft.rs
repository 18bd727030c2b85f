//! The soft potential, against its formula and against single layers on the sphere.

use std::f64::consts::{FRAC_2_SQRT_PI, PI};

use fastrand::Rng;
use layerpot_base::Vec3;
use layerpot_kernels::Smoothing;
use layerpot_treecode::*;

use super::{sphere, with};

const ORDERS: [Order; 4] = [Order::Three, Order::Five, Order::Seven, Order::Nine];

/// s(ρ)/ρ, where s = erf ρ + (2/√π) ρ P(ρ²) exp(−ρ²).
fn kernel(order: Order, rho: f64) -> f64 {
    if rho > 7.0 {
        return rho.recip();
    }
    let t = rho * rho;
    let p = match order {
        Order::Three => 0.0,
        Order::Five => 1.0 / 3.0,
        Order::Seven => (9.0 - 2.0 * t) / 15.0,
        _ => (87.0 - 38.0 * t + 4.0 * t * t) / 105.0,
    };
    // erf ρ = (2/√π) ρ exp(−ρ²) Σ (2ρ²)^k/(2k + 1)!!, summed from its last term.
    let series = (1..150).rev().fold(1.0, |sum, k| 1.0 + sum * 2.0 * t / f64::from(2 * k + 1));
    FRAC_2_SQRT_PI * (-t).exp() * (series + p)
}

fn relative_error(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let add = |[error, size]: [f64; 2], (found, right): (f64, f64)| {
        [error + (found - right).powi(2), size + right * right]
    };
    let [error, size] = pairs.fold([0.0; 2], add);
    (error / size).sqrt()
}

#[test]
fn full_and_loose_sums_are_the_formula_by_every_method_on_every_instruction_set() {
    let (points, delta, mut rng) = (sphere(4001, 7), 0.06, Rng::with_seed(8));
    let charges: Vec<f64> = points.iter().map(|_| rng.f64() - 0.3).collect();
    for order in ORDERS {
        let by_pairs = |x: &Vec3| {
            let terms = points.iter().zip(&charges);
            terms.map(|(y, q)| q * kernel(order, (x - y).norm() / delta) / delta).sum()
        };
        let right: Vec<f64> = points.iter().step_by(40).map(by_pairs).collect();
        for (method, simd) in
            SumMethod::ALL.into_iter().flat_map(|m| SimdLevel::available().map(move |s| (m, s)))
        {
            let mut options = with(method);
            options.simd = simd;
            // The tolerance of a plan, and those of its sums. The first is in single precision.
            for (planned, tolerances) in [(2e-6, [2e-6, 1e-3]), (1e-12, [1e-12, 1e-5])] {
                let plan = Plan::new(&points, order, delta, planned, &options).unwrap();
                for tolerance in tolerances {
                    let (charge, mut sums) = (|i: usize| [charges[i]], vec![0.0; points.len()]);
                    plan.apply_within(tolerance, Potential::Soft, charge, |_, [s]| s, &mut sums);
                    let error = relative_error(sums.into_iter().step_by(40).zip(right.clone()));
                    assert!(error <= tolerance, "{order:?} {method} {simd}: {error:e}");
                }
            }
        }
    }
}

/// Points and weights on the unit sphere: Fejér's first rule in z, and even steps around that axis.
fn rule(rings: u32) -> (Vec<Vec3>, Vec<f64>) {
    let step = PI / f64::from(rings);
    let ring = move |j: u32| {
        let theta = step * (f64::from(j) + 0.5);
        let term = |k: f64| (2.0 * k * theta).cos() / (4.0 * k * k - 1.0);
        let series: f64 = (1..=rings / 2).map(f64::from).map(term).sum();
        let weight = step * 2.0 / f64::from(rings) * (1.0 - 2.0 * series);
        let point = move |phi: f64| {
            Vec3::new(theta.sin() * phi.cos(), theta.sin() * phi.sin(), theta.cos())
        };
        (0..2 * rings).map(move |k| (point(step * f64::from(k)), weight))
    };
    (0..rings).flat_map(ring).unzip()
}

/// On the unit sphere, a harmonic f of degree l has ∫ f/(4πr) = f/(2l + 1). Its mean over a circle
/// is a polynomial of degree l in r², so the smoothing of order p has no error for l ≤ (p − 3)/2.
#[test]
fn with_its_local_term_it_is_the_single_layer_of_a_spherical_harmonic() {
    let harmonics: [fn(Vec3) -> f64; 4] = [|_| 1.0, |x| x.x, |x| x.y * x.z, |x| x.x * x.y * x.z];
    let ((points, weights), delta) = (rule(64), 0.2);
    for (highest, order) in ORDERS.into_iter().enumerate() {
        let plan = Plan::new(&points, order, delta, 1e-12, &SumOptions::default()).unwrap();
        let local = delta * Smoothing::soft(order).lack(0.0);
        for (degree, f) in harmonics[..=highest].iter().enumerate() {
            let charge = |i: usize| [weights[i] * f(points[i]) / (4.0 * PI)];
            let finish = |i: usize, [sum]: [f64; 1]| sum + local * f(points[i]);
            let mut layer = vec![0.0; points.len()];
            plan.apply(Potential::Soft, charge, finish, &mut layer);
            let right = points.iter().map(|x| f(*x) / (2 * degree + 1) as f64);
            let error = relative_error(layer.into_iter().zip(right));
            assert!(error < 1e-11, "{order:?}, degree {degree}: {error:e}");
        }
    }
}
