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
    /// smallest that the grid shows itself, and the survey may know of one between its points.
    pub fn unresolved_feature(&self, seen: Option<Feature>) -> Result<Option<Detail>, Error> {
        let (survey, h) = (self.surface.survey()?, self.h());
        let detail = |feature: &Feature| Detail::of_feature(feature, survey.area);
        let mut features: Vec<&Feature> = seen.iter().chain(survey.small_features()).collect();
        features.sort_by(|a, b| a.by_size(b));
        let (notable, mut error) = (self.surface.rule().notable_error, 0.0);
        let mut unresolved = features.into_iter().take_while(|own| detail(own).spacing() < h);
        let least = unresolved.find(|own| {
            error += detail(own).error;
            error >= notable
        });
        Ok(least.map(|least| detail(&least.magnified(self.surface.parts(), h))))
    }

    /// A warning if the grid has lost a body, or split one.
    pub fn miscount(&self) -> Result<Option<Warning>, Error> {
        let (survey, shown) = (self.surface.survey()?, self.points().regions.count(Side::Interior));
        let present = survey.bodies().count();
        Ok(survey.is_miscount(shown).then_some(Warning::Miscount { shown, present }))
    }

    /// What the grid fails to resolve in the surface, given the smallest feature `seen` on it.
    pub fn surface_warnings(&self, seen: Option<Feature>) -> Result<Vec<Warning>, Error> {
        let bodies: Details = self.surface.survey()?.bodies().map(Detail::of_body).collect();
        let detail = bodies.unresolved(self.h()).next().or(self.unresolved_feature(seen)?);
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
    pub fn warnings(&self) -> Result<Vec<Warning>, Error> {
        let seen = self.features().and_then(|features| features.least);
        Ok([self.surface_warnings(seen)?, self.setting_warnings()].concat())
    }
}
