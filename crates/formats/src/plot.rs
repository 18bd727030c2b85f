//! Line and scatter plots, as SVG.

use std::error::Error;
use std::io::{self, Write};
use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

/// The palette of Okabe and Ito, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
const FONT: &str = "sans-serif";

/// An axis, with its label.
#[derive(Clone, Copy, Debug)]
pub enum Axis {
    /// Equal steps are equal differences.
    Linear(&'static str),
    /// Equal steps are equal ratios. Values that are not positive are left out.
    Log(&'static str),
}

/// Points that share a colour and a name.
#[derive(Clone, Debug)]
pub struct Series {
    /// The entry in the legend.
    pub name: String,
    /// The (x, y) pairs.
    pub points: Vec<(f64, f64)>,
}

/// A whole plot.
#[derive(Clone, Debug)]
pub struct Plot {
    /// The line above it.
    pub title: &'static str,
    /// The x and y axes.
    pub axes: [Axis; 2],
    /// Whether lines join the points of a series.
    pub joined: bool,
    /// The data.
    pub series: Vec<Series>,
}

impl Plot {
    /// Draws the plot.
    pub fn write_svg(&self, mut out: impl Write) -> io::Result<()> {
        let mut svg = String::new();
        self.draw(&mut svg).map_err(|error| io::Error::other(error.to_string()))?;
        out.write_all(svg.as_bytes())
    }

    fn draw(&self, svg: &mut String) -> Result<(), Box<dyn Error>> {
        let [x, y] = self.axes;
        let place = |series: &Series| -> Vec<(f64, f64)> {
            let placed = series.points.iter().map(|point| (x.place(point.0), y.place(point.1)));
            placed.filter(|(x, y)| (x + y).is_finite()).collect()
        };
        let lines: Vec<_> = self.series.iter().map(place).collect();
        let across = Scale::around(x, lines.iter().flatten().map(|point| point.0));
        let up = Scale::around(y, lines.iter().flatten().map(|point| point.1));

        let page = SVGBackend::with_string(svg, (900, 500)).into_drawing_area();
        page.fill(&WHITE)?;
        let (area, legend) = page.split_horizontally(660);
        let mut chart = ChartBuilder::on(&area)
            .caption(self.title, (FONT, 22))
            .margin(12)
            .x_label_area_size(48)
            .y_label_area_size(72)
            .build_cartesian_2d(across, up)?;
        (chart.configure_mesh().max_light_lines(0).bold_line_style(BLACK.mix(0.12)))
            .label_style((FONT, 17))
            .x_desc(x.label())
            .y_desc(y.label())
            .x_label_formatter(&|at| x.tick(*at))
            .y_label_formatter(&|at| y.tick(*at))
            .draw()?;
        for (index, (series, line)) in self.series.iter().zip(lines).enumerate() {
            let (colour, row) = (COLOURS[index % COLOURS.len()], 60 + 24 * index as i32);
            chart.draw_series(line.iter().map(|point| Circle::new(*point, 3, colour.filled())))?;
            if self.joined {
                chart.draw_series(LineSeries::new(line, colour.stroke_width(2)))?;
            }
            legend.draw(&Circle::new((8, row + 6), 5, colour.filled()))?;
            legend.draw(&Text::new(series.name.as_str(), (20, row), (FONT, 17)))?;
        }
        Ok(page.present()?)
    }
}

impl Axis {
    fn label(self) -> &'static str {
        let (Self::Linear(label) | Self::Log(label)) = self;
        label
    }

    fn place(self, value: f64) -> f64 {
        if matches!(self, Self::Log(_)) { value.log10() } else { value }
    }

    fn tick(self, place: f64) -> String {
        match self {
            Self::Linear(_) => format!("{}", (place * 1e9).round() / 1e9 + 0.0),
            Self::Log(_) => {
                let text = format!("{:.0e}", 10f64.powf(place));
                text.parse()
                    .ok()
                    .filter(|v| (0.001..=1000.0).contains(v))
                    .map_or(text, |v: f64| v.to_string())
            }
        }
    }
}

/// The stretch of an axis that is drawn, in places along it.
struct Scale(Axis, RangedCoordf64);

impl Scale {
    fn around(axis: Axis, places: impl Iterator<Item = f64> + Clone) -> Self {
        let low = places.clone().reduce(f64::min).unwrap_or(0.0);
        let high = places.reduce(f64::max).unwrap_or(1.0);
        let least = if matches!(axis, Axis::Log(_)) || high - low < 1e-9 { 0.2 } else { 0.0 };
        let margin = (0.04 * (high - low)).max(least);
        Self(axis, (low - margin..high + margin).into())
    }
}

impl Ranged for Scale {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        self.1.map(value, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if matches!(self.0, Axis::Linear(_)) || hint.max_num_points() == 0 {
            return self.1.key_points(hint);
        }
        let range = self.range();
        let span = range.end - range.start;
        let digits: &[f64] = if span < 3.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let decades =
            (range.start.floor() as i32..=range.end as i32).step_by(1 + span as usize / 10);
        let ticks =
            decades.flat_map(|power| digits.iter().map(move |d| f64::from(power) + d.log10()));
        ticks.filter(|tick| range.contains(tick)).collect()
    }

    fn range(&self) -> Range<f64> {
        self.1.range()
    }
}
