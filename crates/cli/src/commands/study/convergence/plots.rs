//! Errors against h, beside the slopes that theory gives.

use layerpot::study::Refinement;
use layerpot::{Norms, Order, Scheme};
use layerpot_formats::{Axis, Look, Plot, Series};

use super::progress::Progress;
use crate::commands::study::captions;
use crate::report::digits;
use crate::spacing::Spacing;

/// The two norms, in the order of a subject's expected orders.
#[derive(Clone, Copy)]
enum Norm {
    Largest,
    Rms,
}

/// One scheme has both its errors in one plot. Several have a plot for each kind of error.
pub fn all(progress: &Progress) -> Vec<(&'static str, Plot)> {
    let [mut largest, mut rms] = [Norm::Largest, Norm::Rms].map(|norm| series(progress, norm));
    if progress.is_one_number() {
        return vec![("", plot(progress, "error", &[Norm::Largest], largest))];
    } else if progress.runs.len() > 1 {
        return vec![
            ("", plot(progress, "RMS error", &[Norm::Rms], rms)),
            ("-largest", plot(progress, "largest error", &[Norm::Largest], largest)),
        ];
    }
    let (rms, largest) = (rms.remove(0), largest.remove(0));
    let look = Look { variant: 1, ..largest.look };
    let largest = Series { name: "largest".into(), look, ..largest };
    let both = vec![largest, Series { name: "RMS".into(), ..rms }];
    vec![("", plot(progress, "error", &[Norm::Largest, Norm::Rms], both))]
}

/// `label` names the `norms` on the axis.
fn plot(progress: &Progress, label: &'static str, norms: &[Norm], series: Vec<Series>) -> Plot {
    let are_fractions = progress.spacings.iter().all(Spacing::is_fraction);
    let tick = |s: &Spacing| (s.h, if are_fractions { s.to_string() } else { digits(s.h, 3) });
    let basis = match progress.has_estimates() {
        true => "estimated from the finest grid, allowing for its own".into(),
        false => format!("against {}", progress.reference()),
    };
    Plot {
        title: progress.posed.title(),
        subtitle: format!("{}; errors are {basis}", progress.subtitle),
        axes: [Axis::Named("h", progress.spacings.iter().map(tick).collect()), Axis::Log(label)],
        is_plane: false,
        slopes: slopes(progress, norms),
        series,
    }
}

fn slopes(progress: &Progress, norms: &[Norm]) -> Vec<f64> {
    let expected = |(scheme, _): &(Scheme, _)| {
        let orders = progress.posed.subject().expected_orders(*scheme);
        norms.iter().map(move |&norm| orders[norm as usize])
    };
    let mut slopes: Vec<f64> =
        progress.runs.iter().flat_map(expected).filter(|slope| *slope > 0.0).collect();
    slopes.sort_by(f64::total_cmp);
    slopes.dedup();
    slopes
}

fn series(progress: &Progress, norm: Norm) -> Vec<Series> {
    let point = |step: &Refinement| {
        let Norms { max, rms } = step.estimated_error.or(step.error)?;
        Some((step.solution.quadrature().h(), [max, rms][norm as usize]))
    };
    let one = |(index, (scheme, steps)): (usize, &(Scheme, Vec<Refinement>))| {
        let earlier =
            progress.runs[..index].iter().filter(|(other, _)| other.order == scheme.order);
        Series {
            name: captions::smoothing(scheme),
            look: captions::look(scheme.order, Order::ALL.into_iter().rev(), earlier.count()),
            points: steps.iter().filter_map(point).collect(),
        }
    };
    progress.runs.iter().enumerate().map(one).collect()
}
