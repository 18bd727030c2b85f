//! A surface from its points, as overlapping discs that are blended where they are about as near.
//! See Zwicker, Pfister, van Baar and Gross, *Surface splatting* (2001).

use nalgebra::{Rotation3, Vector3};

use crate::columns::{PointData, tables};

/// The radius of a disc, in spacings of the points.
const DISC: f64 = 1.4;

/// The value and the brightness at each pixel of a square, row by row, seen from above and in front.
/// The `fields` are the points, the normals and the values.
pub(super) fn render(fields: [PointData; 3], spacing: f64, side: usize) -> Vec<Option<(f64, f64)>> {
    // On the screen x is to the right, y is up, and z is towards the eye.
    let view = Rotation3::look_at_rh(&Vector3::new(-0.45, 1.0, -0.6), &Vector3::z());
    let each = |visit: &mut dyn FnMut(Vector3<f64>, Vector3<f64>, f64)| {
        for table in tables(&fields) {
            for &[x, y, z, nx, ny, nz, value] in table.as_chunks().0 {
                visit(view * Vector3::new(x, y, z), view * Vector3::new(nx, ny, nz), value);
            }
        }
    };
    let (mut low, mut high) = (Vector3::repeat(f64::MAX), Vector3::repeat(f64::MIN));
    each(&mut |position, _, _| (low, high) = (low.inf(&position), high.sup(&position)));
    let scale = side as f64 / ((high - low).xy().max() + 3.0 * spacing);
    let radius = (DISC * spacing * scale).max(1.5);

    // Calls `visit` with the pixel, the height, the weight, the normal and the value, for all of
    // every disc.
    let paint = |visit: &mut dyn FnMut(usize, f64, f64, Vector3<f64>, f64)| {
        each(&mut |position, normal, value| {
            let centre = ((position - (low + high) / 2.0) * scale).add_scalar(side as f64 / 2.0);
            let span =
                |at: f64| (at - radius).ceil() as usize..((at + radius + 1.0) as usize).min(side);
            for (x, y) in span(centre.y)
                .filter(|_| normal.z > 0.02)
                .flat_map(|y| span(centre.x).map(move |x| (x, y)))
            {
                let (dx, dy) = (x as f64 - centre.x, y as f64 - centre.y);
                let dz = -(normal.x * dx + normal.y * dy) / normal.z;
                let closeness = 1.0 - (dx * dx + dy * dy + dz * dz) / (radius * radius);
                if closeness > 0.0 {
                    visit(
                        (side - 1 - y) * side + x,
                        centre.z + dz,
                        closeness * closeness,
                        normal,
                        value,
                    );
                }
            }
        });
    };
    let mut front = vec![f64::NEG_INFINITY; side * side];
    paint(&mut |pixel, height, _, _, _| front[pixel] = front[pixel].max(height));
    let mut sums = vec![(0.0, 0.0, Vector3::zeros()); side * side];
    paint(&mut |pixel, height, weight, normal, value| {
        if height > front[pixel] - 1.5 * radius {
            let (total, values, normals) = sums[pixel];
            sums[pixel] = (total + weight, values + weight * value, normals + weight * normal);
        }
    });
    let light = Vector3::new(-0.35, 0.5, 0.8).normalize();
    let shade = |(total, value, normal): (f64, f64, Vector3<f64>)| {
        (total > 0.0)
            .then(|| (value / total, 0.42 + 0.58 * normal.normalize().dot(&light).max(0.0)))
    };
    sums.into_iter().map(shade).collect()
}
