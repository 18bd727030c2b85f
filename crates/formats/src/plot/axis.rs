//! Where an axis puts a value, and where it has its ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::Ranged;

/// An axis reaches past its data by this share of their span.
const MARGIN: f64 = 0.05;
/// The least span of a logarithmic axis, in decades. It then always has two ticks.
const LEAST_DECADES: f64 = 0.8;
/// A logarithmic axis has ticks at 2 and 5 too if it spans fewer decades than this.
const FEW_DECADES: f64 = 2.4;
/// About the most labels that fit along an axis.
const MOST_TICKS: usize = 10;

/// An axis, with its label.
#[derive(Clone, Debug)]
pub enum Axis {
    /// Equal steps are equal differences.
    Linear(&'static str),
    /// Equal steps are equal ratios. Values that are not positive are left out.
    Log(&'static str),
    /// A logarithmic axis that has its ticks at just these values, with these names.
    Named(&'static str, Vec<(f64, String)>),
}

impl Axis {
    pub(super) fn label(&self) -> &'static str {
        let (Self::Linear(label) | Self::Log(label) | Self::Named(label, _)) = self;
        label
    }

    /// The place of a value along the axis.
    pub(super) fn place(&self, value: f64) -> f64 {
        if matches!(self, Self::Linear(_)) { value } else { value.log10() }
    }
}

/// The stretch of an axis that is drawn, in places along it.
pub(super) struct Scale<'a>(&'a Axis, RangedCoordf64);

impl<'a> Scale<'a> {
    /// A stretch that holds all the `places`, and is at least `least` long.
    pub fn around(axis: &'a Axis, places: impl Iterator<Item = f64> + Clone, least: f64) -> Self {
        let low = places.clone().reduce(f64::min).unwrap_or(0.0);
        let high = places.reduce(f64::max).unwrap_or(1.0);
        let least = match axis {
            Axis::Log(_) => LEAST_DECADES,
            _ if high == low && least == 0.0 => 1.0,
            _ => least,
        };
        let margin = (MARGIN * (high - low)).max((least - (high - low)) / 2.0);
        Self(axis, (low - margin..high + margin).into())
    }
}

impl Ranged for Scale<'_> {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        self.1.map(value, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let range = self.range();
        let span = range.end - range.start;
        let mut ticks: Vec<f64> = match self.0 {
            _ if hint.max_num_points() == 0 => Vec::new(),
            Axis::Linear(_) => self.1.key_points(hint),
            Axis::Named(_, names) => {
                let mut places: Vec<f64> = names.iter().map(|(value, _)| value.log10()).collect();
                places.sort_by(f64::total_cmp);
                places.dedup_by(|next, kept| *next - *kept < span / (1.5 * MOST_TICKS as f64));
                places
            }
            Axis::Log(_) => {
                let digits: &[f64] = if span < FEW_DECADES { &[1.0, 2.0, 5.0] } else { &[1.0] };
                let step = 1 + (span as usize / MOST_TICKS) as i32;
                (range.start.floor() as i32..=range.end.ceil() as i32)
                    .filter(|power| power % step == 0)
                    .flat_map(|power| digits.iter().map(move |d| f64::from(power) + d.log10()))
                    .collect()
            }
        };
        ticks.retain(|tick| range.contains(tick));
        ticks
    }

    fn range(&self) -> Range<f64> {
        self.1.range()
    }
}

impl ValueFormatter<f64> for Scale<'_> {
    fn format_ext(&self, place: &f64) -> String {
        match self.0 {
            Axis::Linear(_) => format!("{}", (place * 1e9).round() / 1e9 + 0.0).replace('-', "−"),
            Axis::Log(_) => power_of_ten(*place),
            Axis::Named(_, names) => {
                let named = names.iter().find(|(value, _)| value.log10() == *place);
                named.map(|(_, name)| name.clone()).unwrap_or_default()
            }
        }
    }
}

/// 10^`place` to one digit, as in 10⁻³ or 2×10⁴.
fn power_of_ten(place: f64) -> String {
    let text = format!("{:.0e}", 10f64.powf(place));
    let (digit, power) = text.split_once('e').unwrap_or_default();
    let raise = |c: char| c.to_digit(10).and_then(|d| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(d as usize));
    let power: String = power.chars().map(|c| raise(c).unwrap_or('⁻')).collect();
    if digit == "1" { format!("10{power}") } else { format!("{digit}×10{power}") }
}
