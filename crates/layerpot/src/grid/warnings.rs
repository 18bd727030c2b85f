//! The warnings that hold for anything that is computed on a grid.

use layerpot_geometry::{Feature, Features, Side};

use super::discretisation::Grid;
use crate::diagnostics::{Detail, Details, Error, Warning};
use crate::settings::ORDINARY_DELTA;
use crate::surface::Recipe;

impl Grid {
    /// The features that the points of all ranks show, if they can show any.
    pub fn features(&self) -> Option<Features> {
        Features::on_grid(self.surface.parts(), &self.points().quadrature, &self.settings.ranks)
    }

    /// The smallest notable feature that the grid does not resolve, at its true size. `seen` is the
    /// smallest that the grid shows itself, and the survey may know of one between its points. Less
    /// needs resolving if all rows are `in_s`.
    pub fn unresolved_feature(
        &self,
        seen: Option<Feature>,
        in_s: bool,
    ) -> Result<Option<Detail>, Error> {
        let (survey, h) = (self.surface.survey()?, self.h());
        let with_detail =
            |feature: &Feature| Some((*feature, survey.detail(feature).for_rows(in_s)?));
        let mut all =
            Vec::from_iter(seen.iter().chain(survey.small_features()).filter_map(with_detail));
        all.sort_by(|a, b| a.1.size.total_cmp(&b.1.size));
        let (notable, mut error) = (survey.rule.notable_error, 0.0);
        let least =
            all.into_iter().take_while(|(_, detail)| detail.spacing() < h).find(|(_, detail)| {
                error += detail.error;
                error >= notable
            });
        Ok(least
            .and_then(|(least, _)| Some(with_detail(&least.magnified(self.surface.parts(), h))?.1)))
    }

    /// A warning if the grid has lost a body, or split one.
    pub fn miscount(&self) -> Result<Option<Warning>, Error> {
        let (survey, shown) = (self.surface.survey()?, self.points().regions.count(Side::Interior));
        let present = survey.bodies().count();
        Ok(survey.is_miscount(shown).then_some(Warning::Miscount { shown, present }))
    }

    /// What the grid fails to resolve in the surface, given the smallest feature `seen` on it.
    pub fn surface_warnings(
        &self,
        seen: Option<Feature>,
        in_s: bool,
    ) -> Result<Vec<Warning>, Error> {
        let bodies: Details = self.surface.survey()?.bodies().map(Detail::of_body).collect();
        let detail = bodies.unresolved(self.h()).next().or(self.unresolved_feature(seen, in_s)?);
        let unresolved = detail.map(|detail| Warning::Unresolved { h: self.h(), detail });
        Ok(unresolved.into_iter().chain(self.miscount()?).collect())
    }

    /// The warnings about the user's meshes and samples, and about the choice of smoothing and sum.
    pub fn setting_warnings(&self) -> Vec<Warning> {
        let (h, delta) = (self.h(), self.measures.delta);
        let is_wide = delta > ORDINARY_DELTA * h
            && self.surface.survey().is_ok_and(|survey| delta > survey.feature);
        let possible = [
            (
                self.surface.recipes.iter().flatten().any(Recipe::is_clipped),
                Warning::ClippedSamples,
            ),
            (is_wide, Warning::WideSmoothing),
            (0.0 < delta && delta < h, Warning::NarrowSmoothing),
            (self.settings.sum.overrides_accuracy(), Warning::ExpertSum),
        ];
        let holding = possible.into_iter().filter_map(|(holds, warning)| holds.then_some(warning));
        self.surface.repairs().map(Warning::Mended).chain(holding).collect()
    }

    /// All warnings about the surface and the settings.
    pub fn warnings(&self, in_s: bool) -> Result<Vec<Warning>, Error> {
        let seen = self.features().and_then(|features| features.least);
        Ok([self.surface_warnings(seen, in_s)?, self.setting_warnings()].concat())
    }
}
