//! Keeping a whole solution in a .npz file, and getting it back.

use std::path::Path;
use std::sync::Arc;

use layerpot_formats::Draft;

use super::ambient::Ambient;
use super::state::Solution;
use crate::error::Error;
use crate::files::{Samples, Saved, State, draft_saved, read_saved};
use crate::once::Once;
use crate::settings::Settings;
use crate::surface::Surface;

impl Solution {
    /// Reads a solution that was saved as .npz. It gives the same values and files as the one that
    /// was saved, and needs no other file.
    ///
    /// A file cannot hold a [`LevelSet`](crate::LevelSet) of your own. For such a surface, use
    /// [`Solution::load_with`].
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path, None, &Settings::default())
    }

    /// Like [`Solution::load`]. If a `surface` is given, it is used in place of the file's, and the
    /// saved points must lie on it.
    ///
    /// The scheme and the sum always come from the file. `settings` gives only the observer, the
    /// memory and the instruction set. It also gives the ranks, which share the solution however many
    /// of them saved it.
    pub fn load_with(
        path: impl AsRef<Path>,
        surface: Option<&Surface>,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let Saved { grid, density, potential, gradient, state } =
            read_saved(path.as_ref(), surface, settings)?;
        let State { side, dielectrics, ambient, constants, given_fluxes, report, verdict, errors } =
            state;
        let ambient = ambient.map(|text| Ambient::new(&text, grid.surface())).transpose()?;
        let [error, density_error, flux_error] = errors;
        let (grid, gradient) = (Arc::new(grid), Once::from(gradient));
        Ok(Self {
            grid,
            side,
            dielectrics,
            ambient,
            density,
            potential,
            constants,
            given_fluxes,
            lineage: None,
            gradient,
            report,
            verdict,
            error,
            density_error,
            flux_error,
        })
    }

    pub(super) fn draft_saved(&self, path: &Path) -> Result<Draft, Error> {
        let state = State {
            side: self.side,
            dielectrics: self.dielectrics.clone(),
            ambient: self.ambient.as_ref().map(|ambient| ambient.text.clone()),
            constants: self.constants.clone(),
            given_fluxes: self.given_fluxes.clone(),
            report: self.report.clone(),
            verdict: self.verdict.clone(),
            errors: [self.error, self.density_error, self.flux_error],
        };
        let samples = Samples::new(&self.potential, self.gradient()?);
        draft_saved(&self.grid, &self.density, samples, state, path)
    }
}
