//! Watching and cancelling a computation.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::diagnostics::{Error, Warning};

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
pub struct Observer {
    observe: Arc<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>,
    warn: Arc<dyn Fn(&str) + Send + Sync>,
}

impl Observer {
    /// Wraps a function.
    pub fn new(observe: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self { observe: Arc::new(observe), warn: Arc::new(|_| ()) }
    }

    /// The same, with a function for warnings that should not wait for the result. It is told as
    /// soon as a tolerance is found to be out of reach, while the finest grids are still to come.
    pub fn with_warnings(self, warn: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { warn: Arc::new(warn), ..self }
    }

    pub(crate) fn notify(&self, progress: Progress) -> Result<(), Error> {
        (self.observe)(progress).continue_value().ok_or(Error::Cancelled)
    }

    pub(crate) fn warn(&self, warning: Warning) {
        (self.warn)(&warning.to_string());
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
