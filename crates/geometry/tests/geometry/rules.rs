//! The rule of a surface with several parts.

use std::sync::Arc;

use layerpot_geometry::*;

fn formula(text: &str) -> Part {
    Implicit::new(text, None).unwrap().into_part()
}

fn tetrahedron() -> Part {
    let corners = vec![Vec3::zeros(), Vec3::x(), Vec3::y(), Vec3::z()];
    Part::Mesh(Arc::new(Mesh::new(corners, [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]).unwrap()))
}

/// The order of the smoothing, the partition, and the order of the error.
fn choices(parts: &[&Part]) -> (u32, Partition, Option<f64>) {
    let rule = Union::new(parts.iter().copied().cloned()).rule();
    (rule.smoothing, (rule.partition)(30.0), rule.known_order.map(|known| known.leading))
}

#[test]
fn a_surface_takes_the_lowest_order_of_its_parts_and_a_partition_that_suits_all() {
    let (ball, mesh) = (formula("x^2 + y^2 + z^2 - 1"), tetrahedron());
    let cube = formula("max(abs(x), abs(y), abs(z)) - 1");
    let (lowest, of_meshes) = (Partition::polynomial(10), Partition::new(60.0, 1.0).unwrap());
    assert_eq!(choices(&[&ball, &ball]), (9, Partition::polynomial(40), None));
    assert_eq!(choices(&[&ball, &cube]), (3, lowest, Some(4.0 / 3.0)));

    // The tetrahedron's normal turns by 90° and by 125°.
    let (_, _, sharpest) = choices(&[&mesh]);
    assert!((1.17..1.3).contains(&sharpest.unwrap()));
    assert_eq!(choices(&[&mesh, &mesh]), (3, of_meshes, sharpest));
    for mixed in [&[&mesh, &ball][..], &[&cube, &mesh], &[&ball, &mesh, &mesh]] {
        assert_eq!(choices(mixed), (3, lowest, sharpest));
    }
}

#[test]
fn a_wall_has_its_true_width_whether_it_is_smooth_or_has_edges() {
    for text in ["(x^2 + y^2)^8 + (z/0.01)^16 - 1", "max(x^2 + y^2 - 1, abs(z) - 0.01)"] {
        let parts = Union::new([formula(text)]);
        let own = parts.parts().next().unwrap();
        let mut small = Features::of_part(&parts, own, &own.pilot().unwrap()).small;
        small.retain(|wall| wall.kind == FeatureKind::ThinPart && wall.place.point.norm() < 0.5);
        assert!(small.len() > 10 && small.iter().all(|wall| (wall.across - 0.02).abs() < 1e-6));
    }
}
