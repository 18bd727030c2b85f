//! Solving a problem on one grid, and measuring what that grid shows.

use std::sync::Arc;

use layerpot_geometry::{Body, Feature};

use super::estimate::History;
use super::extrapolation::Extrapolation;
use super::outcome::Outcome;
use super::problem::Problem;
use super::rung::Rung;
use super::step::Step;
use crate::error::Error;
use crate::grid::Grid;
use crate::surface::Survey;
use crate::warnings::{Detail, Details};

/// The share of the tolerance that unresolved details may use up. A grid that leaves no more than
/// this *sees* the problem.
const UNRESOLVED_SHARE: f64 = 0.5;
/// Details that together do less than this share of the tolerance do not lower the trusted order.
const NEGLIGIBLE_SHARE: f64 = 0.02;

/// A problem, and the tolerance that decides which of its details matter.
pub(super) struct Measurer<'a, P> {
    problem: &'a P,
    survey: &'a Survey,
    tolerance: f64,
    at_edges: Option<Extrapolation>,
}

impl<'a, P: Problem> Measurer<'a, P> {
    pub fn new(problem: &'a P, tolerance: f64) -> Result<Self, Error> {
        let surface = problem.surface();
        let (survey, at_edges) = (surface.survey()?, Extrapolation::on(surface));
        Ok(Self { problem, survey, tolerance, at_edges })
    }

    /// The history of this problem before any refinement.
    pub fn history(&self) -> History {
        History::new(P::IS_FIELD, self.at_edges)
    }

    /// The details that are known before any solve.
    pub fn expected_details(&self) -> Result<Details, Error> {
        self.details(self.survey.pilot_features(), None)
    }

    /// The smallest of some details that a grid must resolve to see the problem.
    pub fn least_that_matters(&self, details: &Details) -> Option<Detail> {
        details.least_that_matters(UNRESOLVED_SHARE * self.tolerance)
    }

    pub fn solve_on(
        &self,
        grid: Arc<Grid>,
        coarse: Option<&Rung<P::Value>>,
    ) -> Result<Rung<P::Value>, Error> {
        let guesses = coarse.map_or(&[][..], |rung| &rung.outcome.solutions);
        let outcome = self.problem.solve_on(&grid, guesses)?;
        let features = grid.features()?;
        let details = self.details(&features.small, Some(&outcome))?;
        let mut rung = Rung { grid, outcome, limit: None, details, least: features.least };
        rung.limit = coarse.filter(|_| rung.is_sound()).and_then(|c| self.extrapolated(c, &rung));
        Ok(rung)
    }

    /// Richardson's limit of some numbers, from two grids.
    fn extrapolated(
        &self,
        coarse: &Rung<P::Value>,
        fine: &Rung<P::Value>,
    ) -> Option<Outcome<P::Value>> {
        let factor = self.at_edges?.factor(coarse.h() / fine.h());
        let (mut before, mut limit) = (coarse.outcome.value.clone(), fine.outcome.value.clone());
        let (before, numbers) = (P::numbers(&mut before), P::numbers(&mut limit));
        if P::IS_FIELD || before.len() != numbers.len() {
            return None;
        }
        numbers.into_iter().zip(before).for_each(|(x, before)| *x += factor * (*x - *before));
        Some(Outcome::new(limit, Vec::new()))
    }

    pub fn step(&self, coarse: &Rung<P::Value>, fine: &Rung<P::Value>) -> Result<Step, Error> {
        let detail = fine.details.least_that_matters(NEGLIGIBLE_SHARE * self.tolerance);
        let sizes = detail.map(|d| d.size()).into_iter().chain(fine.least.map(|f| f.size));
        let miscount = f64::from(fine.grid.miscount()?.is_some());
        let unresolved = fine.unresolved_harm().max(miscount);
        let limits = coarse.limit.as_ref().zip(fine.limit.as_ref());
        Ok(Step {
            ratio: coarse.h() / fine.h(),
            change: self.problem.change(&coarse.outcome, &fine.outcome)?,
            drift: limits.map(|(coarse, fine)| self.problem.change(coarse, fine)).transpose()?,
            cells: sizes.fold(f64::INFINITY, f64::min) / fine.h(),
            unresolved,
            is_seeing: unresolved <= UNRESOLVED_SHARE * self.tolerance,
        })
    }

    /// All details: the features `seen` on a grid, those that a grid may pass over, the bodies, and
    /// the problem's own.
    fn details(
        &self,
        seen: &[Feature],
        found: Option<&Outcome<P::Value>>,
    ) -> Result<Details, Error> {
        // The column rule loses no body, so a speck does no more harm than its share of the area.
        let of_body = |body: &Body| match self.at_edges {
            Some(_) => {
                Detail::of_body(body).with_harm((body.radius / self.survey.radius()).powi(2))
            }
            None => Detail::of_body(body),
        };
        let features = seen.iter().chain(self.survey.hidden_features());
        Ok((features.map(|feature| Detail::of_feature(feature, self.survey.area())))
            .chain(self.survey.bodies().map(of_body))
            .chain(self.problem.details(found)?)
            .collect())
    }
}
