//! The rows of the study, and its summary.

use layerpot::front::merge_verdicts;
use layerpot::study::{Refinement, Subject};
use layerpot::{Norms, Scheme, Verdict};
use serde_json::Value;

use super::progress::Progress;
use crate::commands::shared::products_text;
use crate::commands::study::captions;
use crate::report::{Entry, Record, Report, digits};
use crate::spacing::Spacing;

pub fn report(progress: &Progress) -> Report {
    let verdicts = progress.steps().map(|(_, _, step)| &step.verdict);
    let Verdict { converged, warnings, .. } = merge_verdicts(verdicts);
    let mut report = Report { converged, ..Report::new(Record::default(), warnings) };
    progress.posed.describe(&mut report);
    let (summary, reference) = (&mut report.summary, progress.reference());
    if progress.has_exact() {
        summary.add("reference", "errors are against", Entry::plain(reference));
    } else {
        let orders = match progress.has_estimates() {
            true => "allow for the finest grid's own error",
            false => "need three grids whose results differ",
        };
        summary.add("reference", "differences are from", Entry::plain(reference));
        summary.show("errors and orders", orders);
    }
    summary.add("converged", "converged", Entry::success(converged));
    let rows = progress.steps().map(|(scheme, spacing, step)| row(progress, scheme, spacing, step));
    report.rows = rows.collect();
    report
}

fn row(progress: &Progress, scheme: &Scheme, spacing: &Spacing, step: &Refinement) -> Record {
    let (measures, reports, mut row) = (step.solution.measures(), &step.reports, Record::default());
    let longest = reports.iter().max_by_key(|report| report.iterations());
    let longest = longest.unwrap_or(step.solution.report());
    let ran = progress.entrant.name.ran_as(longest).to_string();
    let products: usize = reports.iter().map(|report| report.products).sum();
    let cheap: usize = reports.iter().map(|report| report.cheap_products).sum();
    row.show("smoothing", captions::smoothing(scheme))
        .add("h", "h", spacing.entry())
        .add("points", "points", Entry::plain(measures.points))
        .add("delta", "δ", Entry::new(measures.delta, digits(measures.delta, 3)))
        .show("solver", &ran)
        .add("iterations", "iterations", Entry::plain(longest.iterations()))
        .show("products", products_text(products, cheap));
    add_value(&mut row, progress.posed.subject(), &step.value);
    add_errors(&mut row, progress, step);
    row.add("seconds", "time", Entry::seconds(step.seconds));
    let [of_max, of_rms] = progress.posed.subject().expected_orders(*scheme);
    row.keep("order", scheme.order as u32)
        .keep("delta_rule", delta_rule(scheme))
        .keep("solver", progress.entrant.name.to_string())
        .keep("ran", ran)
        .keep("products", products)
        .keep("cheap_products", cheap)
        .keep("estimated_error.max", step.estimated_error.map(|error| error.max))
        .keep("estimated_error.rms", step.estimated_error.map(|error| error.rms))
        .keep("expected_order.max", of_max)
        .keep("expected_order.rms", of_rms);
    row
}

/// The result under the key that its own command gives it, and its first entry as `value`.
fn add_value(row: &mut Record, subject: Subject, value: &[Vec<f64>]) {
    let (key, label, whole) = match subject {
        Subject::Capacitance(_) => ("capacitance", "C11", Value::from(value)),
        Subject::AddedMass(_) => ("added_mass", "m11", value.into()),
        Subject::Energy(_) => ("energy", "energy", value[0][0].into()),
        _ => return,
    };
    row.add("value", label, Entry::number(value[0][0])).keep(key, whole);
}

/// With no exact solution, a distance from the finest grid is never called an error in the text.
fn add_errors(row: &mut Record, progress: &Progress, step: &Refinement) {
    let both = |norms: Option<Norms>| norms.map(|Norms { max, rms }| [max, rms]);
    for (k, (key, name)) in [("max", "max "), ("rms", "RMS ")].into_iter().enumerate() {
        let [error, estimate, order] =
            [both(step.error), both(step.estimated_error), step.orders].map(|two| Some(two?[k]));
        let [error_key, order_key] = ["error", "observed_order"].map(|of| format!("{of}.{key}"));
        if progress.is_one_number() && k > 0 {
            row.keep(&error_key, error).keep(&order_key, order);
            continue;
        }
        let name = if progress.is_one_number() { "" } else { name };
        let noun = if progress.has_exact() { "error" } else { "difference" };
        row.add(&error_key, &format!("{name}{noun}"), Entry::optional(error, Entry::error));
        if !progress.has_exact() {
            row.show(&format!("{name}error"), estimate.map_or("-".into(), |e| format!("{e:.2e}")));
        }
        row.add(&order_key, "order", Entry::optional(order, Entry::ratio));
    }
}

/// Every entry of a matrix on every grid, since a cell of the main table holds only the first.
pub fn entries(progress: &Progress) -> Vec<Record> {
    let mut rows = Vec::new();
    for (scheme, spacing, step) in progress.steps().filter(|_| !progress.is_one_number()) {
        for (j, entries) in (1..).zip(&step.value) {
            for (k, &entry) in (1..).zip(entries) {
                let mut row = Record::default();
                row.keep("order", scheme.order as u32).keep("delta_rule", delta_rule(scheme));
                row.keep("h", spacing.h).keep("row", j).keep("column", k).keep("value", entry);
                rows.push(row);
            }
        }
    }
    rows
}

fn delta_rule(scheme: &Scheme) -> Option<String> {
    scheme.delta.map(|rule| rule.to_string())
}
