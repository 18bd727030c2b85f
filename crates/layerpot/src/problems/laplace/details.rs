//! What a grid must resolve in the general problem.

use layerpot_geometry::{Feature, Vec3};

use super::problem::Laplace;
use crate::diagnostics::{Detail, Error, Spot, result_size, shares_of_rms};
use crate::operator::ConditionKind;
use crate::problems::decisive::decisive_details;

impl Laplace {
    fn kind_at(&self, feature: &Feature) -> ConditionKind {
        self.conditions[self.condition_at(feature.place.point)].kind()
    }

    /// The bodies, gaps and links that decide its solution.
    pub(super) fn decisive_details(&self) -> Result<Vec<Detail>, Error> {
        let has_conductors = self.has(ConditionKind::is_conductor);
        decisive_details(&self.surface, self.side, has_conductors, |feature| self.kind_at(feature))
    }

    /// The details that its data makes, relative to the size of u if that has been `found`.
    ///
    /// Flux that is spread over a body of radius R makes a potential of about R times its mean size, or
    /// of half that if it changes sign. Missing a narrow spot of flux loses its share of that. Missing
    /// one of a given value is itself an error in u.
    pub(super) fn details_of_data(&self, found: Option<f64>) -> Result<Vec<Detail>, Error> {
        let ([of_values, of_alpha], radius) = (self.scans()?, self.surface.survey()?.radius());
        let size = result_size(of_values.mean_size * radius / 2.0, found);
        let (shares, factor) = match self.has(ConditionKind::involves_value) {
            true => (of_values.shares_of_rms(), radius / size),
            false => (of_values.shares_of_total(), of_values.mean_size * radius / size),
        };
        let of_values = shares.into_iter().map(|detail| detail.with_error(factor * detail.error));
        Ok(of_values.chain(of_alpha.shares_of_rms()).chain(self.details_of_walls(size)?).collect())
    }

    /// The flux g through a fin of height H changes u there by about g H. These are the fins, ribs and
    /// slots, each with its share of the RMS of that over the `size` of u.
    fn details_of_walls(&self, size: f64) -> Result<Vec<Detail>, Error> {
        let survey = self.surface.survey()?;
        let walls = survey.walls().iter().filter(|wall| !self.kind_at(wall).gives_value());
        let walls: Vec<&Feature> = walls.collect();
        if walls.is_empty() || size == 0.0 {
            return Ok(Vec::new());
        }
        let (points, normals): (Vec<Vec3>, Vec<Vec3>) =
            walls.iter().map(|wall| (wall.place.point, wall.place.normal)).unzip();
        let spot = |(wall, flux): (&Feature, f64)| {
            let (detail, area) = (Detail::of_feature(wall, survey.area), wall.area / survey.area);
            Spot { detail: detail.with_error(flux.abs() * wall.height / size), area }
        };
        let fluxes = self.as_fluxes(&points, &normals)?.values;
        Ok(shares_of_rms(walls.into_iter().zip(fluxes).map(spot).collect()))
    }
}
