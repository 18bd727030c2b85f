//! Robin and dielectric rows on a cube, whose sharp edges make the density singular.

use std::f64::consts::PI;

use layerpot::*;
use layerpot_exact as exact;

use crate::helpers::*;

fn cubes() -> [Surface; 2] {
    [cube_mesh(), formula("max(abs(x - 0.5), abs(y - 0.5), abs(z - 0.5)) - 0.5")]
}

fn wave(x: Vec3) -> Sample {
    let (growth, (sin, cos)) = (x.x.exp(), x.y.sin_cos());
    Sample { value: growth * cos + x.z, gradient: Vec3::new(growth * cos, -growth * sin, 1.0) }
}

fn source(x: Vec3) -> Sample {
    let d = x - Vec3::new(0.6, 0.45, 0.5);
    Sample { value: d.norm().recip(), gradient: -d / d.norm().powi(3) }
}

#[test]
fn a_robin_condition_that_jumps_at_the_edges_has_the_exact_solution() {
    // Each with the sign that α needs there, a target, and the total flux.
    let sides = [
        (Side::Interior, wave as fn(Vec3) -> Sample, 1.0, Vec3::new(0.8, 0.8, 0.3), 0.0),
        (Side::Exterior, source, -1.0, Vec3::new(1.2, 1.2, 0.3), -4.0 * PI),
    ];
    for (cube, size) in cubes().into_iter().zip([20.0, 0.5]) {
        for (side, u, sign, target, flux) in sides {
            let alpha = move |n: Vec3| sign * size * (1.0 + 0.5 * n.x - 0.25 * n.z);
            let data = Data::new(move |x, n| u(x).gradient.dot(&n) + alpha(n) * u(x).value);
            let condition = Condition::Robin(Data::new(move |_, n| alpha(n)), data);
            let problem = Laplace::new(&cube, [condition]).on(side);
            let solution =
                problem.solve(Resolution::tolerance(6e-3), &Settings::default()).unwrap();
            let Verdict { converged, estimate, warnings, .. } = solution.verdict();
            assert!(*converged && warnings.is_empty(), "{warnings:?}");
            let estimate = estimate.unwrap();

            let right = solution.quadrature().points().iter().map(|x| u(*x).value);
            let found = solution.potential();
            let error = Norms::of_difference(found, right).rms / Norms::of(found).rms;
            assert!(error < estimate, "{side}, α = {size}: {error:e}, {estimate:e}");
            let value = solution.evaluate(&[target]).unwrap().potential[0];
            assert_within(value, u(target).value, 1e-3);
            let total = solution.bodies().unwrap()[0].flux;
            assert!((total - flux).abs() < 1e-3 * 4.0 * PI, "{side}, α = {size}: {total}");
        }
    }
}

/// Relative permittivities, each with the polarisability of the unit cube.
///
/// The limits are Helsing and Perfekt's. The others are from a separate panel code: collocation of
/// the double layer, with exact solid angles, on 14², 28² and 56² graded panels a face, extrapolated.
/// That code has both limits to 1e-4.
const POLARISABILITIES: [(f64, f64); 5] = [
    (1e-9, -1.0 - exact::CUBE_ADDED_MASS),
    (0.25, -1.0334),
    (4.0, 1.5776),
    (10.0, 2.5112),
    (1e9, exact::CUBE_POLARISABILITY),
];

#[test]
fn a_dielectric_cube_has_its_polarisability() {
    for cube in cubes() {
        for (permittivity, right) in POLARISABILITIES {
            let problem = Laplace::new(&cube, [Condition::Dielectric(permittivity)]);
            let problem = problem.on(Side::Exterior).with_ambient("0.5 - x").unwrap();
            let solution = problem.solve(Resolution::spacing(0.02), &Settings::default()).unwrap();
            assert!(solution.verdict().converged);
            // Far along the axis, the cube adds α/(4πr²) to the ambient field.
            let far = solution.evaluate(&[Vec3::new(100.5, 0.5, 0.5)]).unwrap().potential[0];
            assert_within((far + 100.0) * 4e4 * PI, right, 5e-3);
        }
    }
}
