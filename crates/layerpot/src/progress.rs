//! Watching and cancelling a computation.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::Error;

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
