//! Pixels, colours and text.

use std::io::{self, Write};

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};

const BAR_WIDTH: usize = 22;
const LINE_HEIGHT: usize = 20;

/// Red, green and blue, from 0 to 255.
type Colour = [f64; 3];

/// Colours for a range of values: blue for the least, through yellow, to red.
pub(super) struct Palette {
    low: f64,
    high: f64,
}

impl Palette {
    pub fn spanning(values: impl Iterator<Item = f64>) -> Self {
        let spans = values.filter(|value| value.is_finite()).map(|value| (value, value));
        let (low, high) = spans.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
        // A range that the labels could not show would only paint the error of a constant.
        let least = (1e-3 * low.abs().max(high.abs())).max(f64::MIN_POSITIVE.sqrt());
        let margin = (least - (high - low)).max(0.0) / 2.0;
        Self { low: low - margin, high: high + margin }
    }

    pub fn span(&self) -> f64 {
        self.high - self.low
    }

    pub fn colour(&self, value: f64) -> Colour {
        if value.is_nan() {
            return [200.0; 3];
        }
        colorous::RED_YELLOW_BLUE
            .eval_continuous((self.high - value) / (self.high - self.low))
            .into_array()
            .map(f64::from)
    }
}

pub(super) struct Canvas {
    width: usize,
    pixels: Vec<[u8; 3]>,
}

impl Canvas {
    pub fn new(width: usize, height: usize) -> Self {
        Self { width, pixels: vec![[255; 3]; width * height] }
    }

    /// Paints a rectangle, by positions from its own top left corner. What is off the canvas is lost.
    pub fn fill(
        &mut self,
        [left, top]: [usize; 2],
        [width, height]: [usize; 2],
        colour: impl Fn(usize, usize) -> Colour,
    ) {
        for (y, row) in self.pixels.chunks_mut(self.width).skip(top).take(height).enumerate() {
            for (x, pixel) in row.iter_mut().skip(left).take(width).enumerate() {
                *pixel = colour(x, y).map(|channel| channel.round() as u8);
            }
        }
    }

    pub fn text(&mut self, [mut left, top]: [usize; 2], text: &str) {
        for glyph in
            text.chars().filter_map(|c| get_raster(c, FontWeight::Regular, RasterHeight::Size20))
        {
            self.fill([left, top], [glyph.width(), glyph.height()], |x, y| {
                [255.0 - f64::from(glyph.pixel(x, y).unwrap_or(0)); 3]
            });
            left += glyph.width();
        }
    }

    pub fn colour_bar(
        &mut self,
        [left, top]: [usize; 2],
        height: usize,
        palette: &Palette,
        title: &str,
    ) {
        let value =
            |y: usize| palette.high - (palette.high - palette.low) * y as f64 / height as f64;
        self.fill([left, top], [BAR_WIDTH, height + 1], |_, y| palette.colour(value(y)));
        self.text([left, top - 3 * LINE_HEIGHT / 2], title);
        let size = palette.high.abs().max(palette.low.abs());
        for y in (0..=4).map(|tick| tick * height / 4) {
            let shown = if value(y).abs() < 1e-4 * size || size < 1e-150 { 0.0 } else { value(y) };
            let label = if (0.1..100.0).contains(&size) {
                format!("{shown:7.3}")
            } else {
                format!("{shown:9.3e}")
            };
            self.fill([left + BAR_WIDTH, top + y], [5, 1], |_, _| [0.0; 3]);
            self.text([left + BAR_WIDTH + 8, top + y - LINE_HEIGHT / 2], &label);
        }
    }

    pub fn write_png(&self, out: impl Write) -> io::Result<()> {
        let mut encoder =
            png::Encoder::new(out, self.width as u32, (self.pixels.len() / self.width) as u32);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        Ok(writer.finish()?)
    }
}
