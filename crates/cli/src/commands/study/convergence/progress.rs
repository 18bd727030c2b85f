//! A study under way.

use layerpot::Scheme;
use layerpot::study::Refinement;

use super::subject::Posed;
use crate::solvers::Entrant;
use crate::spacing::Spacing;

pub struct Progress {
    pub posed: Posed,
    pub entrant: Entrant,
    pub spacings: Vec<Spacing>,
    pub subtitle: String,
    /// Each scheme, with the grids that have been solved with it.
    pub runs: Vec<(Scheme, Vec<Refinement>)>,
}

impl Progress {
    /// Each grid that has been solved, with its scheme.
    pub fn steps(&self) -> impl Iterator<Item = (&Scheme, &Spacing, &Refinement)> {
        self.runs.iter().flat_map(|(scheme, steps)| {
            self.spacings.iter().zip(steps).map(move |(spacing, step)| (scheme, spacing, step))
        })
    }

    pub fn has_exact(&self) -> bool {
        self.steps().all(|(_, _, step)| step.solution.error().is_some())
    }

    /// Whether the result is a single number, whose largest error is also its RMS error.
    pub fn is_one_number(&self) -> bool {
        self.steps().all(|(_, _, step)| step.value.len() == 1)
    }

    /// Whether the errors can allow for that of the finest grid.
    pub fn has_estimates(&self) -> bool {
        self.steps().any(|(_, _, step)| step.estimated_error.is_some())
    }

    /// What the errors are measured against.
    pub fn reference(&self) -> &'static str {
        if self.has_exact() { "the exact solution" } else { "the finest grid" }
    }
}
