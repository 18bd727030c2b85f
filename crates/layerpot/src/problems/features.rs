//! The features of a surface that matter more to some problems than their size suggests.

use layerpot_geometry::{Feature, FeatureKind, Side, Vec3};

use super::laplace::Laplace;
use crate::error::Error;
use crate::operator::Law;
use crate::surface::{Surface, Survey};
use crate::warnings::{Detail, shares_of_rms};

fn links(survey: &Survey) -> impl Iterator<Item = &Feature> {
    survey.small_features().filter(|feature| feature.kind == FeatureKind::Link)
}

fn narrowest<'a>(all: impl Iterator<Item = &'a Feature>) -> Option<&'a Feature> {
    all.min_by(|a, b| a.size.total_cmp(&b.size))
}

/// A feature that can spoil the whole result.
fn decisive(feature: &Feature, survey: &Survey) -> Detail {
    Detail::of_feature(feature, survey.area()).with_harm(1.0)
}

/// Every conductor has a charge of its own, and charge gathers in the narrowest gap between two. So
/// they matter however small they are.
fn bodies_and_gap(surface: &Surface) -> Result<Vec<Detail>, Error> {
    let survey = surface.survey()?;
    let gaps = survey.small_features().filter(|feature| survey.separates_bodies(feature));
    let gap = narrowest(gaps).map(|gap| {
        let magnified = || gap.magnified(surface.level_set(), gap.area.sqrt());
        decisive(&if surface.has_edges() { *gap } else { magnified() }, survey)
    });
    Ok(survey.bodies().map(Detail::of_body).chain(gap).collect())
}

/// The same, and the narrowest link: it alone gives the parts that it joins one potential.
pub(super) fn details_of_conductors(surface: &Surface) -> Result<Vec<Detail>, Error> {
    let survey = surface.survey()?;
    let link = narrowest(links(survey)).map(|link| decisive(link, survey));
    Ok(bodies_and_gap(surface)?.into_iter().chain(link).collect())
}

impl Laplace {
    fn law_at(&self, feature: &Feature) -> Law {
        self.conditions[self.condition_at(feature.foot.point)].law()
    }

    /// The bodies, gaps and links that decide its solution.
    pub(super) fn decisive_details(&self) -> Result<Vec<Detail>, Error> {
        let survey = self.surface.survey()?;
        let has_conductors = self.side == Side::Exterior
            && self.has(|law| matches!(law, Law::Value | Law::Conductor));
        let mut details = if has_conductors { bodies_and_gap(&self.surface)? } else { Vec::new() };
        // A link decides the difference in u between its ends, unless u is given or is outside it.
        let harm = |link: &Feature| match self.law_at(link) {
            Law::Conductor => 1.0,
            Law::Flux | Law::Robin => f64::from(self.side == Side::Interior),
            Law::Dielectric { ratio, .. } => (ratio * link.across / survey.radius()).min(1.0),
            Law::Value => 0.0,
        };
        let link = narrowest(links(survey).filter(|link| harm(link) > 0.0));
        details
            .extend(link.map(|link| Detail::of_feature(link, survey.area()).with_harm(harm(link))));
        Ok(details)
    }

    /// The flux g through a fin of height H changes u there by about g H. These are the fins, ribs and
    /// slots, each with its share of the RMS of that over the `size` of u.
    pub(super) fn details_of_walls(&self, size: f64) -> Result<Vec<Detail>, Error> {
        let survey = self.surface.survey()?;
        let walls = survey.walls().iter().filter(|wall| self.law_at(wall) != Law::Value);
        let walls: Vec<&Feature> = walls.collect();
        if walls.is_empty() || size == 0.0 {
            return Ok(Vec::new());
        }
        let (points, normals): (Vec<Vec3>, Vec<Vec3>) =
            walls.iter().map(|wall| (wall.foot.point, wall.foot.normal)).unzip();
        let detail = |(wall, flux): (&Feature, f64)| {
            let harm = flux.abs() * wall.height / size;
            (Detail::of_feature(wall, survey.area()).with_harm(harm), wall.area / survey.area())
        };
        let fluxes = self.weighed(&points, &normals)?.values;
        Ok(shares_of_rms(walls.into_iter().zip(fluxes).map(detail).collect()))
    }
}
