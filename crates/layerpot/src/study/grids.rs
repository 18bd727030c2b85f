//! Checking a study's grids before any time is spent on them.

use crate::diagnostics::Error;
use crate::grid::Choices;
use crate::settings::Settings;
use crate::surface::Surface;

/// Checks that a solve on each of these grids has settings in range and would fit in memory.
pub fn check_grids(surface: &Surface, spacings: &[f64], settings: &Settings) -> Result<(), Error> {
    settings.scheme.check_smoothed()?;
    spacings.iter().try_for_each(|&h| Choices::new(surface, h, settings).map(drop))
}
