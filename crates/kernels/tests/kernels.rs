//! The smoothing functions against their definition, and every SIMD level against them.

use layerpot_kernels::simd::{Backend, MAX_LANES, Precision, Real, SimdLevel, Task};
use layerpot_kernels::*;

const SMOOTHED: [Order; 4] = [Order::Three, Order::Five, Order::Seven, Order::Nine];

#[test]
fn moments_vanish_up_to_the_order() {
    let all = |order| {
        let usual = |power| (order, Smoothing::on_surface(order, power), power as i32 / 2);
        [usual(Power::One), usual(Power::Three), (order, Smoothing::soft(order), 1)]
    };
    for (order, smoothing, first) in SMOOTHED.into_iter().flat_map(all) {
        let power = smoothing.power();
        let moment = |m: i32| {
            let step = 1e-4;
            let nodes = (0..90_000).map(|i| (i as f64 + 0.5) * step);
            nodes
                .map(|rho| {
                    (smoothing.kernel(rho) * rho.powi(power as i32) - 1.0) * rho.powi(2 * m) * step
                })
                .sum::<f64>()
        };
        let last = (order as i32 - 3) / 2;
        for m in first..=last {
            assert!(moment(m).abs() < 1e-8, "{order:?} {power:?} m = {m}");
        }
        assert!(moment(last + 1).abs() > 1e-2);
        let lack = if power == Power::One { -moment(0) / 2.0 } else { 0.5 };
        assert!((lack - smoothing.lack(0.0)).abs() < 1e-8);
    }
}

#[test]
fn the_series_near_zero_is_the_papers_formula() {
    let (smoothing, c) =
        (Smoothing::on_surface(Order::Five, Power::Three), std::f64::consts::FRAC_2_SQRT_PI);
    for r in [0.3, 0.999, 1.0, 2.5] {
        let s5 = libm::erf(r) - c * (r - 2.0 * r * r * r / 3.0) * (-r * r).exp();
        assert!((smoothing.kernel(r) - s5 / (r * r * r)).abs() < 1e-14);
    }
    assert!((smoothing.kernel(0.0) - c * 4.0 / 3.0).abs() < 1e-15);
    assert!((smoothing.cutoff(1e-9) - 5.0).abs() < 0.1);
}

/// Two blocks, summed one way and both ways. Returns the sums at a, again at a, and at b.
struct Pair<'a, K, const IN: usize, const OUT: usize> {
    kernel: K,
    radial: &'a Radial,
    bands: Bands,
    any_band: bool,
    precision: Precision,
    blocks: [Block; 2],
    strengths: [[Lanes; IN]; 2],
}

impl<K: Kernel<IN, OUT>, const IN: usize, const OUT: usize> Pair<'_, K, IN, OUT> {
    #[inline(always)]
    fn sums<S: Backend, T: Real>(self, simd: S, band: Band, scale: Scale) -> [[Lanes; OUT]; 3] {
        let (mut out, mut packs) = ([[Lanes::default(); OUT]; 3], Vec::new());
        Points::<S, T, IN, OUT>::append(
            simd,
            &self.blocks[1],
            &self.strengths[1],
            scale,
            &mut packs,
        );
        let targets = (&self.blocks[0], &self.strengths[0]);
        let mut sum = BlockSum::new(simd, self.kernel, self.radial, targets, scale);
        sum.add::<false>(&[band], &mut packs);
        sum.add_to(&mut out[0]);
        let mut sum = BlockSum::new(simd, self.kernel, self.radial, targets, scale);
        sum.add::<true>(&[band], &mut packs);
        sum.add_to(&mut out[1]);
        Points::add_sums(&packs, scale, &mut out[2]);
        out
    }
}

impl<K: Kernel<IN, OUT>, const IN: usize, const OUT: usize> Task for Pair<'_, K, IN, OUT> {
    type Output = [[Lanes; OUT]; 3];

    #[inline(always)]
    fn run<S: Backend>(self, simd: S) -> Self::Output {
        let ([a, b], mut packs) = (&self.blocks, Vec::<Points<S, f64, 0, 0>>::new());
        Points::append(simd, b, &[], Scale::NONE, &mut packs);
        let band = if self.any_band {
            Band::ANY
        } else {
            self.bands.covering(distance_range(&Points::rows(simd, a, &[], Scale::NONE), &packs))
        };
        let shifted = Scale { origin: [1.0, 0.5, 2.0], strength: 0.25 };
        match self.precision {
            Precision::Single => self.sums::<S::Narrow, f32>(simd.narrow(), band, shifted),
            Precision::Double => self.sums::<S, f64>(simd, band, Scale::NONE),
        }
    }
}

fn check<K: Kernel<IN, OUT>, const IN: usize, const OUT: usize>(
    kernel: K,
    term: impl Fn([f64; 3], [f64; IN]) -> [f64; OUT],
) {
    let mut rng = fastrand::Rng::with_seed(7);
    let delta = 0.8;
    let double = [1e-4, 1e-9, 1e-14].map(|tolerance| (Precision::Double, tolerance, 1e-14));
    let single = [1e-2, 1e-4, 2e-6].map(|tolerance| (Precision::Single, tolerance, 1e-6));
    let smoothed = SMOOTHED.into_iter().flat_map(|order| single.map(|case| (order, case)));
    for (order, (precision, tolerance, rounding)) in
        Order::ALL.into_iter().flat_map(|order| double.map(|case| (order, case))).chain(smoothed)
    {
        let smoothing = Smoothing::on_surface(order, K::POWER);
        let bands = Bands::new(delta * smoothing.cutoff(tolerance).max(1e-9));
        let radial = Radial::new(
            smoothing.clone(),
            delta,
            bands,
            Fit { tolerance, cutoff: bands.cutoff(), precision },
        );
        for trial in 0..200 {
            let (size, gap) = (4.0 * rng.f64().powi(2) + 0.2, 8.0 * rng.f64());
            let mut lanes =
                |size: f64, shift: f64| Lanes(std::array::from_fn(|_| shift + size * rng.f64()));
            let mut blocks =
                [0.0, gap].map(|x| [lanes(size, x), lanes(size, 0.0), lanes(size, 0.0)]);
            if trial % 10 == 0 {
                blocks[1] = blocks[0];
            }
            let strengths: [[Lanes; IN]; 2] =
                [(); 2].map(|_| std::array::from_fn(|_| lanes(2.0, -1.0)));
            for level in SimdLevel::available() {
                let any_band = trial % 4 == 1;
                let sums = level.run(Pair {
                    kernel,
                    radial: &radial,
                    bands,
                    any_band,
                    precision,
                    blocks,
                    strengths,
                });
                for (sums, (to, from)) in sums.iter().zip([(0, 1), (0, 1), (1, 0)]) {
                    for (i, channel) in (0..BLOCK).flat_map(|i| (0..OUT).map(move |c| (i, c))) {
                        let (mut exact, mut allowed) = (0.0, 0.0);
                        for j in 0..BLOCK {
                            let d = [0, 1, 2]
                                .map(|axis| blocks[to][axis].0[i] - blocks[from][axis].0[j]);
                            let r = d.iter().map(|x| x * x).sum::<f64>().sqrt();
                            let factor = smoothing.kernel(r / delta) / delta.powi(K::POWER as i32);
                            exact += factor * term(d, strengths[from].map(|s| s.0[j]))[channel];
                            allowed += (2.0 * tolerance * factor.abs() + rounding) * r.max(1.0);
                        }
                        let error = (sums[channel].0[i] - exact).abs();
                        assert!(
                            error <= allowed,
                            "{level} {order:?} {tolerance:e}: {error:e} > {allowed:e}"
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn every_level_sums_potentials() {
    check(Potential::Whole, |_, [q]| [q]);
}

#[test]
fn every_level_sums_fields() {
    check(Field, |d, [q]| d.map(|x| q * x));
}

#[test]
fn every_level_sums_dipoles() {
    check(Dipole, |d, p| [d[0] * p[0] + d[1] * p[1] + d[2] * p[2]]);
}

#[test]
fn every_level_transposes() {
    struct Transpose;
    impl Task for Transpose {
        type Output = ();
        fn run<S: Backend>(self, simd: S) {
            let numbers: Vec<f64> = (0..64).map(f64::from).collect();
            let mut rows: [_; MAX_LANES] =
                std::array::from_fn(|i| simd.load(&numbers[8 * i..]).raw);
            simd.transpose(&mut rows);
            for (i, row) in rows.iter().enumerate().take(S::LANES) {
                let mut lanes = vec![0.0; S::LANES];
                simd.pack(*row).store(&mut lanes);
                assert_eq!(lanes, (0..S::LANES).map(|j| numbers[8 * j + i]).collect::<Vec<_>>());
            }
        }
    }
    SimdLevel::available().for_each(|level| level.run(Transpose));
}

#[test]
fn what_a_sum_lacks_of_a_plane_is_the_integral_of_its_kernel() {
    for order in &Order::ALL[1..] {
        let [whole, field] =
            [Power::One, Power::Three].map(|power| Smoothing::on_surface(*order, power));
        for smoothing in [Smoothing::soft(*order), whole, field] {
            for lambda in [0.2, 1.0, 2.5] {
                let (power, step) = (smoothing.power() as i32, 1e-4);
                let weight = if power == 1 { 0.5 } else { lambda / 2.0 };
                let term =
                    |rho: f64| step * weight * rho * (rho.powi(-power) - smoothing.kernel(rho));
                let integral: f64 =
                    (0..70_000).map(|k| term(lambda + step * (f64::from(k) + 0.5))).sum();
                assert!(
                    (smoothing.lack(lambda) - integral).abs() < 1e-7,
                    "{smoothing:?} at {lambda}"
                );
            }
        }
    }
}
