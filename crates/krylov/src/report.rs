//! How a solve went.

use std::fmt;

/// Why a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The true residual is within the tolerance.
    Converged,
    /// The solver's own limit on the change in x was met.
    SmallStep,
    /// The iterations ran out.
    IterationLimit,
    /// The residual stopped falling.
    Stagnated,
    /// The residual grew without bound.
    Diverged,
    /// The method could not take another step.
    Breakdown,
    /// An infinity or a NaN appeared.
    NotFinite,
    /// The observer asked to stop.
    Cancelled,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Converged => "the residual met the tolerance",
            Self::SmallStep => "the solution stopped changing",
            Self::IterationLimit => "the iteration limit was reached",
            Self::Stagnated => "the residual stopped falling",
            Self::Diverged => "the residual kept growing",
            Self::Breakdown => "the method broke down",
            Self::NotFinite => "a value was not finite",
            Self::Cancelled => "it was cancelled",
        })
    }
}

/// The state after one iteration.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Iteration {
    /// Products so far, of any accuracy.
    pub products: usize,
    /// How many of those were cheap: loose, on a coarse grid, or with an approximation.
    pub cheap_products: usize,
    /// The solver's estimate of |b − A x|/|b|.
    pub residual: f64,
}

impl Iteration {
    /// For a solve that is read back from a file.
    #[doc(hidden)]
    pub fn new(products: usize, cheap_products: usize, residual: f64) -> Self {
        Self { products, cheap_products, residual }
    }
}

/// The outcome of [`solve`](crate::solve).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Why it ended.
    pub stop: Stop,
    /// |b − A x|/|b|, computed afresh from the x returned. NaN if the solve was cancelled.
    ///
    /// Defect correction may find it from an earlier x, by loose products with the small steps
    /// since. Their errors are bounded, and the residual of a fresh product meets the tolerance too.
    pub residual: f64,
    /// Products of any accuracy, those for true residuals included.
    pub products: usize,
    /// How many of the products were cheap: loose, on a coarse grid, or with an approximation.
    pub cheap_products: usize,
    /// One entry for each iteration.
    pub history: Vec<Iteration>,
}

impl Report {
    /// For a solve that is read back from a file. `last` is the state at its end.
    #[doc(hidden)]
    pub fn new(stop: Stop, last: Iteration, history: Vec<Iteration>) -> Self {
        let Iteration { products, cheap_products, residual } = last;
        Self { stop, residual, products, cheap_products, history }
    }

    /// Whether a stopping rule was met.
    pub fn converged(&self) -> bool {
        matches!(self.stop, Stop::Converged | Stop::SmallStep)
    }

    /// The number of iterations.
    pub fn iterations(&self) -> usize {
        self.history.len()
    }
}
