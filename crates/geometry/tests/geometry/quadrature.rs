//! The quadrature against exact integrals, published counts and awkward grids.

use std::f64::consts::PI;

use layerpot_geometry::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn paper() -> Partition {
    Partition::new(70.0, 1.0).unwrap()
}

fn count(level_set: &dyn LevelSet, h: f64) -> usize {
    Quadrature::new(level_set, h, paper()).unwrap().points().len()
}

/// Separate balls, given by centre and radius.
struct Balls(Vec<(Vec3, f64)>);

impl LevelSet for Balls {
    fn sample(&self, point: Vec3) -> Sample {
        let samples = self.0.iter().map(|(centre, radius)| Sample {
            value: (point - centre).norm() - radius,
            gradient: (point - centre).normalize(),
        });
        samples.min_by(|a, b| a.value.total_cmp(&b.value)).unwrap()
    }

    fn bounds(&self) -> Aabb {
        Aabb::enclosing(self.0.iter().flat_map(|(c, r)| [c.add_scalar(-r), c.add_scalar(*r)]))
    }

    fn range(&self, cell: &Aabb) -> (f64, f64) {
        let (value, reach) = (self.sample(cell.centre()).value, cell.size().norm() / 2.0);
        (value - reach, value + reach)
    }
}

/// A ball's points, counted line by line from its equation.
fn ball_count(centre: Vec3, radius: f64, h: f64) -> usize {
    let lines = |c: f64| ((c - radius) / h).floor() as i64..=((c + radius) / h).ceil() as i64;
    let reach = radius * 70f64.to_radians().sin();
    let mut count = 0;
    for (a, b) in [(centre.x, centre.y), (centre.y, centre.z), (centre.z, centre.x)] {
        for i in lines(a) {
            count += 2 * lines(b)
                .filter(|&j| (i as f64 * h - a).hypot(j as f64 * h - b) <= reach)
                .count();
        }
    }
    count
}

#[test]
fn counts_are_the_published_ones() {
    assert_eq!(count(&Ellipsoid::sphere(1.0).unwrap(), 1.0 / 128.0), 272_718);
    assert_eq!(count(&Ellipsoid::new([1.0, 0.5, 0.5]).unwrap(), 1.0 / 128.0), 112_006);
    assert_eq!(count(&FourAtomMolecule, 1.0 / 128.0), 153_399);
}

#[test]
fn a_node_on_the_surface_counts_once_per_axis() {
    for n in [3.0, 5.0, 9.0, 15.0, 27.0] {
        let sphere = Ellipsoid::sphere(1.0).unwrap();
        assert_eq!(count(&sphere, 1.0 / n), ball_count(Vec3::zeros(), 1.0, 1.0 / n));
        let exact_nodes = Balls(vec![(Vec3::zeros(), n)]);
        assert_eq!(count(&exact_nodes, 1.0), ball_count(Vec3::zeros(), n, 1.0));
    }
}

#[test]
fn a_speck_within_one_edge_is_crossed_twice() {
    let h = 1.0 / 16.0;
    let speck = (Vec3::new(1000.0 + 0.3 * h, 0.0, 0.0), 1e-3 * h);
    let bodies = Balls(vec![(Vec3::zeros(), 1.0), speck]);
    assert_eq!(count(&bodies, h), ball_count(Vec3::zeros(), 1.0, h) + 2);
}

#[test]
fn a_torus_has_its_exact_area_and_volume() {
    let rule = Quadrature::new(
        &Torus::new(1.0, 0.3).unwrap(),
        1.0 / 128.0,
        Partition::new(75.0, 3.0).unwrap(),
    )
    .unwrap();
    assert!((rule.area() / (4.0 * PI * PI * 0.3) - 1.0).abs() < 1e-8);
    assert!((rule.volume() / (2.0 * PI * PI * 0.09) - 1.0).abs() < 1e-8);
}

#[test]
fn the_narrowest_partition_gives_finite_weights() {
    let partition = Partition::new(54.75, 100.0).unwrap();
    let rule = Quadrature::new(&Ellipsoid::sphere(1.0).unwrap(), 1.0 / 64.0, partition).unwrap();
    assert!((rule.area() / (4.0 * PI) - 1.0).abs() < 1e-2);
}

#[test]
fn the_estimate_is_near_the_count_even_for_a_thin_ring() {
    let (ring, h) = (Torus::new(1.0, 0.004).unwrap(), 1.0 / 1024.0);
    let ratio = 1.4 * Quadrature::pilot(&ring).unwrap().area() / (h * h) / count(&ring, h) as f64;
    assert!((0.7..1.4).contains(&ratio), "{ratio}");
}

#[test]
fn bad_parameters_are_refused() {
    let sphere = Ellipsoid::sphere(1.0).unwrap();
    let error = |h| Quadrature::new(&sphere, h, paper()).unwrap_err();
    for h in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(error(h), GeometryError::Spacing(_)));
    }
    for h in [1.0, 10.0, 1e308] {
        assert!(matches!(error(h), GeometryError::TooCoarse { .. }));
    }
    assert!(matches!(error(1e-300), GeometryError::TooFine(_)));
    assert_eq!(Partition::new(54.0, 1.0), Err(GeometryError::Angle(54.0)));
    assert_eq!(Partition::new(70.0, 0.0), Err(GeometryError::Bump(0.0)));
    assert!(Torus::new(1.0, 1.0).is_err() && Ellipsoid::new([1.0, 0.0, 1.0]).is_err());
}

#[test]
fn bounds_that_cut_the_surface_are_refused() {
    struct Cut(Ellipsoid);
    impl LevelSet for Cut {
        fn sample(&self, point: Vec3) -> Sample {
            self.0.sample(point)
        }
        fn bounds(&self) -> Aabb {
            self.0.bounds().grown(-0.2)
        }
        fn range(&self, cell: &Aabb) -> (f64, f64) {
            self.0.range(cell)
        }
    }
    let result = Quadrature::new(&Cut(Ellipsoid::sphere(1.0).unwrap()), 0.05, paper());
    assert!(matches!(result, Err(GeometryError::OutOfBounds(_))));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_ball_has_all_its_points_to_rounding(
        centre in prop::array::uniform3(-5.0..5.0), cells in 2.0..20.0, exponent in -9..9,
    ) {
        let radius = 10f64.powi(exponent);
        let (centre, h) = (Vec3::from(centre) * radius, radius / cells);
        let rule = Quadrature::new(&Balls(vec![(centre, radius)]), h, paper()).unwrap();
        prop_assert_eq!(rule.points().len(), ball_count(centre, radius, h));
        prop_assert!(rule.points().iter().all(|x| ((x - centre).norm() / radius - 1.0).abs() < 1e-14));
    }

    #[test]
    fn ranges_enclose_the_values(
        centre in prop::array::uniform3(-1.5..1.5), half in 0.01..1.0,
        offset in prop::array::uniform3(-1.0..1.0),
    ) {
        let cell = Aabb::around(centre.into(), Vec3::repeat(half));
        let shapes: [&dyn LevelSet; 3] =
            [&Ellipsoid::new([1.0, 0.5, 0.2]).unwrap(), &Torus::new(1.0, 0.3).unwrap(), &FourAtomMolecule];
        for shape in shapes {
            let (low, high) = shape.range(&cell);
            let value = shape.sample(cell.centre() + half * Vec3::from(offset)).value;
            prop_assert!(low <= value && value <= high);
        }
    }
}
