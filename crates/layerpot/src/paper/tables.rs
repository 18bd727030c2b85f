//! Tables 1 to 5, computed again.

use std::fmt;
use std::sync::Arc;

use layerpot_krylov::Successive;
use layerpot_treecode::Order;
use serde::Deserialize;

use super::cases::Case;
use crate::diagnostics::Error;
use crate::points::Norms;
use crate::problems::AdjointDoubleLayer;
use crate::refine::Resolution;
use crate::settings::{Scheme, Settings};

/// What a row gives the error of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Quantity {
    /// A f, for the exact f.
    Operator,
    /// The computed f.
    Density,
    /// The computed u.
    Potential,
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Operator => "operator",
            Self::Density => "density",
            Self::Potential => "potential",
        })
    }
}

/// One line of a table in the paper.
#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct Published {
    /// The number of the table.
    pub table: usize,
    /// The problem.
    pub case: Case,
    /// What the errors are of.
    pub quantity: Quantity,
    /// The order of the smoothing.
    pub order: u32,
    /// The rule for δ, as written. There is none for order 0.
    pub delta: Option<String>,
    /// 1/h.
    pub inverse_h: u32,
    /// The number of quadrature points.
    pub points: usize,
    /// The largest error.
    pub max: f64,
    /// The RMS error.
    pub rms: f64,
}

/// A published line beside our own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The paper's figures.
    pub published: Published,
    /// Our number of points.
    pub points: usize,
    /// Our errors.
    pub error: Norms,
    /// False if the line needed a solve that did not converge.
    pub converged: bool,
    /// Any warnings about our figures.
    pub warnings: Vec<String>,
}

impl Comparison {
    /// The larger relative difference between one of our errors and the paper's.
    pub fn deviation(&self) -> f64 {
        let ratios = [self.error.max / self.published.max, self.error.rms / self.published.rms];
        Norms::of(&ratios.map(|ratio| ratio - 1.0)).max
    }
}

/// Computes every line with h ≥ `finest`, with the line's own scheme in place of that in
/// `settings`.
///
/// If `settings` names neither a solver nor its tolerance, Table 3 is solved by the paper's
/// iteration, whose stopping error shows in the last line. The other tables do not depend on it.
pub fn reproduce(finest: f64, settings: &Settings) -> Result<Vec<Comparison>, Error> {
    let lines: Vec<Published> = csv::ReaderBuilder::new()
        .comment(Some(b'#'))
        .from_reader(include_str!("published-errors.csv").as_bytes())
        .deserialize::<Published>()
        .map(|line| line.expect("the built-in table is well formed"))
        .filter(|line| finest > 0.0 && line.h() >= finest)
        .collect();
    if lines.is_empty() {
        return Err(Error::NoPublishedRows(finest));
    }
    let mut comparisons = Vec::new();
    for run in lines.chunk_by(|a, b| (a.table, &a.delta, a.h()) == (b.table, &b.delta, b.h())) {
        let settings = run[0].settings(settings)?;
        if run[0].quantity == Quantity::Operator {
            comparisons.push(compare_product(&run[0], &settings)?);
        } else {
            comparisons.extend(compare_solution(run, &settings)?);
        }
    }
    comparisons.sort_by_key(|line| (line.published.table, line.published.quantity as u8));
    Ok(comparisons)
}

impl Published {
    /// The grid spacing.
    pub fn h(&self) -> f64 {
        f64::from(self.inverse_h).recip()
    }

    fn settings(&self, base: &Settings) -> Result<Settings, Error> {
        let mut settings = Settings { scheme: Scheme::paper(), ..base.clone() };
        settings.scheme.order = Order::from_number(self.order).expect("we have the paper's orders");
        if let Some(delta) = &self.delta {
            settings.scheme.delta = Some(delta.parse()?);
        }
        if self.case == Case::Sphere && base.solver.is_none() && base.solver_tolerance.is_none() {
            settings.solver = Some(Arc::new(Successive::paper()));
        }
        Ok(settings)
    }
}

fn compare_product(line: &Published, settings: &Settings) -> Result<Comparison, Error> {
    let operator = AdjointDoubleLayer::new(&line.case.surface(), line.h(), settings)?;
    let density = line.case.sample_density(operator.quadrature());
    let mut product = vec![0.0; density.len()];
    operator.apply(&density, &mut product)?;
    let error = line.case.product_error(&operator, &product);
    Ok(Comparison {
        published: line.clone(),
        points: operator.measures().points,
        error: error.expect("the paper applies the operator only on the sphere"),
        converged: true,
        warnings: operator.warnings(),
    })
}

/// The lines that report on one solve.
fn compare_solution(run: &[Published], settings: &Settings) -> Result<Vec<Comparison>, Error> {
    let solved = run[0].case.problem().solve(Resolution::spacing(run[0].h()), settings)?;
    let compare = |line: &Published| Comparison {
        published: line.clone(),
        points: solved.measures().points,
        error: match line.quantity {
            Quantity::Density => solved.density_error(),
            _ => solved.error(),
        }
        .expect("the paper gives only errors that can be known"),
        converged: solved.report().converged(),
        warnings: solved.verdict().warnings.clone(),
    };
    Ok(run.iter().map(compare).collect())
}
