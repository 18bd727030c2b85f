//! A plot's title, chart and legend, and their places on the page.

use std::io::{self, Write};

use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::{Axis, Scale};
use super::look::{Drawn, Look, Page, Pixel};

const FONT: &str = "sans-serif";
const GREY: RGBColor = RGBColor(90, 90, 90);

// The layout, in pixels.
const CHART: Pixel = (660, 470);
const TITLE_HEIGHT: i32 = 40;
const LINE_HEIGHT: i32 = 22;
const TEXT_SIZE: i32 = 18;
/// A character of that size is at most about this wide, on average.
const CHARACTER_WIDTH: i32 = 8;
/// The line and the marker that begin an entry of the legend.
const SAMPLE_WIDTH: i32 = 44;

/// A subtitle is cut off after this many lines.
const SUBTITLE_LINES: usize = 4;
/// A longer line has a marker on only some of its points.
const MOST_MARKERS: usize = 16;
/// Reference slopes start this far across the data, and run for at most this share of its width and
/// of its height. Data that rises leaves that lower right corner empty.
const SLOPES_START: f64 = 0.55;
const SLOPES_RUN: (f64, f64) = (0.28, 0.4);
/// They start below all the data, by this share of its height.
const SLOPES_DROP: f64 = 0.03;

/// Points that share a look and a name.
#[derive(Clone, Debug)]
pub struct Series {
    /// The entry in the legend.
    pub name: String,
    /// Its colour, marker and dashes.
    pub look: Look,
    /// The (x, y) pairs.
    pub points: Vec<(f64, f64)>,
}

/// A whole plot.
#[derive(Clone, Debug)]
pub struct Plot {
    /// What is plotted.
    pub title: &'static str,
    /// What it was measured on. It may hold the user's own text.
    pub subtitle: String,
    /// The x and y axes.
    pub axes: [Axis; 2],
    /// Whether it shows points of the complex plane, which no lines join.
    pub is_plane: bool,
    /// The slopes of straight lines to compare the data with, on logarithmic axes.
    pub slopes: Vec<f64>,
    /// The data.
    pub series: Vec<Series>,
}

type Places = Vec<(f64, f64)>;

impl Plot {
    /// Draws the plot.
    pub fn write_svg(&self, mut out: impl Write) -> io::Result<()> {
        let mut svg = String::new();
        self.draw(&mut svg).map_err(|error| io::Error::other(error.to_string()))?;
        out.write_all(svg.as_bytes())
    }

    fn draw(&self, svg: &mut String) -> Drawn {
        let longest = self.series.iter().map(|series| series.name.chars().count()).max();
        let width = CHART.0 + SAMPLE_WIDTH + CHARACTER_WIDTH * (longest.unwrap_or(0) as i32 + 2);
        let subtitle = wrapped(&self.subtitle, (width / CHARACTER_WIDTH) as usize - 2);
        let top = TITLE_HEIGHT + LINE_HEIGHT * subtitle.len() as i32;
        let height = top + CHART.1.max(LINE_HEIGHT * (self.series.len() as i32 + 1));

        let page = SVGBackend::with_string(svg, (width as u32, height as u32)).into_drawing_area();
        page.fill(&WHITE)?;
        page.draw(&Text::new(self.title, (16, 12), (FONT, 24)))?;
        for (line, y) in subtitle.into_iter().zip((TITLE_HEIGHT..).step_by(LINE_HEIGHT as usize)) {
            page.draw(&Text::new(line, (16, y), (FONT, TEXT_SIZE).into_font().color(&GREY)))?;
        }
        self.draw_chart(&page, top)?;
        let rows = (top + LINE_HEIGHT..).step_by(LINE_HEIGHT as usize);
        for (Series { name, look, .. }, y) in self.series.iter().zip(rows) {
            if !self.is_plane {
                look.draw_line(&page, &[(CHART.0, y), (CHART.0 + SAMPLE_WIDTH - 6, y)])?;
            }
            look.draw_marker(&page, (CHART.0 + SAMPLE_WIDTH / 2 - 3, y))?;
            let style = TextStyle::from((FONT, TEXT_SIZE)).pos(Pos::new(HPos::Left, VPos::Center));
            page.draw(&Text::new(name.as_str(), (CHART.0 + SAMPLE_WIDTH, y), style))?;
        }
        Ok(page.present()?)
    }

    fn draw_chart(&self, page: &Page, top: i32) -> Drawn {
        let [x, y] = &self.axes;
        let place = |series: &Series| -> Places {
            let placed = series.points.iter().map(|point| (x.place(point.0), y.place(point.1)));
            placed.filter(|(x, y)| (x + y).is_finite()).collect()
        };
        let lines: Vec<Places> = self.series.iter().map(place).collect();
        let guides = self.guides(&lines);
        let all = lines.iter().flatten().chain(guides.iter().flatten());
        let across = Scale::around(x, all.clone().map(|point| point.0), 0.0);
        // Otherwise imaginary parts that are only rounding error would fill the chart.
        let least =
            if self.is_plane { (across.range().end - across.range().start) / 4.0 } else { 0.0 };
        let up = Scale::around(y, all.map(|point| point.1), least);

        let area = page.clone().shrink((0, top), CHART);
        let mut chart = ChartBuilder::on(&area)
            .margin(12)
            .margin_right(24)
            .x_label_area_size(48)
            .y_label_area_size(84)
            .build_cartesian_2d(across, up)?;
        (chart.configure_mesh().max_light_lines(0).bold_line_style(BLACK.mix(0.12)))
            .label_style((FONT, TEXT_SIZE))
            .x_desc(x.label())
            .y_desc(y.label())
            .draw()?;
        let pixels = |places: &[(f64, f64)]| -> Vec<Pixel> {
            places.iter().map(|place| chart.backend_coord(place)).collect()
        };
        for (ends, slope) in guides.iter().zip(&self.slopes) {
            let (ends, slope) = (pixels(ends), (100.0 * slope).round() / 100.0);
            let label = format!("slope {slope}").replace('-', "−");
            let style =
                (FONT, TEXT_SIZE).into_font().color(&GREY).pos(Pos::new(HPos::Left, VPos::Center));
            page.draw(&Text::new(label, (ends[1].0 + 6, ends[1].1), style))?;
            page.draw(&DashedPathElement::new(ends, 6, 3, GREY.stroke_width(1)))?;
        }
        for (Series { look, .. }, line) in self.series.iter().zip(&lines) {
            let line = pixels(line);
            let step = if self.is_plane { 1 } else { line.len().div_ceil(MOST_MARKERS).max(1) };
            if !self.is_plane {
                look.draw_line(page, &line)?;
            }
            line.iter().rev().step_by(step).try_for_each(|at| look.draw_marker(page, *at))?;
        }
        Ok(())
    }

    /// The two ends of the line of each reference slope, given the places of each series. There are
    /// none for data with no width.
    fn guides(&self, lines: &[Places]) -> Vec<[(f64, f64); 2]> {
        let extent = |of: fn(&(f64, f64)) -> f64| {
            let places = || lines.iter().flatten().map(of);
            let low = places().fold(f64::INFINITY, f64::min);
            (low, places().fold(f64::NEG_INFINITY, f64::max) - low)
        };
        let ((left, width), (bottom, height)) = (extent(|at| at.0), extent(|at| at.1));
        let (x, y) = (left + SLOPES_START * width, bottom - SLOPES_DROP * height);
        let ends = |slope: &f64| {
            let run = (SLOPES_RUN.0 * width).min(SLOPES_RUN.1 * height / slope.abs());
            [(x, y), (x + run, y + slope * run)]
        };
        self.slopes.iter().filter(|_| width > 0.0).map(ends).collect()
    }
}

/// The words of `text`, in lines of at most `width` characters.
fn wrapped(text: &str, width: usize) -> Vec<String> {
    // XML has no way to write most control characters.
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    let mut lines: Vec<Vec<char>> = Vec::new();
    for word in words.map(|word| word.chars().collect::<Vec<_>>()) {
        for piece in word.chunks(width) {
            match lines.last_mut().filter(|line| line.len() + piece.len() < width) {
                Some(line) => line.extend([' '].iter().chain(piece)),
                None => lines.push(piece.to_vec()),
            }
        }
    }
    if lines.len() > SUBTITLE_LINES {
        lines.truncate(SUBTITLE_LINES);
        lines[SUBTITLE_LINES - 1].push('…');
    }
    lines.into_iter().map(String::from_iter).collect()
}
