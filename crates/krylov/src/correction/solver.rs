//! The loop of corrections.

use std::ops::ControlFlow::{self, Break, Continue};

use super::corrector::Corrector;
use super::stretch::{Step, Stretch};
use crate::gmres::Gmres;
use crate::monitor::Monitor;
use crate::report::{Report, Stop};
use crate::solver::Solver;
use crate::vector;

/// A correction that leaves more than this share of the residual is kept for later ones.
const SLOW: f64 = 0.03;
/// A correction is taken on trust only if the one before left less than this share.
const TRUSTWORTHY: f64 = 0.2;
/// The coarse grid is given up when so many of its corrections have each left more than this share.
const POOR_STEPS: usize = 3;
const POOR: f64 = 0.55;
/// After this many cheap products, one such correction of either kind hands over to GMRES. On a nearly
/// singular system each takes about 60, so the limit on iterations alone would allow 30,000.
const MANY_CHEAP_PRODUCTS: usize = 1000;
/// The residual, a correction, its image, and about a vector's worth on the coarse grid.
const USUAL_VECTORS: usize = 4;
/// The most corrections that are kept.
const RESTART: usize = 20;

/// Solves for each correction with a cheap version of the operator, and uses the operator itself only
/// to update the residual. With no cheap version, it is GMRES.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct DefectCorrection;

impl DefectCorrection {
    /// The method has no parameters.
    pub fn new() -> Self {
        Self
    }
}

impl Solver for DefectCorrection {
    fn improve(&self, monitor: &mut Monitor, x: &mut [f64], mut r: Vec<f64>) -> ControlFlow<Stop> {
        // Each of these takes over where the one before it is absent, or no help.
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
    /// The corrector is no help.
    Poor,
}

/// Corrects `x`, and keeps `r` its residual to within the gap.
fn correct(
    mut corrector: Corrector,
    monitor: &mut Monitor,
    x: &mut [f64],
    r: &mut [f64],
) -> ControlFlow<Stop, Ending> {
    let (operator, grids) = (monitor.operator(), corrector.grids);
    let (mut norm, mut rate, mut poor_steps) = (operator.norm(r), 1.0, 0);
    let mut stretch = Stretch::new(norm, monitor.allowed());
    while stretch.earlier.len() < RESTART && norm + stretch.gap > monitor.allowed() {
        let loose = grids.and_then(|g| Some((g, g.loose_tolerance(stretch.tolerance(norm))?)));
        if stretch.gap > 0.0 && (stretch.ends_at(rate * norm) || loose.is_none()) {
            // The full product also serves one more correction, if that is likely to help.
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
        let (mut image, mut gap) = (vec![0.0; x.len()], 0.0);
        if let Some((grids, tolerance)) = loose {
            grids.apply_loosely(tolerance, &direction, &mut image);
            monitor.count_cheap()?;
            gap = tolerance * operator.norm(&image).max(operator.norm(&direction) / 4.0);
        } else {
            // The residual after the whole correction gives its image, and may end the solve.
            vector::add_scaled(x, 1.0, &direction);
            monitor.check(x, &mut image)?;
            vector::add_scaled(x, -1.0, &direction);
            vector::update(&mut image, r, |after, before| before - after);
        }
        let step = Step { direction, image, gap };
        let Some(step) = stretch.advance(step, x, r, operator) else {
            return if grids.is_some() { Continue(Ending::Poor) } else { Break(Stop::Breakdown) };
        };
        rate = operator.norm(r) / norm;
        norm *= rate;
        stretch.earlier.extend((rate > SLOW).then_some(step));
        if loose.is_some() {
            monitor.judge(norm, stretch.gap)?;
        }
        poor_steps += usize::from(rate > POOR);
        let is_wasteful = rate > POOR && monitor.cheap_products > MANY_CHEAP_PRODUCTS;
        if is_wasteful || (grids.is_some() && poor_steps == POOR_STEPS) {
            return Continue(Ending::Poor);
        }
    }
    Continue(Ending::Restart)
}
