//! How honest and how costly a tolerance is, over random surfaces and harmonic functions.
//!
//! The arguments are the first seed and the number of pairs. The estimate was tuned on seeds below
//! 400, so higher ones test it.

use std::time::Instant;

use fastrand::Rng;
use layerpot::paper::Case;
use layerpot::{
    Error, Neumann, Norms, Resolution, Sample, Settings, Side, Solution, Surface, Vec3,
};

fn direction(rng: &mut Rng) -> Vec3 {
    Vec3::from_fn(|_, _| rng.f64() - 0.5).normalize()
}

/// A surface within the unit ball, and a point well inside it.
fn surface(kind: u64, rng: &mut Rng) -> Result<(&'static str, Surface, Vec3), Error> {
    let mut between = |low: f64, high: f64| low + (high - low) * rng.f64();
    Ok(match kind % 5 {
        0 => (
            "ellipsoid",
            Surface::ellipsoid([between(0.7, 1.0), between(0.5, 0.8), between(0.5, 0.8)])?,
            Vec3::zeros(),
        ),
        1 => ("torus", Surface::torus(0.68, between(0.24, 0.32))?, 0.68 * Vec3::x()),
        2 => ("molecule", Case::Molecule.surface(), Vec3::zeros()),
        3 => (
            "flat",
            Surface::ellipsoid([between(0.6, 0.8), between(0.6, 0.8), 0.36])?,
            Vec3::zeros(),
        ),
        _ => ("sphere", Surface::sphere(between(0.5, 1.0))?, Vec3::zeros()),
    })
}

fn problem(seed: u64) -> Result<(String, Neumann), Error> {
    let mut rng = Rng::with_seed(seed);
    let (shape, surface, core) = surface(seed, &mut rng)?;
    let (a, rate) = (direction(&mut rng), 1.0 + 2.0 * rng.f64());
    let b = a.cross(&direction(&mut rng)).normalize();
    let wave = move |x: Vec3| {
        let (growth, (sin, cos)) = ((rate * a.dot(&x)).exp(), (rate * b.dot(&x)).sin_cos());
        Sample { value: growth * cos, gradient: rate * growth * (cos * a - sin * b) }
    };
    let saddle = move |x: Vec3| Sample {
        value: a.dot(&x) * b.dot(&x),
        gradient: b.dot(&x) * a + a.dot(&x) * b,
    };
    let source = |centre: Vec3| {
        move |x: Vec3| Sample {
            value: (x - centre).norm().recip(),
            gradient: (centre - x) / (x - centre).norm().powi(3),
        }
    };
    let (name, problem) = match seed % 4 {
        0 => ("wave", Neumann::from_exact(&surface, wave)),
        1 => ("saddle", Neumann::from_exact(&surface, saddle)),
        2 => ("source", Neumann::from_exact(&surface, source((1.2 + 0.2 * rate) * a))),
        _ => {
            ("exterior", Neumann::from_exact(&surface, source(core + 0.05 * a)).on(Side::Exterior))
        }
    };
    Ok((format!("{shape}, {name}"), problem))
}

/// The solution, its relative error, and the seconds.
fn solve(problem: &Neumann, resolution: Resolution) -> Result<(Solution, f64, f64), Error> {
    let start = Instant::now();
    let solution = problem.solve(resolution, &Settings::default())?;
    let error =
        solution.error().map_or(f64::NAN, |error| error.rms) / Norms::of(solution.potential()).rms;
    Ok((solution, error, start.elapsed().as_secs_f64()))
}

/// The time of the coarsest grid that meets the tolerance, in steps of 10% from `h`.
fn cheapest(problem: &Neumann, mut h: f64, tolerance: f64) -> Result<f64, Error> {
    let mut least = None;
    loop {
        let (_, error, seconds) = solve(problem, Resolution::spacing(h))?;
        match (error <= tolerance, least) {
            (true, _) => (least, h) = (Some(seconds), 1.1 * h),
            (false, Some(seconds)) => return Ok(seconds),
            (false, None) => h /= 1.1,
        }
    }
}

fn main() -> Result<(), Error> {
    let numbers: Vec<u64> = std::env::args().filter_map(|word| word.parse().ok()).collect();
    let (first, count) =
        (numbers.first().copied().unwrap_or(400), numbers.get(1).copied().unwrap_or(21));
    let (mut missed, mut in_band, mut costs) = (0, 0, Vec::new());
    println!("problem              tolerance  points   error    estimate/error  cost");
    for seed in first..first + count {
        let ((name, problem), tolerance) = (problem(seed)?, 10f64.powi(-3 - (seed % 7) as i32));
        let (solution, error, seconds) = solve(&problem, Resolution::tolerance(tolerance))?;
        let ratio = solution.verdict().estimate.unwrap_or(f64::NAN) / error;
        let cost = seconds / cheapest(&problem, 1.25 * solution.quadrature().h(), tolerance)?;
        println!(
            "{name:<21}{tolerance:<11.0e}{:<9}{error:<9.1e}{ratio:<16.1}{cost:.1}",
            solution.density().len()
        );
        missed += usize::from(!solution.verdict().converged || error > tolerance);
        in_band += usize::from((1.0..=30.0).contains(&ratio));
        costs.push(cost);
    }
    costs.sort_by(f64::total_cmp);
    let median = costs.get(costs.len() / 2).unwrap_or(&f64::NAN);
    println!(
        "of {count}: {missed} missed the tolerance, {in_band} estimates were 1 to 30 times the error; median cost {median:.1}"
    );
    Ok(())
}
