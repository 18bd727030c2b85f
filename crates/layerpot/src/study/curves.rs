//! The costs that a sweep measured, and the laws that they follow.

use layerpot_treecode::SumMethod;

use super::fit::{PowerLaw, crossover};

/// The largest grids that an exponent is fitted to, since small ones are all near field.
const FITTED_GRIDS: usize = 3;
/// Below these numbers of points, the direct sum and the fast ones do not yet follow their laws. Their
/// slopes in data/measured/scaling.csv are then off by 0.25 or more.
const LEAST_POINTS_IF_DIRECT: usize = 4000;
const LEAST_POINTS_IF_FAST: usize = 10_000;
/// The fitted grids must span this factor in points. Noise of 10% in a time then moves a slope by
/// less than 0.1.
const LEAST_SPAN: usize = 3;

/// The cost of one combination. Times are in seconds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cost {
    /// How it was summed.
    pub method: SumMethod,
    /// The grid spacing.
    pub h: f64,
    /// The number of points.
    pub points: usize,
    /// The error allowed.
    pub tolerance: f64,
    /// The error found.
    pub error: f64,
    /// The number of threads.
    pub threads: usize,
    /// Finding the points.
    pub quadrature: f64,
    /// Building the tree and its lists.
    pub plan: f64,
    /// The dipole sum for the diagonal.
    pub diagonal: f64,
    /// The product's pairs of points.
    pub near: f64,
    /// The product's expansions.
    pub far: f64,
    /// The whole product.
    pub product: f64,
    /// The memory that the operator holds, with its workspace.
    pub bytes: usize,
}

/// The outcome of a [`Sweep`](super::Sweep).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scaling {
    /// By method, tolerance and threads, and then from coarse to fine.
    pub costs: Vec<Cost>,
    /// What was left out, and why.
    pub warnings: Vec<String>,
}

/// The costs of one way to sum, at one tolerance and on one number of threads.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Curve<'a> {
    /// How it was summed.
    pub method: SumMethod,
    /// The error allowed.
    pub tolerance: f64,
    /// The number of threads.
    pub threads: usize,
    /// From coarse to fine. There is at least one.
    pub costs: &'a [Cost],
}

/// From which size one way to sum is faster than another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Crossover {
    /// It is faster on every grid. Holds the points of the smallest, below which nothing is known.
    Always(f64),
    /// It is faster from about this many points.
    From(f64),
    /// It is slower on the largest grid that both were measured on.
    Never,
}

impl Curve<'_> {
    /// A quantity against the number of points.
    pub fn points(&self, quantity: fn(&Cost) -> f64) -> Vec<(f64, f64)> {
        self.costs.iter().map(|cost| (cost.points as f64, quantity(cost))).collect()
    }

    /// How a quantity grows with the number of points, over the three largest grids. The second value
    /// is the standard error of the exponent.
    pub fn growth(&self, quantity: fn(&Cost) -> f64) -> Option<(PowerLaw, Option<f64>)> {
        let points = self.points(quantity);
        let fitted = &points[points.len().saturating_sub(FITTED_GRIDS)..];
        PowerLaw::fit(fitted).map(|law| (law, law.standard_error(fitted)))
    }

    /// Why the exponents of [`Curve::growth`] may be far from those of large grids, if they may.
    pub fn warning(&self) -> Option<String> {
        let fitted = &self.costs[self.costs.len().saturating_sub(FITTED_GRIDS)..];
        let [smallest, .., largest] = fitted else { return None };
        let (smallest, largest, count) = (smallest.points, largest.points, fitted.len());
        let is_direct = self.method == SumMethod::Direct;
        let least = if is_direct { LEAST_POINTS_IF_DIRECT } else { LEAST_POINTS_IF_FAST };
        let faults = [
            (count < FITTED_GRIDS, "too few"),
            (smallest < least, "too small"),
            (largest < LEAST_SPAN * smallest, "too close in size"),
        ];
        let faults: Vec<&str> =
            faults.iter().filter(|fault| fault.0).map(|fault| fault.1).collect();
        (!faults.is_empty()).then(|| {
            format!(
                "the exponents of the {} sum are rough, since its {count} fitted grids, of {smallest} \
                 to {largest} points, are {}: use {FITTED_GRIDS} grids of at least {least} points, \
                 the largest {LEAST_SPAN} times the smallest or more",
                self.method,
                faults.join(", ")
            )
        })
    }

    /// From which size its product is faster than that of `other`.
    pub fn overtakes(&self, other: &Self) -> Crossover {
        let [own, others] = [self, other].map(|curve| curve.points(|cost| cost.product));
        match crossover(&others, &own) {
            Some(points) if points == own[0].0 => Crossover::Always(points),
            Some(points) => Crossover::From(points),
            None => Crossover::Never,
        }
    }
}

impl Scaling {
    /// The costs, divided by method, tolerance and threads.
    pub fn curves(&self) -> impl Iterator<Item = Curve<'_>> + Clone {
        let settings = |cost: &Cost| (cost.method, cost.tolerance, cost.threads);
        self.costs.chunk_by(move |a, b| settings(a) == settings(b)).map(move |costs| {
            let (method, tolerance, threads) = settings(&costs[0]);
            Curve { method, tolerance, threads, costs }
        })
    }

    /// A quantity against the number of points, at the first tolerance and number of threads.
    pub fn curve(&self, method: SumMethod, quantity: fn(&Cost) -> f64) -> Vec<(f64, f64)> {
        self.first_curve(method).map(|curve| curve.points(quantity)).unwrap_or_default()
    }

    /// How that quantity grows with the number of points, over the three largest grids.
    pub fn growth(&self, method: SumMethod, quantity: fn(&Cost) -> f64) -> Option<PowerLaw> {
        Some(self.first_curve(method)?.growth(quantity)?.0)
    }

    /// The number of points from which a product is faster by `second` than by `first`, at the first
    /// tolerance and number of threads. If it always is, that of the coarsest grid.
    pub fn crossover(&self, first: SumMethod, second: SumMethod) -> Option<f64> {
        crossover(&self.curve(first, |c| c.product), &self.curve(second, |c| c.product))
    }

    fn first_curve(&self, method: SumMethod) -> Option<Curve<'_>> {
        let first = self.costs.first()?;
        let wanted = (method, first.tolerance, first.threads);
        self.curves().find(|curve| (curve.method, curve.tolerance, curve.threads) == wanted)
    }
}
