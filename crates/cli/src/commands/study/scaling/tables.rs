//! The measurements, the exponents that fit them, and which sum is faster from which size.

use layerpot::SumMethod;
use layerpot::study::{Cost, Crossover, Curve, Scaling, Sweep};

use crate::report::{Entry, Record};
use crate::spacing::Spacing;

/// A quantity's JSON key and label, and how to read it.
type Quantity = (&'static str, &'static str, fn(&Cost) -> f64);

const PHASES: [Quantity; 6] = [
    ("quadrature", "quadrature", |cost| cost.quadrature),
    ("plan", "plan", |cost| cost.plan),
    ("diagonal", "diagonal", |cost| cost.diagonal),
    ("near", "near field", |cost| cost.near),
    ("far", "far field", |cost| cost.far),
    ("product", "product", |cost| cost.product),
];
const FITTED: [Quantity; 3] = [
    ("setup", "set-up", |cost| cost.quadrature + cost.plan + cost.diagonal),
    ("product", "product", |cost| cost.product),
    ("memory", "memory", |cost| cost.bytes as f64),
];

pub fn row(cost: &Cost, spacings: &[Spacing]) -> Record {
    let given = spacings.iter().find(|spacing| spacing.h == cost.h);
    let mut row = Record::default();
    row.add("sum", "sum", Entry::plain(cost.method.to_string()))
        .add("h", "h", given.map_or(Entry::number(cost.h), Spacing::entry))
        .add("points", "points", Entry::plain(cost.points))
        .add("threads", "threads", Entry::plain(cost.threads))
        .add("sum_tolerance", "tolerance", tolerance(cost.tolerance))
        .add("sum_error", "error", Entry::error(cost.error));
    for (key, label, seconds) in PHASES {
        row.add(&format!("seconds.{key}"), label, Entry::seconds(seconds(cost)));
    }
    row.add("memory_bytes", "memory", Entry::bytes(cost.bytes as u64));
    row
}

/// The exponents and the crossovers at the first tolerance and number of threads.
pub fn summary(sweep: &Sweep, scaling: &Scaling) -> Record {
    let mut summary = Record::default();
    for &method in &sweep.methods {
        for (key, _, quantity) in FITTED {
            let exponent = scaling.growth(method, quantity).map(|law| law.exponent);
            summary.keep(&format!("exponents.{method}.{key}"), exponent);
        }
    }
    let methods: Vec<_> =
        SumMethod::ALL.into_iter().filter(|m| sweep.methods.contains(m)).collect();
    for (index, &first) in methods.iter().enumerate() {
        for &second in &methods[index + 1..] {
            let points = scaling.crossover(first, second).map(f64::round);
            summary.keep(&format!("crossovers.{second}.{first}"), points);
        }
    }
    summary
}

/// A row of exponents for each sum, tolerance and number of threads that has several grids.
pub fn fits(scaling: &Scaling) -> Vec<Record> {
    let row = |curve: Curve| {
        let mut row = naming(&curve);
        for (key, label, quantity) in FITTED {
            let growth = curve.growth(quantity);
            row.keep(&format!("{key}.exponent"), growth.map(|(law, _)| law.exponent))
                .keep(&format!("{key}.standard_error"), growth.and_then(|(_, error)| error))
                .show(
                    &format!("exponent of {label}"),
                    exponent(&curve, quantity).unwrap_or("-".into()),
                );
        }
        row.keep("rough", curve.warning().is_some());
        row
    };
    scaling.curves().filter(|curve| curve.costs.len() > 1).map(row).collect()
}

/// The fitted exponent of a quantity, with its standard error if there is one, and any caution.
pub fn exponent(curve: &Curve, quantity: fn(&Cost) -> f64) -> Option<String> {
    let (law, error) = curve.growth(quantity)?;
    // Rounded up, so that a fit never looks exact.
    let error = error.map(|error| format!(" ± {:.2}", (100.0 * error).ceil().max(1.0) / 100.0));
    let caution = if curve.warning().is_some() { " (rough)" } else { "" };
    Some(format!("{:.2}{}{caution}", law.exponent, error.unwrap_or_default()))
}

/// A row for each pair of sums at the same tolerance and number of threads.
pub fn comparisons(scaling: &Scaling) -> Vec<Record> {
    let rank = |curve: &Curve| SumMethod::ALL.iter().position(|method| *method == curve.method);
    let are_rivals = |(new, old): &(Curve, Curve)| {
        rank(new) > rank(old) && (new.tolerance, new.threads) == (old.tolerance, old.threads)
    };
    let row = |(new, old): (Curve, Curve)| {
        let crossover = new.overtakes(&old);
        let (points, text) = match crossover {
            Crossover::Always(points) => {
                (Some(points), format!("on every grid; the smallest has {points} points"))
            }
            Crossover::From(points) => {
                (Some(points.round()), format!("from about {points:.0} points"))
            }
            _ => (None, "not on the largest grid that both ran".into()),
        };
        let mut row = naming(&new);
        row.add("against", "against", Entry::plain(old.method.to_string()))
            .add("faster_from", "is faster", Entry::new(points, text))
            .keep("on_every_grid", matches!(crossover, Crossover::Always(_)));
        row
    };
    let pairs = scaling.curves().flat_map(|new| scaling.curves().map(move |old| (new, old)));
    pairs.filter(are_rivals).map(row).collect()
}

/// The start of a row about one curve.
fn naming(curve: &Curve) -> Record {
    let mut row = Record::default();
    row.add("sum", "sum", Entry::plain(curve.method.to_string()))
        .add("threads", "threads", Entry::plain(curve.threads))
        .add("sum_tolerance", "tolerance", tolerance(curve.tolerance));
    row
}

fn tolerance(value: f64) -> Entry {
    Entry::new(value, format!("{value:e}"))
}
