//! The features that matter to conductors more than their size suggests.

use layerpot_geometry::{Feature, FeatureKind};

use crate::diagnostics::{Detail, Error};
use crate::surface::{Surface, Survey};

pub(super) fn links(survey: &Survey) -> impl Iterator<Item = &Feature> {
    survey.small_features().filter(|feature| feature.kind == FeatureKind::Link)
}

pub(super) fn narrowest<'a>(all: impl Iterator<Item = &'a Feature>) -> Option<&'a Feature> {
    all.min_by(|a, b| a.size.total_cmp(&b.size))
}

/// A feature that can spoil the whole result.
fn decisive(feature: &Feature, survey: &Survey) -> Detail {
    Detail::of_feature(feature, survey.area).with_error(1.0)
}

/// Every conductor has a charge of its own, and charge gathers in the narrowest gap between two. So
/// they matter however small they are.
pub(super) fn bodies_and_gap(surface: &Surface) -> Result<Vec<Detail>, Error> {
    let survey = surface.survey()?;
    let gaps = survey.small_features().filter(|feature| survey.separates_bodies(feature));
    let gap = narrowest(gaps).map(|gap| gap.magnified(surface.parts(), gap.area.sqrt()));
    let gap = gap.map(|gap| decisive(&gap, survey));
    Ok(survey.bodies().map(Detail::of_body).chain(gap).collect())
}

/// The same, and the narrowest link: it alone gives the parts that it joins one potential.
pub(super) fn details_of_conductors(surface: &Surface) -> Result<Vec<Detail>, Error> {
    let survey = surface.survey()?;
    let link = narrowest(links(survey)).map(|link| decisive(link, survey));
    Ok(bodies_and_gap(surface)?.into_iter().chain(link).collect())
}
