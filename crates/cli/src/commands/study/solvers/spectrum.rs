//! The eigenvalues of the linear system, or approximations to them.

use layerpot::Error;
use layerpot::study::Contest;
use layerpot_formats::{Axis, Look, Plot, Series};
use serde_json::json;

use crate::report::{Entry, Record};
use crate::spacing::Spacing;

/// The most points at which the whole matrix is formed without being asked for. Its eigenvalues then
/// take about a minute.
pub const DENSE_POINTS: usize = 5000;
/// The steps of Arnoldi's method. They cost about three solves, and settle the outlying eigenvalues
/// of the paper's bodies.
const ARNOLDI_STEPS: usize = 40;

/// What is known of the eigenvalues on one grid.
pub struct Spectrum<'a> {
    spacing: &'a Spacing,
    points: usize,
    /// Whether these are all the eigenvalues, and not Ritz values.
    is_whole: bool,
    /// The real and imaginary parts, with the residual of a Ritz value.
    values: Vec<((f64, f64), Option<f64>)>,
}

impl<'a> Spectrum<'a> {
    /// All eigenvalues if it `is_whole`, and otherwise Ritz values.
    pub fn find(contest: &Contest, spacing: &'a Spacing, is_whole: bool) -> Result<Self, Error> {
        let points = contest.operator().measures().points;
        let mut values: Vec<_> = if is_whole {
            contest.eigenvalues()?.into_iter().map(|value| (value, None)).collect()
        } else {
            let values = contest.ritz_values(ARNOLDI_STEPS)?.into_iter();
            values.map(|ritz| ((ritz.real, ritz.imaginary), Some(ritz.residual))).collect()
        };
        values.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0));
        Ok(Self { spacing, points, is_whole, values })
    }

    pub fn rows(&self) -> impl Iterator<Item = Record> {
        self.values.iter().map(|&((real, imaginary), residual)| {
            let mut row = Record::default();
            row.keep("h", self.spacing.h).keep("points", self.points).keep("kind", self.kind());
            row.keep("real", real).keep("imaginary", imaginary).keep("residual", residual);
            row
        })
    }

    fn kind(&self) -> &'static str {
        if self.is_whole { "eigenvalue" } else { "ritz" }
    }

    fn label(&self) -> String {
        let (count, h) = (self.values.len(), self.spacing);
        match self.is_whole {
            true => format!("all {count} eigenvalues at h = {h}"),
            false => format!("{count} Ritz values at h = {h}"),
        }
    }
}

pub fn summary(spectra: &[Spectrum]) -> Entry {
    let object = |s: &Spectrum| {
        let count = s.values.len();
        json!({ "h": s.spacing.h, "points": s.points, "kind": s.kind(), "count": count })
    };
    let labels: Vec<String> = spectra.iter().map(Spectrum::label).collect();
    Entry::new(spectra.iter().map(object).collect::<Vec<_>>(), labels.join("; "))
}

pub fn plot(spectra: &[Spectrum], subtitle: &str) -> Plot {
    let series = |(kind, spectrum): (usize, &Spectrum)| Series {
        name: spectrum.label(),
        look: Look { kind, variant: usize::from(!spectrum.is_whole) },
        points: spectrum.values.iter().map(|(value, _)| *value).collect(),
    };
    // Eigenvalues go last, since a hollow marker would hide the one at its centre.
    Plot {
        title: "Eigenvalues of the bordered operator",
        subtitle: subtitle.into(),
        axes: [Axis::Linear("real part"), Axis::Linear("imaginary part")],
        is_plane: true,
        slopes: Vec::new(),
        series: spectra.iter().enumerate().rev().map(series).collect(),
    }
}
