//! The features that can decide a result, however small they are.

use layerpot_geometry::{Feature, FeatureKind, Side};

use crate::diagnostics::{Detail, Error};
use crate::operator::ConditionKind;
use crate::surface::Surface;

/// Two places of a gap are alike if their widths are within this ratio.
const ALIKE_WIDTHS: f64 = 2.0;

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
    let mut details = Vec::new();
    if has_conductors && side == Side::Exterior {
        details.extend(survey.bodies().map(Detail::of_body));
        details.extend(decisive_gaps(surface)?);
    }
    let error = |link: &Feature| kind_at(link).error_of_link(side, link.across / survey.radius());
    let link = narrowest(&|feature| feature.kind == FeatureKind::Link && error(feature) > 0.0);
    details.extend(link.map(|link| survey.detail(&link).with_error(error(&link))));
    Ok(details)
}

/// The narrowest gap between two bodies, and the one that rows in S find hardest if that is another. They
/// need only resolve how far a gap runs on, at whichever place of about its width that is furthest.
fn decisive_gaps(surface: &Surface) -> Result<Vec<Detail>, Error> {
    let survey = surface.survey()?;
    let with_bodies = |gap: &Feature| {
        let bodies = [gap.place, gap.across_gap()?].map(|place| survey.body_at(place));
        survey
            .separates_bodies(gap)
            .then_some((*gap, [bodies[0].min(bodies[1]), bodies[0].max(bodies[1])]))
    };
    let gaps: Vec<(Feature, [usize; 2])> =
        survey.small_features().filter_map(with_bodies).collect();
    let size_in_s = |(gap, bodies): &(Feature, [usize; 2])| {
        let is_alike = |(other, theirs): &&(Feature, _)| {
            theirs == bodies && other.across <= ALIKE_WIDTHS * gap.across
        };
        let alike = gaps.iter().filter(is_alike).filter(|_| survey.rule.is_thin);
        alike.map(|(other, _)| other.height).fold(gap.size, f64::max)
    };
    let sized: Vec<(&Feature, f64)> = gaps.iter().map(|own| (&own.0, size_in_s(own))).collect();
    let narrowest = sized.iter().min_by(|a, b| a.0.by_size(b.0));
    let hardest = sized
        .iter()
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .filter(|own| Some(own.1) != narrowest.map(|gap| gap.1));
    let detail = |&(gap, size): &(&Feature, f64)| {
        let detail =
            Detail::of_feature(&gap.magnified(surface.parts(), gap.area.sqrt()), survey.area)
                .with_error(1.0);
        if size > gap.size { detail.with_size_in_s(size) } else { detail }
    };
    Ok(narrowest.into_iter().chain(hardest).map(detail).collect())
}
