//! Pictures of a surface or a slice, each with a colour bar, as PNG. They need no display.

mod canvas;
mod contours;
mod splat;

use std::io::{self, Write};

use self::canvas::{Canvas, Palette};
use self::contours::{Field, blurred, round_step};
use crate::columns::PointData;

/// The side of the square that a surface or a slice is fitted into, in pixels.
const SIDE: usize = 640;
const BORDER: usize = 30;
/// The width of a colour bar with its labels.
const LEGEND: usize = 170;
/// The width in pixels and the darkness of a line of equal value, and of a body's outline.
const CONTOUR: (f64, f64) = (1.0, 0.6);
const OUTLINE: (f64, f64) = (2.2, 1.0);

/// Draws a shaded surface from its points, which are about `spacing` apart, coloured by `values`.
pub fn write_surface_png(
    out: impl Write,
    points: PointData,
    normals: PointData,
    spacing: f64,
    values: PointData,
) -> io::Result<()> {
    let pixels = splat::render([points, normals, values], spacing, 2 * SIDE);
    let (mut canvas, palette) = (
        Canvas::new(SIDE + LEGEND + 2 * BORDER, SIDE + 2 * BORDER),
        Palette::spanning(values.values.iter()),
    );
    let colour = |x: usize, y: usize| {
        pixels[y * 2 * SIDE + x]
            .map_or([255.0; 3], |(value, light)| palette.colour(value).map(|c| c * light))
    };
    canvas.fill([BORDER; 2], [SIDE; 2], |x, y| {
        // Four samples to a pixel smooth the outline.
        let samples = [(0, 0), (0, 1), (1, 0), (1, 1)]
            .map(|(right, down)| colour(2 * x + right, 2 * y + down));
        [0, 1, 2].map(|channel| samples.iter().map(|sample| sample[channel]).sum::<f64>() / 4.0)
    });
    canvas.colour_bar([SIDE + 2 * BORDER, BORDER + SIDE / 8], 3 * SIDE / 4, &palette, values.name);
    canvas.write_png(out)
}

/// Draws panels side by side, each with a name and values on a grid of this shape. The first index runs
/// fastest and to the right, and the second upwards. Where a value is NaN the panel is grey.
///
/// The first panel gets lines of equal value, and all get the outline of the nodes that are `inside`.
pub fn write_slice_png(
    out: impl Write,
    shape: [usize; 2],
    caption: &str,
    panels: &[(&str, &[f64])],
    inside: &[bool],
) -> io::Result<()> {
    let scale = SIDE as f64 / shape[0].max(shape[1]) as f64;
    let [width, height] = shape.map(|len| ((len as f64 * scale) as usize).max(1));
    let (stride, bar) = (width + LEGEND + BORDER, height.max(SIDE / 3));
    let mut canvas =
        Canvas::new((BORDER + panels.len() * stride).max(SIDE + LEGEND), bar + 5 * BORDER);
    let shares = blurred(inside, shape);
    let body = Field { values: &shares, shape };
    // The light that a line lets through, in a pixel that is so many cells from its middle.
    let light = |(thickness, darkness): (f64, f64), cells: f64| {
        1.0 - darkness * (0.5 + thickness / 2.0 - cells * scale).clamp(0.0, 1.0)
    };
    for (index, &(name, values)) in panels.iter().enumerate() {
        let (left, palette) = (BORDER + index * stride, Palette::spanning(values.iter().copied()));
        let (field, step) = (Field { values, shape }, round_step(palette.span()));
        canvas.fill([left, 2 * BORDER], [width, height], |x, y| {
            let place = [x, height - 1 - y].map(|pixel| (pixel as f64 + 0.5) / scale - 0.5);
            let mut lit = light(OUTLINE, body.distance_to_line(place, 0.5, 2.0));
            if index == 0 {
                lit *= light(CONTOUR, field.distance_to_line(place, 0.0, step));
            }
            palette.colour(field.at(place).0).map(|channel| lit * channel)
        });
        canvas.colour_bar([left + width + BORDER, 2 * BORDER], bar, &palette, name);
        if index == 0 {
            let step: f64 = format!("{step:.0e}").parse().unwrap_or(step);
            let note = format!("lines at multiples of {step:?} in {name}");
            canvas.text([BORDER, bar + 3 * BORDER + 20], &note);
        }
    }
    canvas.text([BORDER, bar + 2 * BORDER + 20], caption);
    canvas.write_png(out)
}
