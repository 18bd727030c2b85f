//! What is known of a surface before any grid is chosen.

use std::f64::consts::PI;

use layerpot_geometry::{
    Body, Census, Feature, FeatureKind, Features, Part, QuadratureParts, Rule, SurfacePoint, Union,
    close_approaches, with_heights,
};

use super::recipe::{Pieces, Recipe};
use crate::diagnostics::{Detail, Error};
use crate::once::Once;

/// Quadrature points in an area of h², on average over the directions of the normal.
const POINTS_PER_CELL: f64 = 1.45;
/// A part shows its shape once the square root of its area is this many cells, at some 150 points.
const LEAST_CELLS_ACROSS: f64 = 10.0;

/// A surface is thin if its walls and gaps that are below this share of the square root of its area may
/// cause this much error while unresolved. Three cells across them would take over 14,000 points.
const THIN_WIDTH: f64 = 0.03;
const THIN_ERROR: f64 = 1e-3;
/// A wall or a gap of a thin surface needs this many times fewer cells across it.
const GAIN_IF_THIN: f64 = 3.0;

/// The lines of a formula's grid find a wall that is this many times too thin to be resolved.
const SEEN_WALL: f64 = 6.0;

fn is_wall(feature: &Feature) -> bool {
    matches!(feature.kind, FeatureKind::ThinPart | FeatureKind::NarrowGap)
}

/// The sizes, the bodies and the small features of a surface. They come from coarse grids of the
/// survey's own, so they depend on no h.
pub(crate) struct Survey {
    parts: Union,
    /// The rule of its parts, as it suits how thin they are.
    pub rule: Rule,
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
            rule: parts.rule(),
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
            parts.check_uncrossed(index)?;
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
        let has_gaps = || {
            parts.parts().any(Part::is_open)
                || survey.small_features().any(|own| survey.separates_bodies(own))
        };
        if let Some(rule) = survey.is_thin().then(|| survey.rule.thinned(has_gaps())).flatten() {
            survey.rule = rule;
            let hidden = survey.censuses.iter_mut().flat_map(|(_, census)| &mut census.features);
            // Only parallel faces have a height. Between edges or corners, a gap gains nothing.
            let walls = survey
                .pilot_features
                .iter_mut()
                .chain(hidden)
                .filter(|own| is_wall(own) && own.height > 0.0);
            walls.for_each(|wall| wall.size *= GAIN_IF_THIN);
        }
        Ok(survey)
    }

    /// Whether it has sheets, or walls and gaps that would be dear to resolve with three cells.
    fn is_thin(&self) -> bool {
        let is_narrow = |own: &&Feature| is_wall(own) && own.across < THIN_WIDTH * self.area.sqrt();
        let errors = self
            .small_features()
            .filter(is_narrow)
            .map(|own| Detail::of_feature(own, self.area).error);
        self.parts.parts().any(Part::is_open) || errors.sum::<f64>() > THIN_ERROR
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

    /// One of its features, as a detail of any problem.
    ///
    /// Rows in S need no wall or gap resolved, so long as the grid has all its faces. That of a mesh always
    /// does. Lines may pass over a formula's wall that is a small share of a cell.
    pub fn detail(&self, feature: &Feature) -> Detail {
        let detail = Detail::of_feature(feature, self.area);
        match self.parts.part_at(feature.place.point) {
            _ if !self.rule.is_thin || feature.across == 0.0 => detail,
            Part::Mesh(_) => detail.with_size_in_s(f64::INFINITY),
            Part::Creased(_) => detail.with_size_in_s(SEEN_WALL * feature.size),
            Part::Smooth(_) => detail,
        }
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
