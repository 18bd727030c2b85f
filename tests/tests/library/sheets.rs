//! Open meshes, which are conductors of no thickness.

use std::f64::consts::{PI, TAU};

use layerpot::*;
use layerpot_exact as exact;

use crate::helpers::*;

fn capacitance_of(surface: &Surface, tolerance: f64) -> Outcome<Vec<Vec<f64>>> {
    let found =
        capacitance(surface, Resolution::tolerance(tolerance), &Settings::default()).unwrap();
    assert!(found.verdict.converged, "{:?}", found.verdict);
    found
}

fn disc() -> Surface {
    let corner = |k: u32| (TAU * f64::from(k) / 360.0).sin_cos();
    let rim = Vec::from_iter((0..360).map(corner).map(|(y, x)| Vec3::new(x, y, 0.0)));
    Surface::from_mesh(&rim, [Vec::from_iter(0..360)]).unwrap()
}

/// The unit sphere within an `angle` of its pole. Every other face is wound the wrong way.
fn bowl(angle: f64) -> Surface {
    let vertex = |k: usize| {
        let ((width, z), (y, x)) =
            ((angle * (k / 96) as f64 / 48.0).sin_cos(), (TAU * (k % 96) as f64 / 96.0).sin_cos());
        Vec3::new(width * x, width * y, z)
    };
    let face = |k: usize| {
        let east = k - k % 96 + (k + 1) % 96;
        if k.is_multiple_of(2) {
            [k, k + 96, east + 96, east]
        } else {
            [east, east + 96, k + 96, k]
        }
    };
    Surface::from_mesh(&Vec::from_iter((0..96 * 49).map(vertex)), (0..96 * 48).map(face)).unwrap()
}

#[test]
fn flat_and_curved_sheets_have_their_known_capacitances() {
    let cases = [
        (plate(0.0, 0.0), exact::SQUARE_CAPACITANCE, 1e-3),
        (disc(), 8.0, 1e-3),
        (bowl(2.0), exact::bowl_capacitance(2.0), 3e-3),
    ];
    for (sheet, right, tolerance) in cases {
        let found = capacitance_of(&sheet, tolerance);
        assert_within(found.value[0][0], right, tolerance);
        let solution = &found.solutions[0];
        assert!(solution.measures().points < 60_000 && solution.sheets() == [0]);
        assert_eq!([solution.measures().volume, solution.bodies().unwrap()[0].volume], [0.0; 2]);
        assert!(solution.measures().centroid.xy().norm() < 1e-3);
    }
}

#[test]
fn sheets_that_meet_are_one_conductor_however_they_are_meshed() {
    // A square in the plane z = 0, with a fin along its middle.
    let corners = |[x, z]: [f64; 2]| [-0.5, 0.5].map(|y| Vec3::new(x, y, z));
    let vertices = [[-0.5, 0.0], [0.0, 0.0], [0.5, 0.0], [0.0, 0.4]].map(corners).concat();
    let strip = |[a, b]: [usize; 2]| [2 * a, 2 * b, 2 * b + 1, 2 * a + 1];
    let sharing = Surface::from_mesh(&vertices, [[0, 1], [1, 2], [1, 3]].map(strip)).unwrap();
    let standing = Surface::from_mesh(&vertices, [[0, 2], [1, 3]].map(strip)).unwrap();
    let solid = formula(
        "min(max(abs(x) - 0.5, abs(y) - 0.5, abs(z) - 0.002), max(abs(x) - 0.002, abs(y) - 0.5, abs(z - 0.2) - 0.2))",
    );
    let right = capacitance_of(&solid, 1e-2).value[0][0];
    assert!(right > 1.05 * exact::SQUARE_CAPACITANCE);
    let [sharing, standing] =
        [sharing, standing].map(|tee| capacitance_of(&tee, 3e-3).value.concat());
    assert_eq!([sharing.len(), standing.len()], [1, 1]);
    assert_within(sharing[0], standing[0], 3e-3);
    // The solid's thickness adds about 1%.
    assert_within(sharing[0], right / 1.01, 1e-2);
    // From two files they would be two conductors, which must not touch.
    let apart = [[0, 2], [1, 3]].map(|ends| Surface::from_mesh(&vertices, [strip(ends)]).unwrap());
    let refused = capacitance(
        &Surface::union(&apart).unwrap(),
        Resolution::spacing(0.1),
        &Settings::default(),
    );
    assert!(matches!(refused, Err(Error::Geometry(GeometryError::Overlap { .. }))), "{refused:?}");
}

#[test]
fn values_and_gradients_are_right_on_both_sides_of_a_disc_and_after_saving() {
    let right = |x: Vec3| {
        let [near, far] = [-1.0, 1.0].map(|side| (x.xy().norm() + side).hypot(x.z));
        2.0 / PI * (2.0 / (near + far)).asin()
    };
    let folder = tempfile::tempdir().unwrap();
    let targets = [1e-4, -1e-4, 0.02, -0.05, 0.5].map(|z| Vec3::new(0.3, 0.4, z));
    for condition in ["dirichlet=1", "charge=8"] {
        let solution = around(&disc(), &[condition])
            .solve(Resolution::spacing(0.02), &Settings::default())
            .unwrap();
        assert_within(solution.bodies().unwrap()[0].flux, -8.0, 2e-3);
        let values = solution.evaluate(&targets).unwrap();
        for (k, target) in targets.iter().enumerate() {
            let slope = |step: Vec3| (right(target + step) - right(target - step)) / 2e-5;
            let (value, gradient) =
                (right(*target), Vec3::from_fn(|axis, _| slope(Vec3::ith(axis, 1e-5))));
            assert_within(values.potential[k], value, 2e-3);
            assert!((values.gradient[k] - gradient).norm() < 1e-2 * gradient.norm(), "{target:?}");
        }
        let path = folder.path().join("disc.npz");
        solution.save(&path).unwrap();
        let loaded = Solution::load(&path).unwrap();
        assert_eq!(
            (loaded.sheets(), loaded.evaluate(&targets).unwrap().gradient),
            (vec![0], values.gradient)
        );
    }
}

#[test]
fn a_disc_in_a_field_has_its_known_dipole_and_no_flux() {
    // Only the field along it induces any charge. Its polarisability there is 16/3.
    let problem = around(&disc(), &["charge=0"]).with_ambient("x + z").unwrap();
    let solution = problem.solve(Resolution::spacing(0.02), &Settings::default()).unwrap();
    let moments =
        solution.quadrature().points().iter().zip(solution.density()).map(|(x, f)| x.x * f);
    assert_within(solution.quadrature().integrate(moments), 16.0 / 3.0, 1e-2);
    let earthed = around(&disc(), &["dirichlet=0"]).with_ambient("z").unwrap();
    let earthed = earthed.solve(Resolution::spacing(0.05), &Settings::default()).unwrap();
    assert!(earthed.bodies().unwrap()[0].flux.abs() < 1e-9);
}

#[test]
fn a_sheet_is_refused_as_anything_but_a_conductor_outside() {
    let (sheet, h, settings) = (plate(0.0, 0.0), Resolution::spacing(0.1), Settings::default());
    let beside_cube = Surface::union(&[box_mesh([2.0; 3], [3.0; 3]), sheet.clone()]).unwrap();
    let refusal = |problem: Laplace| problem.solve(h, &settings).err();
    let cases = [
        (added_mass(&sheet, h, &settings).err(), "flow"),
        (AdjointDoubleLayer::new(&sheet, 0.1, &settings).err(), "flow"),
        (refusal(around(&sheet, &["robin=-1,1"])), "given flux"),
        (
            refusal(around(&beside_cube, &["dirichlet=1", "dielectric=2"])),
            "surface 2 is not closed",
        ),
        (refusal(around(&sheet, &["dielectric=2"])), "needs a volume"),
        (Solvation::new(&sheet, [(Vec3::zeros(), 1.0)], 1.0, 80.0).err(), "needs a volume"),
        (refusal(around(&sheet, &["dirichlet=1"]).on(Side::Interior)), "no interior"),
    ];
    for (error, words) in cases {
        let message = error.map(|error| error.to_string()).unwrap_or_default();
        assert!(message.contains(words) && message.contains("4 open edges"), "{words}: {message}");
    }
    assert!(refusal(around(&beside_cube, &["dielectric=2", "dirichlet=1"])).is_none());
}
