//! Reasons to doubt anything that is computed on a grid.

use layerpot_geometry::{Feature, Features, Side};

use super::discretisation::Grid;
use crate::error::Error;
use crate::settings::ORDINARY_DELTA;
use crate::warnings::{Detail, Details, NOTABLE_HARM, RESOLVING_CELLS, Warning};

impl Grid {
    /// The features of the surface, as the points show them.
    pub fn features(&self) -> Result<Features, Error> {
        self.surface.features_on(&self.quadrature, self.ranks())
    }

    /// The smallest feature that the grid does not resolve, at its true size. `seen` is the
    /// smallest that the grid shows itself, and the survey may know of one between its points.
    pub fn unresolved_feature(&self, seen: Option<Feature>) -> Result<Option<Detail>, Error> {
        let (survey, h) = (self.surface.survey()?, self.quadrature.h());
        if self.surface.has_edges() {
            // Real parts are full of features that are too small to matter.
            let details = survey.small_features().map(|f| Detail::of_feature(f, survey.area()));
            let least = Details::from_iter(details).least_that_matters(NOTABLE_HARM);
            return Ok(least.filter(|least| least.spacing() < h));
        }
        let candidates = seen.into_iter().chain(survey.least_feature());
        let least = candidates.min_by(|a, b| a.size.total_cmp(&b.size));
        Ok(least.filter(|least| least.size < RESOLVING_CELLS * h).map(|least| {
            Detail::of_feature(&least.magnified(self.surface.level_set(), h), survey.area())
        }))
    }

    /// A warning if the grid has lost a body, or split one.
    pub fn miscount(&self) -> Result<Option<Warning>, Error> {
        let (survey, shown) = (self.surface.survey()?, self.regions().count(Side::Interior));
        let present = survey.bodies().count();
        Ok(survey.is_miscount(shown).then_some(Warning::Miscount { shown, present }))
    }

    /// What the grid fails to resolve in the surface, given the smallest feature `seen` on it.
    pub fn surface_warnings(&self, seen: Option<Feature>) -> Result<Vec<Warning>, Error> {
        let h = self.quadrature.h();
        let bodies = self.surface.survey()?.bodies().map(Detail::of_body);
        let small_body =
            bodies.min_by(|a, b| a.size().total_cmp(&b.size())).filter(|b| b.spacing() < h);
        let detail = self.unresolved_feature(seen)?;
        let unresolved = small_body.or(detail).map(|detail| Warning::Unresolved { h, detail });
        Ok(unresolved.into_iter().chain(self.miscount()?).collect())
    }

    /// What is doubtful in the user's meshes and samples, and in the choice of smoothing and sum.
    pub fn setting_warnings(&self) -> Vec<Warning> {
        let (h, delta) = (self.quadrature.h(), self.measures.delta);
        let is_wide = delta > ORDINARY_DELTA * h
            && self.surface.survey().is_ok_and(|survey| delta > survey.feature());
        let doubts = [
            (self.surface.has_clipped_samples(), Warning::ClippedSamples),
            (is_wide, Warning::WideSmoothing),
            (0.0 < delta && delta < h, Warning::NarrowSmoothing),
            (self.settings.sum.overrides_accuracy(), Warning::ExpertSum),
        ];
        let doubts = doubts.into_iter().filter_map(|(holds, warning)| holds.then_some(warning));
        self.surface.notes().into_iter().map(Warning::Worded).chain(doubts).collect()
    }

    /// All warnings about the surface and the settings.
    pub fn warnings(&self) -> Result<Vec<Warning>, Error> {
        Ok([self.surface_warnings(self.features()?.least)?, self.setting_warnings()].concat())
    }
}
