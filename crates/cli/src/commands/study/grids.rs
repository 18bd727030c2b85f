//! The grids of a study.

use layerpot::study::check_grids;
use layerpot::{Error, Settings, Surface};

use crate::spacing::Spacing;

/// The spacings given, from coarse to fine; or else the body's half-width over each of `cells`.
pub fn spacings(given: &[Spacing], surface: &Surface, cells: &[f64]) -> Vec<Spacing> {
    let half_width = surface.level_set().bounds().size().max() / 2.0;
    let mut spacings = given.to_vec();
    if given.is_empty() {
        spacings.extend(cells.iter().map(|cells| Spacing::from(half_width / cells)));
    }
    spacings.sort_by(|a, b| b.h.total_cmp(&a.h));
    spacings.dedup_by_key(|spacing| spacing.h);
    spacings
}

/// Checks every grid before the first is solved, and names any that is at fault.
pub fn check(spacings: &[Spacing], surface: &Surface, settings: &Settings) -> Result<(), Error> {
    let check_one = |spacing: &Spacing| match check_grids(surface, &[spacing.h], settings) {
        Err(cause @ (Error::Memory { .. } | Error::Delta { .. })) => {
            Err(Error::Invalid(format!("at h = {spacing}, {cause}")))
        }
        other => other,
    };
    spacings.iter().try_for_each(check_one)
}
