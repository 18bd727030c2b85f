//! The bodies of formulas, molecules, splines and regions, against values that are known.

use std::f64::consts::PI;

use layerpot_base::Ranks;
use layerpot_geometry::*;

fn rule(level_set: &dyn LevelSet, h: f64) -> Quadrature {
    Quadrature::new(level_set, h, Partition::polynomial(22)).unwrap()
}

#[test]
fn the_extent_is_found_at_any_position_and_scale() {
    let bodies = [
        ("x^2 + y^2 + z^2 - 1e-18", 1e-9),
        ("sqrt(x^2 + y^2 + z^2) - 1e9", 1e9),
        ("(x - 2e3)^2 + (y + 5e3)^2 + z^2 - 1", 1.0),
        ("x^2 - 2000*x + 999999 + y^2 + z^2", 1.0),
        ("exp(-1) - exp(-(x - 70)^2 - y^2 - z^2)", 1.0),
        ("1 - 1/sqrt(x^2 + y^2 + z^2)", 1.0),
        ("(x + y)^2/2 + x^2/2 - x*y + y^2/2 + z^2 - 1", 1.0),
        ("exp(2*(x^2 + y^2 + z^2)) - exp(1 + x^2 + y^2 + z^2)", 1.0),
    ];
    for (text, radius) in bodies {
        let body = Implicit::new(text, None).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert!(body.bounds().size().max() < 3.0 * radius, "{text}: {:?}", body.bounds());
        assert!(
            (rule(&body, radius / 16.1).area() / (4.0 * PI * radius * radius) - 1.0).abs() < 1e-4,
            "{text}"
        );
    }
}

#[test]
fn a_formula_with_no_body_is_refused_with_the_cause() {
    let cases = [
        ("x^2 + y^2 + z^2 + 1", "no surface"),
        ("x^2 + y^2 + z^2", "no surface"),
        ("1 - x^2 - y^2 - z^2", "change its sign"),
        ("x^2 + y^2 - 1", "unbounded"),
        ("(x - 3.3)^2 + (y - 1.1)^2 - 1", "unbounded"),
        ("z", "unbounded"),
        ("sqrt(x^2 + y^2 + z^2 - 1)", "not a number"),
        ("sqrt(x) + y^2 + z^2 - 1", "not a number"),
    ];
    for (text, cause) in cases {
        let message = Implicit::new(text, None)
            .and_then(|body| Quadrature::pilot(&body))
            .unwrap_err()
            .to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn a_box_picks_one_body_of_many() {
    let lattice = "2.5 - cos(x) - cos(y) - cos(z)";
    let boxed =
        |reach: f64| Implicit::new(lattice, Some(Aabb::around(Vec3::zeros(), Vec3::repeat(reach))));
    assert!(matches!(boxed(0.9), Err(GeometryError::OutOfBounds(_))));
    assert_eq!(
        rule(&boxed(5.0).unwrap(), 0.1).points().len(),
        rule(&boxed(1.1).unwrap(), 0.1).points().len()
    );
}

#[test]
fn a_gaussian_surface_is_its_formula() {
    let balls: Vec<(Vec3, f64)> = (0..300)
        .map(f64::from)
        .map(|k| (Vec3::new(k.sin(), (2.3 * k).cos(), 0.01 * k) * 9.0, 1.0 + (5.0 * k).sin()))
        .collect();
    let surface = GaussianSurface::new(balls.clone(), 0.5).unwrap();
    for x in Quadrature::pilot(&surface).unwrap().points() {
        let sum: f64 = balls
            .iter()
            .map(|(centre, radius)| (-0.5 * ((x - centre).norm_squared() - radius * radius)).exp())
            .sum();
        assert!((sum - 1.0).abs() < 1e-11);
    }
    let ion = GaussianSurface::new(vec![(Vec3::repeat(5.0), 3.0)], 0.5).unwrap();
    assert!((rule(&ion, 0.1).volume() / (36.0 * PI) - 1.0).abs() < 1e-7);
}

#[test]
fn a_spline_is_exact_for_quintics_up_to_the_edge_of_its_grid() {
    let formula = Formula::of_position("x^4 + 0.1*x^5 + y^2 + 2*z^2 + 0.3*x*y*z - 1").unwrap();
    let (nodes, shape) = (Aabb::around(Vec3::zeros(), Vec3::new(1.2, 1.1, 0.9)), [13, 9, 7]);
    let node = |at: usize| {
        nodes.min
            + Vec3::from([at / 63, at / 7 % 9, at % 7].map(|i| i as f64))
                .component_mul(&Vec3::new(0.2, 0.275, 0.3))
    };
    let values: Vec<f64> = (0..13 * 63).map(|at| formula.sample(node(at)).value).collect();
    let spline = Spline::new(&values, shape, nodes).unwrap();
    let (found, exact) = (
        rule(&spline, 0.051),
        rule(
            &Implicit::new("x^4 + 0.1*x^5 + y^2 + 2*z^2 + 0.3*x*y*z - 1", Some(nodes)).unwrap(),
            0.051,
        ),
    );
    assert_eq!(found.points().len(), exact.points().len());
    assert!(
        found
            .points()
            .iter()
            .zip(found.normals())
            .all(|(x, n)| formula.sample(*x).value.abs() < 1e-10
                && (formula.sample(*x).normal() - n).norm() < 1e-9)
    );
    let negated: Vec<f64> = values.iter().map(|value| -value).collect();
    assert_eq!(Spline::new(&negated, shape, nodes).unwrap_err(), GeometryError::InsideOut);
}

#[test]
fn regions_nest_and_narrow_gaps_stay_open() {
    // A ball in the cavity of a shell, and another ball a third of a cell from the shell.
    let text =
        "(x^2+y^2+z^2 - 1)*(x^2+y^2+z^2 - 0.49)*(x^2+y^2+z^2 - 0.09)*((x + 1.52)^2+y^2+z^2 - 0.25)";
    let part = Implicit::new(text, None).unwrap().into_part();
    let rule = rule(part.level_set(), 0.06);
    let numbers = components(&part, None, &rule, &Ranks::default());
    let count = layerpot_geometry::count_components(&numbers, &Ranks::default());
    let regions = Regions::new(&rule, numbers, &[(&part, count)], |_| 0, &Ranks::default());
    assert_eq!([Side::Interior, Side::Exterior].map(|side| regions.count(side)), [3, 1]);
    let mut seen = std::collections::BTreeMap::new();
    for (i, x) in rule.points().iter().enumerate() {
        let component =
            [1.0, 0.7, 0.3].iter().position(|radius| (x.norm() - radius).abs() < 1e-9).unwrap_or(3);
        let beside = (regions.component(i).body, regions.component(i).cavity);
        assert_eq!(*seen.entry(component).or_insert(beside), beside);
    }
    assert_eq!([0, 1, 2, 3].map(|component| seen[&component].1), [None, Some(0), Some(0), None]);
    assert!(seen[&3].0 == 0 && seen[&0].0 == seen[&1].0 && seen[&2].0 != seen[&0].0);
}
