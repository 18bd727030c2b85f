//! Whether a Robin condition of the wrong sign makes a problem singular.
//!
//! Data may happen to miss the mode that is at fault, and a solver then finds one of many solutions. So
//! the problem is solved for data that has every mode. The size of that solution settles under
//! refinement, unless nothing but the grid's own error keeps it finite.

use std::num::NonZeroUsize;
use std::sync::Arc;

use layerpot_base::{Collective, Ranks, Vec3};
use layerpot_geometry::Side;
use layerpot_krylov::Gmres;

use super::problem::Laplace;
use crate::diagnostics::{Error, Refusal, Warning, WrongSign};
use crate::grid::Grid;
use crate::operator::Equations;
use crate::points::PointSet;
use crate::settings::Settings;
use crate::solution::{Load, Statement};

/// The points of the first grid and the most of any, and the ratio of each one's h to the next one's.
const POINTS: (f64, f64) = (2500.0, 3e5);
const RATIO: f64 = 1.4;
/// A mode at fault has a wave number of about |α|. The first grid has at most this times h.
const FIRST_WAVE_NUMBER: f64 = 0.5;
/// A gain has settled if a refinement changes it by less than this share. The error of a grid falls by
/// at least a quarter.
const SETTLED: f64 = 0.1;
/// A larger gain counts as infinite. The tolerance of these solves is well below its inverse.
const LARGEST_GAIN: f64 = 1e4;
const TOLERANCE: f64 = 1e-6;
/// The system is indefinite, so GMRES must not restart.
const ITERATIONS: NonZeroUsize = NonZeroUsize::new(300).unwrap();
/// The plane waves that the data is made of.
const WAVES: u32 = 24;

/// The place on any rank where Robin's α is furthest on the side that can make a problem singular.
pub(super) fn wrong_sign(
    points: &[Vec3],
    alpha: &[f64],
    side: Side,
    ranks: &Ranks,
) -> Option<WrongSign> {
    let is_wrong = |alpha: f64| if side == Side::Interior { alpha < 0.0 } else { alpha > 0.0 };
    let all = points.iter().zip(alpha).map(|(&point, &alpha)| WrongSign { point, alpha });
    ranks.best(all.filter(|at| is_wrong(at.alpha)), |at| at.alpha.abs())
}

pub(crate) fn sign_warning(points: &PointSet, equations: &Equations) -> Option<Warning> {
    wrong_sign(points.positions(), &equations.alpha, equations.side, &points.ranks)
        .map(Warning::RobinSign)
}

/// About how many times larger than usual a solution is for its data. A singular problem is refused.
pub(super) fn gain(problem: &Laplace, sign: WrongSign, own: &Settings) -> Result<f64, Error> {
    let survey = problem.surface.survey()?;
    let settings = Settings {
        solver: Some(Arc::new(Gmres::new(ITERATIONS))),
        solver_tolerance: Some(TOLERANCE),
        max_iterations: ITERATIONS.get(),
        memory: own.memory,
        observer: own.observer.clone(),
        ranks: own.ranks.clone(),
        ..Settings::default()
    };
    let (mut before, strongest) = (f64::NAN, sign.alpha.abs());
    let mut h = (survey.spacing_for(POINTS.0).min(survey.coarsest_spacing))
        .min(FIRST_WAVE_NUMBER / strongest);
    while survey.points(h) <= POINTS.1 {
        let grid = Grid::new(&problem.surface, h, &settings)?;
        let gain = gain_on(problem, &grid, 1.5 * strongest + 3.0 / survey.radius())?;
        if gain > LARGEST_GAIN {
            break;
        } else if (gain / before - 1.0).abs() < SETTLED {
            return Ok(gain);
        }
        (before, h) = (gain, h / RATIO);
    }
    Err(Refusal::Singular(sign).into())
}

/// The gain for waves of up to this `wave_number`. It is infinite if the solver fails.
fn gain_on(problem: &Laplace, grid: &Arc<Grid>, wave_number: f64) -> Result<f64, Error> {
    let (centre, radius) = (grid.measures.centroid, problem.surface.survey()?.radius());
    // Directions on a golden spiral, with wave numbers and phases that are all different.
    let wave = |k: u32, offset: Vec3| {
        let (k, count) = (f64::from(k), f64::from(WAVES));
        let (height, angle) = ((2.0 * k + 1.0) / count - 1.0, k * 2.399963);
        let ring = (1.0 - height * height).sqrt();
        let direction = Vec3::new(ring * angle.cos(), ring * angle.sin(), height);
        (wave_number * ((7.0 * k) % count + 1.0) / count * direction.dot(&offset) + k * k).cos()
    };
    let waves = |x: &Vec3| (0..WAVES).map(|k| wave(k, x - centre)).sum();
    let points = grid.points();
    let values: Vec<f64> = points.positions().iter().map(waves).collect();
    let (size, (equations, _)) = (points.norms(&values).rms * radius, problem.stated_on(points)?);
    let loads = vec![Load::of_values(equations.unscaled(values))];
    let solution = Statement { equations, loads }.solve(grid, &[])?.solutions.swap_remove(0);
    let gain = points.norms(solution.potential()).rms / size;
    Ok(if solution.report().converged() { gain } else { f64::INFINITY })
}
