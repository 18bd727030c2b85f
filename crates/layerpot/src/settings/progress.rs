//! Watching and cancelling a computation.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::error::Error;

/// The stage that a computation has reached.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Progress {
    /// Finding the quadrature points.
    Quadrature {
        /// The grid spacing.
        h: f64,
    },
    /// Planning the sum, and computing the operator's diagonal.
    Operator,
    /// Solving for the density.
    Solving {
        /// The relative residual so far.
        residual: f64,
        /// The relative residual wanted.
        tolerance: f64,
    },
    /// Summing the potential or its gradient.
    Potential,
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Quadrature { h } => write!(f, "finding the surface, h = {h:.2e}"),
            Self::Operator => f.write_str("setting up the operator"),
            Self::Solving { residual, .. } => write!(f, "solving: residual {residual:.1e}"),
            Self::Potential => f.write_str("summing the potential"),
        }
    }
}

/// A function that is told of progress, and cancels the work by returning `Break`.
#[derive(Clone)]
pub struct Observer(Arc<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>);

impl Observer {
    /// Wraps a function.
    pub fn new(observe: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self(Arc::new(observe))
    }

    pub(crate) fn notify(&self, progress: Progress) -> Result<(), Error> {
        (self.0)(progress).continue_value().ok_or(Error::Cancelled)
    }
}

impl Default for Observer {
    /// Ignores progress.
    fn default() -> Self {
        Self::new(|_| ControlFlow::Continue(()))
    }
}

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}
