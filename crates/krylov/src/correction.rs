//! Defect correction with a cheap operator, made robust by the minimisation of GCR:
//! van der Vorst and Vuik, Numer. Linear Algebra Appl. 1 (1994), 369–386.

use std::ops::ControlFlow::{self, Break, Continue};

use crate::gmres::Gmres;
use crate::monitor::Monitor;
use crate::recycling::Recycling;
use crate::report::{Report, Stop};
use crate::solver::Solver;
use crate::vector;

/// How far one inner solve lowers its residual: about as far as the two operators agree.
const INNER_REDUCTION: f64 = 1e-3;
/// A correction that leaves more than this share of the residual is kept for later ones.
const SLOW: f64 = 0.01;
/// The most corrections that are kept.
const RESTART: usize = 20;

/// Solves for each correction with the operator's cheap approximation, and spends one product with
/// the operator itself on the true residual. With no approximation, it is GMRES.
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
        let operator = monitor.operator();
        let Some(cheap) = operator.approximation() else {
            return Gmres::default().improve(monitor, x, r);
        };
        // Earlier steps, with their orthonormal images under A.
        let mut earlier: Vec<[Vec<f64>; 2]> = Vec::new();
        let (mut inner, mut norm) = (Recycling::new(cheap), operator.norm(&r));
        while earlier.len() < RESTART && !monitor.is_small(norm) {
            let allowed = (INNER_REDUCTION * norm).max(0.5 * monitor.allowed());
            let mut step = inner.solve(monitor, &r, allowed)?;
            vector::add_scaled(x, 1.0, &step);
            let mut image = vec![0.0; x.len()];
            monitor.check(x, &mut image)?;
            vector::add_scaled(x, -1.0, &step);
            vector::update(&mut image, &r, |after, before| before - after);

            for [old_step, old_image] in &earlier {
                let overlap = operator.dot(old_image, &image);
                vector::add_scaled(&mut image, -overlap, old_image);
                vector::add_scaled(&mut step, -overlap, old_step);
            }
            let Some(scale) = vector::quotient(1.0, operator.norm(&image)) else {
                return Break(Stop::Breakdown);
            };
            vector::scale(&mut image, scale);
            vector::scale(&mut step, scale);
            let length = operator.dot(&image, &r);
            vector::add_scaled(x, length, &step);
            vector::add_scaled(&mut r, -length, &image);
            let before = std::mem::replace(&mut norm, operator.norm(&r));
            if norm > SLOW * before {
                earlier.push([step, image]);
            }
        }
        Continue(())
    }

    fn vectors(&self, dimension: usize, report: Option<&Report>) -> usize {
        match report {
            None => 12,
            Some(report) if report.cheap_products == 0 => {
                Gmres::default().vectors(dimension, Some(report))
            }
            Some(report) => 3 + Recycling::vectors(report.cheap_products, report.iterations()),
        }
    }

    fn uses_approximation(&self) -> bool {
        true
    }
}
