//! Meshes, formulas with corners and excluded surfaces, against areas and volumes that are known.

use std::f64::consts::PI;
use std::sync::Arc;

use layerpot_base::Ranks;
use layerpot_geometry::*;
use nalgebra::Rotation3;

type Polyhedron = (Vec<Vec3>, Vec<Vec<usize>>);

fn prism(base: &[[f64; 2]], height: f64) -> Polyhedron {
    let n = base.len();
    let level = |z: f64| base.iter().map(move |&[x, y]| Vec3::new(x, y, z));
    let vertices = level(0.0).chain(level(height));
    let sides = (0..n).map(|k| vec![k, (k + 1) % n, n + (k + 1) % n, n + k]);
    (vertices.collect(), sides.chain([(0..n).rev().collect(), (n..2 * n).collect()]).collect())
}

fn cube(corner: [f64; 3], side: f64) -> Polyhedron {
    let (vertices, faces) = prism(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], 1.0);
    (vertices.iter().map(|x| Vec3::from(corner) + side * x).collect(), faces)
}

fn together(parts: impl IntoIterator<Item = Polyhedron>) -> Polyhedron {
    parts.into_iter().fold((vec![], vec![]), |(mut vertices, mut faces), (more, theirs)| {
        faces.extend(theirs.iter().map(|face| face.iter().map(|k| k + vertices.len()).collect()));
        vertices.extend(more);
        (vertices, faces)
    })
}

/// The unit sphere, with `rings` of quadrilaterals. Those at the poles have a side of no length.
fn globe(rings: usize) -> Polyhedron {
    let vertex = |k: usize| {
        let [down, round] =
            [k / (2 * rings), k % (2 * rings)].map(|i| PI * i as f64 / rings as f64);
        Vec3::new(down.sin() * round.cos(), down.sin() * round.sin(), down.cos())
    };
    let next = |k: usize| k - k % (2 * rings) + (k + 1) % (2 * rings);
    let face = |k: usize| vec![k, k + 2 * rings, next(k) + 2 * rings, next(k)];
    ((0..2 * rings * (rings + 1)).map(vertex).collect(), (0..2 * rings * rings).map(face).collect())
}

fn mesh((vertices, faces): Polyhedron) -> Result<Mesh, String> {
    Mesh::new(vertices, faces).map_err(|fault| fault.to_string())
}

fn notes(mesh: &Mesh) -> String {
    mesh.repairs().iter().map(|repair| format!("{repair}\n")).collect()
}

fn rule(part: &Part, h: f64) -> Quadrature {
    part.quadrature(h, Partition::new(65.0, 1.0).unwrap(), None).unwrap()
}

fn assert_measures(part: &Part, h: f64, [area, volume]: [f64; 2], tolerance: f64) {
    let rule = rule(part, h);
    let flux: Vec3 = rule.normals().iter().zip(rule.weights()).map(|(n, w)| *w * n).sum();
    let errors = [rule.area() / area - 1.0, rule.volume() / volume - 1.0, flux.norm() / area];
    assert!(errors.iter().all(|error| error.abs() < tolerance), "{errors:?} for {area}, {volume}");
}

fn part(mesh: Mesh) -> Part {
    Part::Mesh(Arc::new(mesh))
}

fn formula(text: &str) -> Part {
    Implicit::new(text, None).unwrap().into_part()
}

#[test]
fn any_prism_in_any_place_and_winding_has_its_exact_area_and_volume() {
    let mut random = fastrand::Rng::with_seed(16);
    for _ in 0..40 {
        // A star, which is seldom convex.
        let count = random.usize(3..12);
        let turn = 2.0 * PI / count as f64;
        let radii: Vec<f64> = (0..count).map(|_| 0.3 + random.f64()).collect();
        let corner = |k: usize| [f64::cos, f64::sin].map(|f| radii[k % count] * f(turn * k as f64));
        let base: f64 =
            (0..count).map(|k| radii[k] * radii[(k + 1) % count] * turn.sin() / 2.0).sum();
        let side = |[a, b]: [[f64; 2]; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
        let rim: f64 = (0..count).map(|k| side([corner(k), corner(k + 1)])).sum();

        let (vertices, mut faces) = prism(&(0..count).map(corner).collect::<Vec<_>>(), 0.7);
        faces.iter_mut().filter(|_| random.bool()).for_each(|face| face.reverse());
        let [axis, shift] = [(); 2].map(|()| Vec3::from_fn(|_, _| 4.0 * random.f64() - 2.0));
        let size = 10f64.powi(random.i32(-9..9));
        let vertices = vertices.iter().map(|x| size * (Rotation3::new(axis) * x + shift)).collect();
        let measures = [(2.0 * base + 0.7 * rim) * size.powi(2), 0.7 * base * size.powi(3)];
        let h = size * (0.03 + 0.2 * random.f64());
        assert_measures(&part(mesh((vertices, faces)).unwrap()), h, measures, 1e-12);
    }
}

#[test]
fn cracks_slivers_and_junctions_are_mended_and_named() {
    let (vertices, faces) = cube([0.0; 3], 1.0);
    let mut random = fastrand::Rng::with_seed(1);
    let mut apart = |face: &Vec<usize>| {
        let jiggled = face.iter().map(|&k| vertices[k].map(|x| x + 1e-7 * random.f64()));
        (jiggled.collect(), vec![(0..4).collect()])
    };
    let soup = together(faces.iter().map(&mut apart));
    // One face has a vertex in the middle of an edge, and its neighbour has none.
    let (mut junction, mut sliver) = (cube([0.0; 3], 1.0), cube([0.0; 3], 1.0));
    junction.0.push(Vec3::new(0.3, 0.0, 0.0));
    junction.1[0] = vec![4, 0, 8, 1, 5];
    sliver.0.push(Vec3::new(2.0, 0.0, 0.0));
    sliver.1.extend([vec![0, 1, 8], vec![2, 2, 3]]);
    let mut inverted = cube([0.0; 3], 1.0);
    inverted.1.iter_mut().for_each(|face| face.reverse());
    let cases =
        [(soup, "welded 16"), (junction, ""), (sliver, "dropped 2"), (inverted, "winding of 12")];
    for (polyhedron, note) in cases {
        let mended = mesh(polyhedron).unwrap();
        assert!(notes(&mended).contains(note), "{}", notes(&mended));
        assert_measures(&part(mended), 0.1, [6.0, 1.0], 1e-6);
    }
    assert_eq!(notes(&mesh(cube([0.0; 3], 1.0)).unwrap()), "");
}

#[test]
fn what_bounds_no_solid_is_refused_with_a_count_and_a_place() {
    let unit = || cube([0.0; 3], 1.0);
    let lone = |k: usize| {
        let corners = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
        (
            Vec::from(corners.map(|x| Vec3::from(x) + Vec3::repeat(0.1 * k as f64))),
            vec![vec![0, 1, 2]],
        )
    };
    let mut folded = globe(12);
    folded.0.iter_mut().filter(|x| x.z > 0.6).for_each(|x| x.z -= 2.0);
    let component = (unit().0, vec![vec![0, 1, 2], vec![2, 1, 0]]);
    let cases = [
        (together(std::array::from_fn::<_, 20, _>(lone)), "20 loose triangles, one at ("),
        (together([cube([-1.0; 3], 3.0), lone(0)]), "inside a solid body"),
        (together([unit(), cube([1.0, 1.0, 0.0], 1.0)]), "1 edge, at (1.0, 1.0, 0.5)"),
        (together([unit(), cube([1.0; 3], 1.0)]), "1 vertex, at (1.0, 1.0, 1.0)"),
        (together([unit(), cube([0.5, 0.4, 0.3], 1.0)]), "overlap or touch"),
        (together([unit(), cube([0.5, 0.0, 0.0], 1.0)]), "overlap or touch"),
        (together([unit(), cube([0.2, 0.3, 1.0], 0.2)]), "overlap or touch"),
        (folded, "overlaps itself"),
        (component, "no volume"),
        ((unit().0, vec![]), "no faces"),
        ((unit().0, vec![vec![0, 1, 8]]), "names vertex 8"),
        ((vec![Vec3::repeat(f64::NAN)], vec![]), "not finite"),
    ];
    for (polyhedron, words) in cases {
        let message = mesh(polyhedron).err().unwrap_or_default();
        assert!(message.contains(words), "{words}: {message}");
    }
}

#[test]
fn a_few_tiny_faces_that_cross_get_only_a_note() {
    let (mut vertices, faces) = globe(60);
    // A vertex is raised, and its neighbour is pushed through the spike that it makes.
    let k = 120 * 30;
    (vertices[k], vertices[k + 2]) = (1.1 * vertices[k], 1.02 * vertices[k + 119]);
    assert!(notes(&mesh((vertices, faces)).unwrap()).contains("faces that cross others"));
}

#[test]
fn components_within_components_are_cavities_and_bodies_in_turn() {
    let nest =
        [cube([0.0; 3], 5.0), cube([0.01; 3], 4.0), cube([1.0; 3], 1.0), cube([-2.0; 3], 1.0)];
    let nest = part(mesh(together(nest)).unwrap());
    assert_measures(&nest, 0.3, [6.0 * 43.0, 125.0 - 64.0 + 2.0], 1e-12);
    for (x, inside) in [(0.005, true), (0.5, false), (1.5, true), (4.5, true), (-0.5, false)] {
        assert_eq!(nest.contains(Vec3::repeat(x)), Some(inside));
    }
    let rule = rule(&nest, 0.3);
    let numbers = components(&nest, None, &rule, &Ranks::default());
    let count = layerpot_geometry::count_components(&numbers, &Ranks::default());
    let regions = Regions::new(&rule, numbers, &[(&nest, count)], |_| 0, &Ranks::default());
    assert_eq!([Side::Interior, Side::Exterior].map(|side| regions.count(side)), [3, 1]);
}

#[test]
fn a_formula_has_edges_only_if_its_normal_jumps_along_its_surface() {
    let smooth = [
        "abs(x)^3 + abs(y)^3 + abs(z)^3 - 1",
        "abs(x)^1.5 + y^2 + z^2 - 1",
        "max(x^2 + y^2 + z^2 - 1, x - 1.001)",
        "min(x^2 + y^2 + z^2, (x - 2.1)^2 + y^2 + z^2) - 1",
        "hypot(max(abs(x) - 1, 0), max(abs(y) - 1, 0), max(abs(z) - 1, 0)) - 0.3",
        "(x^2 + y^2 + z^2 - 1)*(1 + abs(x))",
        "sqrt(y^2 + z^2) + x^2 - 1",
    ];
    let edged = [
        "abs(x) + abs(y) + abs(z) - 1",
        "sqrt(x^2) + y^2 + z^2 - 1",
        "max(x^2 + y^2 + z^2 - 1, x - 0.999)",
        "min(x^2 + y^2 + z^2, (x - 0.1)^2 + y^2 + z^2) - 1",
        "min(abs(x)^3 + abs(y)^3 + abs(z)^3 - 1, max(abs(x - 2), abs(y), abs(z)) - 0.01)",
        "max(abs(x - 1e6), abs(y), abs(z)) - 1",
    ];
    smooth.iter().for_each(|text| assert!(formula(text).rule().known_order.is_none(), "{text}"));
    edged.iter().for_each(|text| assert!(formula(text).rule().known_order.is_some(), "{text}"));
}

#[test]
fn unions_intersections_and_differences_have_their_areas_and_volumes() {
    let distance = "hypot(max(abs(x) - 1, 0), max(abs(y) - 1, 0), max(abs(z) - 1, 0))";
    let bodies = [
        ("max(x^2 + y^2 - 1, abs(z) - 1)".into(), [6.0 * PI, 2.0 * PI]),
        ("abs(x) + abs(y) + abs(z) - 1".into(), [4.0 * 3f64.sqrt(), 4.0 / 3.0]),
        (
            "max(abs(x), abs(y), abs(z), 1.25 - x^2 - y^2) - 1".into(),
            [24.0 + 1.5 * PI, 8.0 - PI / 2.0],
        ),
        (format!("{distance} + min(max(abs(x), abs(y), abs(z)) - 1, 0)"), [24.0, 8.0]),
        // Two cubes that share a face.
        (
            "min(max(abs(x), abs(y), abs(z)), max(abs(x - 1), abs(y), abs(z))) - 0.5".into(),
            [10.0, 2.0],
        ),
    ];
    for (text, measures) in bodies {
        let body = formula(&text);
        assert_measures(&body, 0.03, measures, 1e-4);
        assert!(
            components(&body, None, &rule(&body, 0.1), &Ranks::default())
                .iter()
                .all(|&component| component == 0),
            "{text}"
        );
    }
}

#[test]
fn the_excluded_surface_of_two_atoms_has_its_exact_area_and_volume() {
    for (radius, distance, probe) in
        [(1.7, 1.5, 1.4), (2.0, 3.9, 1.4), (1.2, 2.0, 0.5), (1.5, 3.2, 3.0)]
    {
        let atoms =
            [(Vec3::zeros(), radius), (distance * Vec3::y(), radius), (Vec3::repeat(1.3), 0.0)];
        let surface = Part::Creased(Arc::new(ExcludedSurface::new(&atoms, probe).unwrap()));
        assert_measures(
            &surface,
            0.04,
            layerpot_exact::two_atoms_excluded(radius, distance, probe),
            1e-5,
        );
    }
}

#[test]
fn the_excluded_surface_is_where_no_probe_reaches() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut scatter = |reach: f64| Vec3::from_fn(|_, _| reach * (2.0 * random.f64() - 1.0));
    let atoms: Vec<(Vec3, f64)> =
        (0..12).map(|k| (scatter(3.0), 0.8 + 0.1 * f64::from(k))).collect();
    let surface = ExcludedSurface::new(&atoms, 1.4).unwrap();
    let is_free =
        |x: &Vec3| atoms.iter().all(|(centre, radius)| (x - centre).norm() > radius + 1.4 - 1e-8);
    for place in Quadrature::pilot(&surface).unwrap().places().step_by(5) {
        // A probe fits against each point, and none comes any nearer to it.
        assert!(is_free(&(place.point + 1.4 * place.normal)), "{place:?}");
        assert!(
            !(0..500).any(|_| is_free(&(place.point + 1.399 * scatter(1.0).normalize()))),
            "{place:?}"
        );
    }
}

#[test]
fn the_like_faces_of_a_comb_keep_their_own_points() {
    let tooth = |k: u32| {
        [[0.0, 1.0], [-0.1, 1.0], [-0.1, 0.2], [-0.2, 0.2]]
            .map(|[x, y]| [x - 0.2 * f64::from(k), y])
    };
    let base: Vec<[f64; 2]> = (0..4).flat_map(tooth).chain([[-0.8, 0.0], [0.0, 0.0]]).collect();
    let comb = part(mesh(prism(&base, 1.0)).unwrap());
    let rule = rule(&comb, 0.1);
    let flanks: Vec<SurfacePoint> =
        rule.places().filter(|place| place.normal.x.abs() > 0.5).collect();
    assert!(flanks.len() > 400);
    assert!(flanks.iter().all(|place| comb.level_set().sample(place.point).value.abs() < 1e-12));
}
