//! A surface from its points, as overlapping discs that are blended where they are about as near.
//! See Zwicker, Pfister, van Baar and Gross, *Surface splatting* (2001).

use nalgebra::{Rotation3, Vector3};

/// The radius of a disc, in spacings of the points.
const DISC: f64 = 1.4;

/// The value and the brightness at each pixel of a square, row by row, seen from above and in front.
pub(super) fn render(
    points: &[[f64; 3]],
    normals: &[[f64; 3]],
    values: &[f64],
    spacing: f64,
    side: usize,
) -> Vec<Option<(f64, f64)>> {
    // On the screen x is to the right, y is up, and z is towards the eye.
    let view = Rotation3::look_at_rh(&Vector3::new(-0.45, 1.0, -0.6), &Vector3::z());
    let seen = || points.iter().map(|point| view * Vector3::from(*point));
    let (low, high) = (
        seen().reduce(|a, b| a.inf(&b)).unwrap_or_default(),
        seen().reduce(|a, b| a.sup(&b)).unwrap_or_default(),
    );
    let scale = side as f64 / ((high - low).xy().max() + 3.0 * spacing);
    let radius = (DISC * spacing * scale).max(1.5);

    // Calls `visit` with the pixel, the height, the weight and the point, for all of every disc.
    let paint = |visit: &mut dyn FnMut(usize, f64, f64, usize)| {
        for (point, position) in seen().enumerate() {
            let (centre, normal) = (
                ((position - (low + high) / 2.0) * scale).add_scalar(side as f64 / 2.0),
                view * Vector3::from(normals[point]),
            );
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
                    visit((side - 1 - y) * side + x, centre.z + dz, closeness * closeness, point);
                }
            }
        }
    };
    let mut front = vec![f64::NEG_INFINITY; side * side];
    paint(&mut |pixel, height, _, _| front[pixel] = front[pixel].max(height));
    let mut sums = vec![(0.0, 0.0, Vector3::zeros()); side * side];
    paint(&mut |pixel, height, weight, point| {
        if height > front[pixel] - 1.5 * radius {
            let (total, value, normal) = sums[pixel];
            sums[pixel] = (
                total + weight,
                value + weight * values[point],
                normal + weight * Vector3::from(normals[point]),
            );
        }
    });
    let light = view.inverse() * Vector3::new(-0.35, 0.5, 0.8).normalize();
    let shade = |(total, value, normal): (f64, f64, Vector3<f64>)| {
        (total > 0.0)
            .then(|| (value / total, 0.42 + 0.58 * normal.normalize().dot(&light).max(0.0)))
    };
    sums.into_iter().map(shade).collect()
}
