//! Solving a problem on one grid, and measuring what that grid shows.

use std::sync::Arc;

use layerpot_geometry::{Body, Feature, KnownOrder};

use super::estimate::History;
use super::outcome::Outcome;
use super::problem::{Matrix, Problem};
use super::stage::Stage;
use super::step::Step;
use crate::diagnostics::{Detail, Details, Error};
use crate::grid::Grid;
use crate::richardson::left_over;
use crate::surface::Survey;

/// The share of the tolerance that unresolved details may use up. A grid that leaves no more than
/// this resolves the problem.
const UNRESOLVED_SHARE: f64 = 0.5;
/// Details that together cause less than this share of the tolerance do not lower the trusted order.
const NEGLIGIBLE_SHARE: f64 = 0.02;

/// With rows in S, the order runs from 0.5 to 2.5 as δ passes the width of a wall or a gap. So an extrapolated
/// number may be off by these shares of its correction, after three grids and after more.
const SCATTER_IN_S: (f64, f64) = (0.7, 0.5);
/// While δ is wider than a gap, the error can stay level over several grids. On plates, discs and spheres
/// it was at most this times the share of the energy that is smoothed over the gap's rims and bends.
const ERROR_IN_GAPS: f64 = 0.6;

/// A problem, and the tolerance that decides which of its details matter.
pub(super) struct Measurer<'a> {
    pub problem: &'a dyn Problem,
    pub survey: &'a Survey,
    pub tolerance: f64,
    /// Whether all its rows are in S.
    pub in_s: bool,
}

impl Measurer<'_> {
    /// The history of this problem before any refinement.
    pub fn history(&self) -> History {
        let widened =
            |known| if self.in_s { KnownOrder { scatter: SCATTER_IN_S, ..known } } else { known };
        let known = self.survey.rule.known_order.map(widened);
        History { steps: Vec::new(), is_field: self.problem.is_field(), known }
    }

    /// The smallest of some details that a grid must resolve.
    pub fn least_that_matters(&self, details: &Details) -> Option<Detail> {
        details.least_that_matters(UNRESOLVED_SHARE * self.tolerance)
    }

    pub fn solve_on(&self, grid: Arc<Grid>, coarse: Option<&Stage>) -> Result<Stage, Error> {
        let guesses = coarse.map_or(&[][..], |stage| &stage.outcome.solutions);
        let (outcome, features) = (self.problem.solve_on(&grid, guesses)?, grid.features());
        let details = self.details(features.as_ref().map(|own| &own.small[..]), Some(&outcome))?;
        let least = features.and_then(|own| own.least);
        let mut stage = Stage { grid, outcome, limit: None, details, least };
        stage.limit =
            coarse.filter(|_| stage.is_sound()).and_then(|c| self.extrapolated(c, &stage));
        Ok(stage)
    }

    /// Richardson's limit of some numbers from two grids, if their order is known.
    fn extrapolated(&self, coarse: &Stage, fine: &Stage) -> Option<Matrix> {
        let order = self.survey.rule.known_order?.leading;
        let (before, after) = (&coarse.outcome.value, &fine.outcome.value);
        (!self.problem.is_field() && before.shape() == after.shape())
            .then(|| after + left_over(coarse.grid.h() / fine.grid.h(), order) * (after - before))
    }

    pub fn step(&self, coarse: &Stage, fine: &Stage) -> Result<Step, Error> {
        let detail = fine.details.least_that_matters(NEGLIGIBLE_SHARE * self.tolerance);
        let sizes = detail.map(|d| d.size).into_iter().chain(fine.least.map(|f| f.size));
        let miscount = f64::from(fine.grid.miscount()?.is_some());
        let (before, after, ratio) =
            (&coarse.outcome, &fine.outcome, coarse.grid.h() / fine.grid.h());
        // At a rim this share falls with h. What does not fall is in wires and holes that δ covers.
        let ([earlier, _], [later, in_gaps]) = (before.narrow_shares, after.narrow_shares);
        let narrow = later - left_over(ratio, 1.0) * (earlier - later);
        let unresolved =
            (fine.details.unresolved_error(fine.grid.h()) + narrow.max(0.0)).max(miscount);
        let change = match &after.solutions[0] {
            u if self.problem.is_field() => u.relative(u.distance_from(&before.solutions[0])?)?,
            _ => self.problem.change(&before.value, &after.value),
        };
        let limits = coarse.limit.as_ref().zip(fine.limit.as_ref());
        Ok(Step {
            ratio,
            change,
            drift: limits.map(|(coarse, fine)| self.problem.change(coarse, fine)),
            cells: sizes.fold(f64::INFINITY, f64::min) / fine.grid.h(),
            in_gaps: ERROR_IN_GAPS * in_gaps,
            unresolved,
            is_resolved: unresolved <= UNRESOLVED_SHARE * self.tolerance,
        })
    }

    /// All details: the features `seen` on a grid or else on the pilots, those that a grid may pass
    /// over, the bodies, and the problem's own.
    pub fn details(
        &self,
        seen: Option<&[Feature]>,
        found: Option<&Outcome<Matrix>>,
    ) -> Result<Details, Error> {
        let (survey, rule) = (self.survey, self.survey.rule);
        // A speck that is sure to have some points causes no more error than its share of the area.
        let of_body = |body: &Body| match rule.may_miss_bodies {
            true => Detail::of_body(body),
            false => Detail::of_body(body).with_error((body.radius / survey.radius()).powi(2)),
        };
        let features =
            seen.unwrap_or(&survey.pilot_features).iter().chain(survey.hidden_features());
        Ok((features.map(|feature| survey.detail(feature)))
            .chain(survey.bodies().map(of_body))
            .chain(self.problem.details(found)?)
            .filter_map(|detail| detail.for_rows(self.in_s))
            .collect())
    }
}
