//! What each draw gave, and the totals over many.

use serde::{Deserialize, Serialize};

/// One line of the CSV table.
#[derive(Debug, Deserialize, Serialize)]
pub struct Row {
    pub seed: u64,
    pub family: String,
    pub tolerance: f64,
    pub status: i32,
    pub points: Option<u64>,
    pub error: Option<f64>,
    pub estimate: Option<f64>,
    /// The same for u and for its gradient at any targets.
    pub u_error: Option<f64>,
    pub u_estimate: Option<f64>,
    pub gradient_error: Option<f64>,
    pub gradient_estimate: Option<f64>,
    pub seconds: f64,
    /// Whether the run gave up, though a grid well within the budget meets the tolerance.
    pub needless: bool,
    /// The same for the executable that is compared with.
    pub other_status: Option<i32>,
    pub other_error: Option<f64>,
    pub other_seconds: Option<f64>,
}

/// Whether a run reported success with an error above the tolerance, or with a wrong shape.
pub fn is_broken(status: i32, error: Option<f64>, tolerance: f64) -> bool {
    status == 0 && !error.is_some_and(|error| error <= tolerance)
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

/// Prints how some estimates compare with the true errors. An estimate of 1 claims nothing.
fn margins(name: &str, pairs: impl Iterator<Item = (Option<f64>, Option<f64>)>) {
    let claims =
        pairs.filter_map(|(estimate, error)| Some(estimate.filter(|e| *e < 1.0)? / error?));
    let all: Vec<f64> = claims.collect();
    if !all.is_empty() {
        eprintln!(
            "{name}: estimate/error has the median {:.1} and the least {:.2}, and is below 1 in {} \
             of {}",
            median(all.iter().copied()),
            all.iter().copied().fold(f64::INFINITY, f64::min),
            all.iter().filter(|margin| **margin < 1.0).count(),
            all.len(),
        );
    }
}

/// Prints a line for each family and for all, and then any comparison.
pub fn summarise(rows: &[Row]) {
    let mut families: Vec<&str> = rows.iter().map(|row| &*row.family).collect();
    families.sort_unstable();
    families.dedup();
    eprintln!("problem               draws  broken  refused  needlessly  worst error/tolerance");
    for family in families.into_iter().map(Some).chain([None]) {
        let own = || rows.iter().filter(|row| family.is_none_or(|name| name == row.family));
        let count = |holds: fn(&Row) -> bool| own().filter(|row| holds(row)).count();
        let successes = own().filter(|row| row.status == 0);
        eprintln!(
            "{:<22}{:<7}{:<8}{:<9}{:<12}{:.2}",
            family.unwrap_or("all"),
            own().count(),
            count(|row| is_broken(row.status, row.error, row.tolerance)),
            count(|row| row.status != 0),
            count(|row| row.needless),
            successes.filter_map(|row| Some(row.error? / row.tolerance)).fold(0.0, f64::max),
        );
    }
    let (kept, refused): (Vec<&Row>, Vec<&Row>) = rows.iter().partition(|row| row.status == 0);
    margins("status 0", kept.iter().map(|row| (row.estimate, row.error)));
    margins("refusals", refused.iter().map(|row| (row.estimate, row.error)));
    margins("u at targets", rows.iter().map(|row| (row.u_estimate, row.u_error)));
    margins("∇u at targets", rows.iter().map(|row| (row.gradient_estimate, row.gradient_error)));

    let compared: Vec<(&Row, i32, f64)> =
        rows.iter().filter_map(|row| Some((row, row.other_status?, row.other_seconds?))).collect();
    if !compared.is_empty() {
        let broken = |(row, status, _): &&(&Row, i32, f64)| {
            is_broken(*status, row.other_error, row.tolerance)
        };
        eprintln!(
            "on {} draws the other executable broke {} and refused {}",
            compared.len(),
            compared.iter().filter(broken).count(),
            compared.iter().filter(|(_, status, _)| *status != 0).count(),
        );
        eprintln!(
            "median time {:.2} s against its {:.2} s; median ratio {:.2}",
            median(compared.iter().map(|(row, ..)| row.seconds)),
            median(compared.iter().map(|(.., seconds)| *seconds)),
            median(compared.iter().map(|(row, _, seconds)| row.seconds / seconds)),
        );
    }
}
