//! Defect correction with a cheap operator, made robust by the minimisation of GCR:
//! van der Vorst and Vuik, Numer. Linear Algebra Appl. 1 (1994), 369–386.
//!
//! A small correction needs only a loose product (Simoncini and Szyld, SIAM J. Sci. Comput. 25
//! (2003), 454–477). The errors of those products add up to a bound, the *doubt*, on how far the
//! residual is from that of a full product. A solve ends only when the two together are small enough.

use std::ops::ControlFlow::{self, Break, Continue};

use crate::gmres::Gmres;
use crate::monitor::Monitor;
use crate::operator::{Operator, TwoGrid};
use crate::recycling::Recycling;
use crate::report::{Report, Stop};
use crate::solver::Solver;
use crate::vector;

/// How far one inner solve lowers its residual: about as far as an approximation agrees with its
/// operator. A coarse grid agrees less well.
const INNER_REDUCTION: f64 = 1e-3;
const COARSE_REDUCTION: f64 = 5e-3;
/// A correction that leaves more than this share of the residual is kept for later ones.
const SLOW: f64 = 0.03;
/// A correction is taken on trust only if the one before left less than this share.
const TRUSTWORTHY: f64 = 0.2;
/// The coarse grid is given up when so many of its corrections have each left more than this share.
const POOR_STEPS: usize = 3;
const POOR: f64 = 0.55;
/// The residual, a correction, its image, and about a vector's worth on the coarse grid.
const USUAL_VECTORS: usize = 4;
/// The most corrections that are kept.
const RESTART: usize = 20;
/// Loose products alone lower the residual by up to this factor. On a longer way they would be
/// nearly as dear as full ones, so a full one is spent half-way, in digits.
const LONGEST_STRETCH: f64 = 3e-7;
/// Until then no bound is needed, and a product's error is usually this far below its tolerance.
const USUAL_MARGIN: f64 = 10.0;

/// Solves for each correction with a cheap version of the operator, and spends one product with the
/// operator itself on the residual. With no cheap version, it is GMRES.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct DefectCorrection;

impl DefectCorrection {
    /// The method has no parameters.
    pub fn new() -> Self {
        Self
    }
}

/// A step in x, with its image under A and a bound on the error of that image.
struct Step {
    direction: Vec<f64>,
    image: Vec<f64>,
    doubt: f64,
}

impl Step {
    /// Makes the image a unit vector that is orthogonal to the `earlier` ones, if it is not among them.
    fn orthonormal(mut self, earlier: &[Self], operator: &dyn Operator) -> Option<Self> {
        for old in earlier {
            let overlap = operator.dot(&old.image, &self.image);
            vector::add_scaled(&mut self.image, -overlap, &old.image);
            vector::add_scaled(&mut self.direction, -overlap, &old.direction);
            self.doubt += overlap.abs() * old.doubt;
        }
        let scale = vector::quotient(1.0, operator.norm(&self.image))?;
        vector::scale(&mut self.image, scale);
        vector::scale(&mut self.direction, scale);
        Some(Self { doubt: scale * self.doubt, ..self })
    }
}

/// The way from one full product to the next, or to the end.
struct Stretch {
    /// The norm of the residual to reach, and whether that ends the solve.
    goal: f64,
    is_last: bool,
    doubt: f64,
    earlier: Vec<Step>,
}

impl Stretch {
    /// From a residual of this `norm` towards the `allowed` one.
    fn new(norm: f64, allowed: f64) -> Self {
        let is_last = allowed >= LONGEST_STRETCH * norm;
        let goal = if is_last { allowed } else { (norm * allowed).sqrt() };
        Self { goal, is_last, doubt: 0.0, earlier: Vec::new() }
    }

    /// The tolerance for the product with a correction to a residual of this `norm`. The doubt may
    /// come to half the goal, and each product takes at most half of what is left.
    fn tolerance(&self, norm: f64) -> f64 {
        let error = match self.is_last {
            true => (self.goal / 2.0 - self.doubt) / 2.0,
            false => USUAL_MARGIN * self.goal / 2.0,
        };
        error / norm
    }

    /// Moves `x` along the step as far as lowers the residual `r` most, and returns what is left of
    /// the step. There is nothing if it is no new one.
    fn advance(
        &mut self,
        step: Step,
        x: &mut [f64],
        r: &mut [f64],
        operator: &dyn Operator,
    ) -> Option<Step> {
        let step = step.orthonormal(&self.earlier, operator)?;
        let length = operator.dot(&step.image, r);
        vector::add_scaled(x, length, &step.direction);
        vector::add_scaled(r, -length, &step.image);
        self.doubt += length.abs() * step.doubt;
        Some(step)
    }
}

/// The cheap operator that corrections are solved with.
struct Corrector<'a> {
    /// The way to and from it, if it is on a coarse grid.
    grids: Option<&'a dyn TwoGrid>,
    inner: Recycling<'a>,
}

impl<'a> Corrector<'a> {
    fn coarse(operator: &'a dyn Operator) -> Option<Self> {
        let grids = operator.two_grid()?;
        Some(Self { grids: Some(grids), inner: Recycling::new(grids.coarse()) })
    }

    fn approximate(operator: &'a dyn Operator) -> Option<Self> {
        Some(Self { grids: None, inner: Recycling::new(operator.approximation()?) })
    }

    /// About A⁻¹ `r`, whose `norm` is given.
    fn solve(
        &mut self,
        monitor: &mut Monitor,
        r: &[f64],
        norm: f64,
    ) -> ControlFlow<Stop, Vec<f64>> {
        let enough = monitor.allowed() / 4.0;
        let Some(grids) = self.grids else {
            return self.inner.solve(monitor, r, enough.max(INNER_REDUCTION * norm));
        };
        let allowed = enough.max(COARSE_REDUCTION * norm) * grids.coarse_share().sqrt();
        let rhs = grids.restrict(r);
        Continue(grids.correction(r, &rhs, &self.inner.solve(monitor, &rhs, allowed)?))
    }
}

impl Solver for DefectCorrection {
    fn improve(&self, monitor: &mut Monitor, x: &mut [f64], mut r: Vec<f64>) -> ControlFlow<Stop> {
        for make in [Corrector::coarse, Corrector::approximate] {
            if let Some(corrector) = make(monitor.operator()) {
                if correct(corrector, monitor, x, &mut r)? == Ending::Restart {
                    return Continue(());
                }
                monitor.check(x, &mut r)?;
            }
        }
        Gmres::default().improve(monitor, x, r)
    }

    fn vectors(&self, dimension: usize, report: Option<&Report>) -> usize {
        match report {
            None => USUAL_VECTORS,
            Some(report) if report.cheap_products == 0 => {
                Gmres::default().vectors(dimension, Some(report))
            }
            Some(report) => {
                let falls = report.history.windows(2).map(|two| two[1].residual / two[0].residual);
                USUAL_VECTORS + 2 * falls.filter(|&rate| rate > SLOW).count().min(RESTART)
            }
        }
    }

    fn uses_approximation(&self) -> bool {
        true
    }
}

#[derive(PartialEq)]
enum Ending {
    /// The true residual is due.
    Restart,
    /// The coarse grid is no help.
    Poor,
}

/// Corrects `x`, and keeps `r` its residual.
fn correct(
    mut corrector: Corrector,
    monitor: &mut Monitor,
    x: &mut [f64],
    r: &mut [f64],
) -> ControlFlow<Stop, Ending> {
    let (operator, grids) = (monitor.operator(), corrector.grids);
    let (mut norm, mut rate, mut poor_steps) = (operator.norm(r), 1.0, 0);
    let mut stretch = Stretch::new(norm, monitor.allowed());
    while stretch.earlier.len() < RESTART && norm + stretch.doubt > monitor.allowed() {
        let loose = grids.and_then(|g| Some((g, g.loose_tolerance(stretch.tolerance(norm))?)));
        let is_arriving = !stretch.is_last && rate * norm <= stretch.goal;
        if stretch.doubt > 0.0 && (is_arriving || loose.is_none()) {
            drop(stretch);
            if rate < TRUSTWORTHY {
                vector::add_scaled(x, 1.0, &corrector.solve(monitor, r, norm)?);
            }
            monitor.check(x, r)?;
            norm = operator.norm(r);
            stretch = Stretch::new(norm, monitor.allowed());
            continue;
        }

        let direction = corrector.solve(monitor, r, norm)?;
        let (mut image, mut doubt) = (vec![0.0; x.len()], 0.0);
        if let Some((grids, tolerance)) = loose {
            grids.apply_loosely(tolerance, &direction, &mut image);
            monitor.count_cheap()?;
            doubt = tolerance * operator.norm(&image).max(operator.norm(&direction) / 4.0);
        } else {
            // The residual after the whole correction gives its image, and may end the solve.
            vector::add_scaled(x, 1.0, &direction);
            monitor.check(x, &mut image)?;
            vector::add_scaled(x, -1.0, &direction);
            vector::update(&mut image, r, |after, before| before - after);
        }
        let step = Step { direction, image, doubt };
        let Some(step) = stretch.advance(step, x, r, operator) else {
            return Break(Stop::Breakdown);
        };
        rate = operator.norm(r) / norm;
        norm *= rate;
        stretch.earlier.extend((rate > SLOW).then_some(step));
        if loose.is_some() {
            monitor.judge(norm, stretch.doubt)?;
        }
        poor_steps += usize::from(rate > POOR);
        if grids.is_some() && poor_steps == POOR_STEPS {
            return Continue(Ending::Poor);
        }
    }
    Continue(Ending::Restart)
}
