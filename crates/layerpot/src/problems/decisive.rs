//! The features that can decide a result, however small they are.

use layerpot_geometry::{Feature, FeatureKind, Side};

use crate::diagnostics::{Detail, Error};
use crate::operator::ConditionKind;
use crate::surface::Surface;

/// The bodies, the gap and the link that matter most, where `kind_at` gives the condition at a feature.
///
/// Every conductor has a charge of its own, and charge gathers in the narrowest gap between two. A link
/// alone decides the difference in u between the pieces that it joins.
pub(super) fn decisive_details(
    surface: &Surface,
    side: Side,
    has_conductors: bool,
    kind_at: impl Fn(&Feature) -> ConditionKind,
) -> Result<Vec<Detail>, Error> {
    let survey = surface.survey()?;
    let narrowest = |matters: &dyn Fn(&Feature) -> bool| {
        survey.small_features().copied().filter(matters).min_by(Feature::by_size)
    };
    let detail = |feature, error| Detail::of_feature(&feature, survey.area).with_error(error);
    let mut details = Vec::new();
    if has_conductors && side == Side::Exterior {
        let gap = narrowest(&|feature| survey.separates_bodies(feature));
        details.extend(survey.bodies().map(Detail::of_body));
        details.extend(gap.map(|gap| detail(gap.magnified(surface.parts(), gap.area.sqrt()), 1.0)));
    }
    let error = |link: &Feature| kind_at(link).error_of_link(side, link.across / survey.radius());
    let link = narrowest(&|feature| feature.kind == FeatureKind::Link && error(feature) > 0.0);
    details.extend(link.map(|link| detail(link, error(&link))));
    Ok(details)
}
