//! The search for bodies, against sets of balls that are known.

use layerpot_geometry::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn census(level_set: impl LevelSet + 'static) -> Census {
    let part = Part::Smooth(std::sync::Arc::new(level_set));
    Census::new(&Union::new([part.clone()]), &part, &part.pilot().unwrap()).unwrap()
}

fn ball((centre, radius): &(Vec3, f64)) -> String {
    format!("((x-{})^2+(y-{})^2+(z-{})^2-{radius}^2)", centre.x, centre.y, centre.z)
}

/// A formula that keeps the bounds on its slopes to itself, as a user's own level set does.
struct Opaque(Implicit);

impl LevelSet for Opaque {
    fn sample(&self, point: Vec3) -> Sample {
        self.0.sample(point)
    }

    fn bounds(&self) -> Aabb {
        self.0.bounds()
    }

    fn range(&self, cell: &Aabb) -> (f64, f64) {
        self.0.range(cell)
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_ball_is_found_in_its_place(
        y in -0.5..0.5, z in -0.5..0.5, digits in 0.5..6.0_f64, gap_digits in -1.0..1.5_f64, is_opaque: bool,
    ) {
        let (radius, gap) = (10f64.powf(-digits), 10f64.powf(-gap_digits));
        let centre = Vec3::new(1.0, y, z).normalize() * (1.0 + gap + radius);
        let balls = [(Vec3::new(-2.0, y, 0.0), 0.2), (Vec3::zeros(), 1.0), (centre, radius)];
        let formula = Implicit::new(&balls.each_ref().map(ball).join("*"), None).unwrap();
        let found = if is_opaque { census(Opaque(formula)) } else { census(formula) };
        prop_assert_eq!(found.bodies.len(), 3);
        for (index, (body, (centre, radius))) in found.bodies.iter().zip(balls).enumerate() {
            prop_assert!((body.centroid - centre).norm() < 1e-3 * radius, "{body:?}");
            prop_assert!((body.radius / radius - 1.0).abs() < 1e-2, "{body:?}");
            let place = SurfacePoint { point: centre + radius * Vec3::y(), normal: Vec3::y() };
            prop_assert_eq!(found.body_at(place), Some(index));
        }
    }
}

#[test]
fn cavities_necks_and_corners_make_no_bodies_and_hide_none() {
    let cases = [
        ("(x^2+y^2+z^2-1)*(x^2+y^2+z^2-0.8)", 1),
        ("(x^2+y^2+z^2-1)*(x^2+y^2+z^2-0.49)*(x^2+y^2+z^2-1e-6)", 2),
        // Cassini's ovals, with a thin neck and with a narrow gap.
        ("((x-1)^2+y^2+z^2)*((x+1)^2+y^2+z^2)-1.0002", 1),
        ("((x-1)^2+y^2+z^2)*((x+1)^2+y^2+z^2)-0.9998", 2),
        ("(x^2+y^2+z^2-1)*((sqrt(x^2+y^2)-1.5)^2+z^2-0.01^2)", 2),
        ("1-2*exp(-x^2-y^2-z^2)-2*exp(-1e6*((x-2)^2+y^2+z^2))", 2),
        ("(abs(x)+abs(y)+5*abs(z)-1)*((x-2)^2+y^2+z^2-1e-6)", 2),
    ];
    for (text, count) in cases {
        assert_eq!(census(Implicit::new(text, None).unwrap()).bodies.len(), count, "{text}");
    }
}

#[test]
fn a_spike_between_the_points_of_a_coarse_grid_is_a_feature() {
    let text = "x^2+y^2+z^2-1-0.05*exp(-1e5*((x-0.6)^2+y^2)-(z-0.8)^2)";
    let found = census(Implicit::new(text, None).unwrap());
    let least = found.features.iter().min_by(|a, b| a.size.total_cmp(&b.size)).unwrap();
    assert!(least.size < 3e-3 && (least.place.point - Vec3::new(0.6, 0.0, 0.8)).norm() < 0.05);
}
