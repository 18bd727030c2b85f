//! What is known of a surface before any grid is chosen.

use std::f64::consts::PI;

use layerpot_geometry::{
    Body, Census, Feature, Features, QuadratureParts, SurfacePoint, Union, close_approaches,
    with_heights,
};

use super::recipe::{Pieces, Recipe};
use crate::diagnostics::Error;
use crate::once::Once;

/// Quadrature points in an area of h², on average over the directions of the normal.
const POINTS_PER_CELL: f64 = 1.45;
/// A part shows its shape once the square root of its area is this many cells, at some 150 points.
const LEAST_CELLS_ACROSS: f64 = 10.0;

/// The sizes, the bodies and the small features of a surface. They come from coarse grids of the
/// survey's own, so they depend on no h.
pub(crate) struct Survey {
    parts: Union,
    pub area: f64,
    /// The typical size of the surface's smaller features: its bends, thin parts and gaps.
    pub feature: f64,
    /// The spacing that just shows the shape of the smallest part.
    pub coarsest_spacing: f64,
    /// The bends, thin parts and gaps that are small on the survey's own grids.
    pub pilot_features: Vec<Feature>,
    /// A few thousand points of each part, with their normals.
    pub places: Vec<SurfacePoint>,
    /// The bodies of each part.
    censuses: Vec<(Pieces, Census)>,
    walls: Once<Vec<Feature>>,
}

impl Survey {
    pub(super) fn new(parts: &Union, recipes: &[Option<Recipe>]) -> Result<Self, Error> {
        let mut survey = Self {
            parts: parts.clone(),
            area: 0.0,
            feature: f64::INFINITY,
            coarsest_spacing: f64::INFINITY,
            pilot_features: Vec::new(),
            places: Vec::new(),
            censuses: Vec::new(),
            walls: Once::default(),
        };
        for ((index, part), pieces) in parts.parts().enumerate().zip(recipes.iter().map(Pieces::of))
        {
            let pilot = part.pilot()?;
            parts.check_apart(index, &pilot)?;
            let features = Features::of_part(parts, part, &pilot);
            let census = if pieces == Pieces::Searched {
                Census::new(parts, part, &pilot)?
            } else {
                Census::of_one_body(&pilot)
            };
            survey.area += pilot.area();
            survey.feature = survey.feature.min(features.typical);
            survey.coarsest_spacing =
                survey.coarsest_spacing.min(pilot.area().sqrt() / LEAST_CELLS_ACROSS);
            survey.pilot_features.extend(features.small);
            survey.places.extend(pilot.places().chain(census.features.iter().map(|f| f.place)));
            survey.censuses.push((pieces, census));
        }
        if survey.bodies().count() > 1 {
            let body_at = |place| survey.body_at(place);
            let gaps = close_approaches(parts, &survey.places, survey.area, &body_at);
            survey.pilot_features.extend(gaps);
        }
        Ok(survey)
    }

    /// The radius of a sphere of the same area.
    pub fn radius(&self) -> f64 {
        (self.area / (4.0 * PI)).sqrt()
    }

    /// About how many points the grid of spacing `h` has.
    pub fn points(&self, h: f64) -> f64 {
        POINTS_PER_CELL * (self.area.sqrt() / h).powi(2)
    }

    /// The spacing that gives about this many points.
    pub fn spacing_for(&self, points: f64) -> f64 {
        (POINTS_PER_CELL * self.area / points).sqrt()
    }

    /// The bodies that were found, part by part.
    pub fn bodies(&self) -> impl Iterator<Item = &Body> {
        self.censuses.iter().flat_map(|(_, census)| &census.bodies)
    }

    /// The bodies of one part.
    pub(super) fn census(&self, part: usize) -> &Census {
        &self.censuses[part].1
    }

    /// The features that the search for bodies met, and that a grid may pass over.
    pub fn hidden_features(&self) -> impl Iterator<Item = &Feature> {
        self.censuses.iter().flat_map(|(_, census)| &census.features)
    }

    /// All features that are small beside the part that has them.
    pub fn small_features(&self) -> impl Iterator<Item = &Feature> {
        self.pilot_features.iter().chain(self.hidden_features())
    }

    /// The fins, slots and steps, which are the features that have a height.
    pub fn walls(&self) -> &[Feature] {
        let small = || Vec::from_iter(self.small_features().copied());
        self.walls.get_or(|| with_heights(&self.parts, self.area, &small()))
    }

    /// Whether a grid with this many bodies has lost or split one.
    pub fn is_miscount(&self, bodies: usize) -> bool {
        let is_exact =
            |(pieces, census): &(_, Census)| *pieces == Pieces::One || census.is_complete;
        let found = self.bodies().count();
        bodies < found || (bodies > found && self.censuses.iter().all(is_exact))
    }

    /// The place among [`Survey::bodies`] of the body at a point of the surface.
    pub fn body_at(&self, place: SurfacePoint) -> usize {
        let part = self.parts.nearest(place.point).0;
        let earlier: usize = self.censuses[..part].iter().map(|(_, c)| c.bodies.len()).sum();
        earlier + self.censuses[part].1.body_at(place).unwrap_or(0)
    }

    /// Whether a feature is a gap between two bodies, or may be one.
    pub fn separates_bodies(&self, feature: &Feature) -> bool {
        // A search that gave up on a very narrow gap has taken its two sides for one body.
        let (pieces, census) = &self.censuses[self.parts.nearest(feature.place.point).0];
        let is_unsure = *pieces == Pieces::Searched && !census.is_complete;
        (feature.across_gap())
            .is_some_and(|other| is_unsure || self.body_at(other) != self.body_at(feature.place))
    }
}
