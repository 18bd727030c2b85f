//! Features of little area that decide a result: keels, ribs, links, and gaps between corners.

use std::f64::consts::PI;
use std::path::Path;

use layerpot::*;

use crate::helpers::*;

const CUBE: &str = "max(abs(x), abs(y), abs(z)) - 0.5";

fn file(name: &str) -> Surface {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("awkward").join(name);
    Surface::from_file(&path, None, 0.5).unwrap().0
}

fn within(tolerance: f64, points: usize) -> Resolution {
    Resolution::tolerance(tolerance).max_points(points)
}

/// Checks that a run fails, and names a feature near a place.
fn assert_names(verdict: &Verdict, words: &str, place: impl Fn(Vec3) -> bool) {
    let missed = verdict.warnings.iter().find(|warning| warning.contains("was not reached"));
    let is_named = missed.is_some_and(|text| text.contains(words) && place(places(text)[0]));
    assert!(!verdict.converged && is_named, "{words}: {verdict:?}");
}

/// A prism along x.
fn prism(section: &[[f64; 2]], length: f64) -> Surface {
    let level = |x: f64| section.iter().map(move |&[y, z]| Vec3::new(x, y, z));
    let vertices: Vec<Vec3> = level(-length / 2.0).chain(level(length / 2.0)).collect();
    let n = section.len();
    let sides = (0..n).map(|k| vec![k, (k + 1) % n, n + (k + 1) % n, n + k]);
    Surface::from_mesh(&vertices, sides.chain([(0..n).rev().collect(), (n..2 * n).collect()]))
        .unwrap()
}

/// One mesh of two unit cubes. The second is where `place` puts the first.
fn two_cubes(place: impl Fn(Vec3) -> Vec3) -> Surface {
    let first = (0..8).map(|k| Vec3::from_fn(|axis, _| f64::from(k >> axis & 1) - 0.5));
    let vertices: Vec<Vec3> = first.clone().chain(first.map(place)).collect();
    let faces =
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    Surface::from_mesh(&vertices, faces.into_iter().chain(faces.map(|f| f.map(|k| k + 8)))).unwrap()
}

#[test]
fn keels_that_give_all_of_the_roll_inertia_are_named_and_the_estimate_covers_them() {
    let keeled = |hull: &str, half: f64| {
        formula(&format!("max(min({hull}, max(abs(y) - 0.105, abs(z) - {half})), abs(x) - 0.5)"))
    };
    let bodies = [
        file("keel.obj"),
        keeled("y^2 + z^2 - 0.01", 5e-4),
        // Grid lines pass through these keels without a sign of them.
        keeled("(y^2 + z^2 - 0.01)/1000", 5e-5),
    ];
    for body in bodies {
        let found = added_mass(&body, within(2e-2, 12_000), &Settings::default()).unwrap();
        assert_names(&found.verdict, "", |at| at.y.abs() > 0.0999);
        // The roll inertia counts as at least 1/1000 of the largest entry, through the body's radius.
        let square = found.solutions[0].measures().area / (4.0 * PI);
        let moments = (0..6).map(|k| found.value[k][k] * if k < 3 { square } else { 1.0 });
        let scale = found.value[3][3].max(1e-3 * moments.fold(0.0, f64::max));
        // Thin keels of height H at the radius r have about π H² r², in two dimensions.
        let error = (found.value[3][3] - PI * (0.005_f64 * 0.1).powi(2)).abs() / scale;
        assert!(error > 2e-2 && found.verdict.estimate.unwrap() > error, "{:?}", found.verdict);
    }
    let once = added_mass(&file("keel.obj"), Resolution::spacing(0.02), &Settings::default());
    assert!(once.unwrap().verdict.warnings.concat().contains("does not resolve"));
}

#[test]
fn blunt_ribs_and_grooves_count_on_a_round_body_unless_they_are_slight() {
    let ribbed = |height: f64, top: f64| {
        let root = (height.abs() / 0.2).asin();
        let arc = (0..=200).map(|k| root + (PI - 2.0 * root) * f64::from(k) / 200.0);
        let rib = [-1.0, 1.0].map(|side| [0.1 + height, side * top * height.abs() / 2.0]);
        let half: Vec<[f64; 2]> = rib
            .into_iter()
            .chain(arc.map(|angle| [0.1 * angle.cos(), 0.1 * angle.sin()]))
            .collect();
        let section = [half.clone(), half.iter().map(|[y, z]| [-y, -z]).collect()].concat();
        added_mass(&prism(&section, 0.4), within(3e-2, 12_000), &Settings::default()).unwrap()
    };
    for (height, top) in [(0.002, 1.0), (0.002, 0.1), (-0.002, 1.0)] {
        assert_names(&ribbed(height, top).verdict, "", |at| at.z.abs() < 0.0011);
    }
    assert!(ribbed(1e-4, 1.0).verdict.converged);
}

#[test]
fn a_flux_through_keels_counts_by_the_potential_that_it_makes() {
    let solve = |flux: &str| {
        let problem = Neumann::from_flux_formula(&file("keel.obj"), flux).unwrap();
        problem.on(Side::Exterior).solve(within(3e-2, 12_000), &Settings::default()).unwrap()
    };
    assert_names(solve("y*nz - z*ny + 0.05*ny").verdict(), "", |at| at.y.abs() > 0.0999);
    assert!(solve("1").verdict().converged);
}

#[test]
fn a_gap_between_corners_or_edges_is_found_in_meshes_and_formulas() {
    let gap = 1e-3;
    let moved = |axes: usize| {
        Vec3::from_fn(|k, _| if k < axes { 1.0 + gap / (axes as f64).sqrt() } else { 0.0 })
    };
    let other = |axes: usize| {
        let [x, y, z]: [f64; 3] = moved(axes).into();
        format!("max(abs(x - {x}), abs(y - {y}), abs(z - {z})) - 0.5")
    };
    // This gap opens from one end of an edge to the other.
    let tapering = |x: Vec3| x + moved(2) + 0.03 * (0.5 - x.z) * Vec3::new(1.0, 1.0, 0.0);
    let pairs = [
        two_cubes(|x| x + moved(3)),
        two_cubes(|x| x + moved(2)),
        two_cubes(tapering),
        Surface::union(&[formula(CUBE), formula(&other(3))]).unwrap(),
        formula(&format!("min({CUBE}, {})", other(3))),
        formula(&format!("min({CUBE}, {})", other(2))),
    ];
    for (index, pair) in pairs.iter().enumerate() {
        let found = capacitance(pair, within(1e-2, 8000), &Settings::default()).unwrap();
        assert_eq!(found.value.len(), 2, "{index}");
        let is_between = |at: Vec3| (at.x - 0.5).hypot(at.y - 0.5) < 2.0 * gap;
        assert_names(&found.verdict, "narrow gap of width 0.001", is_between);
    }
    // Fluid squeezes through a slit, but goes around a point.
    let flow = |pair| added_mass(pair, within(3e-2, 8000), &Settings::default()).unwrap().verdict;
    assert!(flow(&pairs[0]).converged && !flow(&pairs[1]).converged);

    let corners = Surface::union(&[file("cornerA.obj"), file("cornerB.obj")]).unwrap();
    let found = capacitance(&corners, within(1e-3, 40_000), &Settings::default()).unwrap();
    assert!(!found.verdict.converged);
    assert_within(found.value[0][0], 10.450, 5e-3);
}

#[test]
fn a_thin_link_is_named_wherever_it_decides_the_result() {
    let (link, settings) = (file("link.obj"), Settings::default());
    let is_on_link = |at: Vec3| (1.0..=1.2).contains(&at.x) && (at.y - 0.5).abs() < 0.0011;
    let in_field = |condition: &str, resolution| {
        let problem = Laplace::new(&link, [condition.parse().unwrap()]).on(Side::Exterior);
        problem.with_ambient("-x").unwrap().solve(resolution, &settings).unwrap().verdict().clone()
    };
    let inside = Neumann::from_exact_formula(&link, "x").unwrap();
    for verdict in [
        in_field("charge=0", within(1e-2, 8000)),
        capacitance(&link, within(1e-2, 8000), &settings).unwrap().verdict,
        inside.solve(within(3e-2, 8000), &settings).unwrap().verdict().clone(),
    ] {
        assert_names(&verdict, "linking thin part of width 0.002", is_on_link);
    }
    let once = in_field("charge=0", Resolution::spacing(0.06)).warnings.concat();
    assert!(once.contains("linking thin part") && !once.contains("ambient"), "{once}");
    assert!(in_field("neumann=0", within(0.1, 40_000)).converged);
}
