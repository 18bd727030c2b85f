//! The trait that a solver implements.

use std::fmt::Debug;
use std::ops::ControlFlow;

use crate::monitor::Monitor;
use crate::report::{Report, Stop};

/// A way of bringing x nearer to the solution of A x = b.
pub trait Solver: Debug + Send + Sync {
    /// Improves `x`, whose residual b − A x is given and is not zero.
    ///
    /// Return `Continue` when the tolerance seems met, or to restart: [`solve`](crate::solve)
    /// then computes the true residual, and calls again if it must. Return `Break` to end the
    /// solve. Either way, leave the latest estimate in `x`.
    fn improve(
        &self,
        monitor: &mut Monitor,
        x: &mut [f64],
        residual: Vec<f64>,
    ) -> ControlFlow<Stop>;

    /// About how many vectors of this dimension it held in the solve with this report, or holds
    /// in a usual solve of a second-kind equation.
    fn vectors(&self, dimension: usize, report: Option<&Report>) -> usize;

    /// Whether it asks for the operator's entries, which one process must then hold.
    fn uses_columns(&self) -> bool {
        false
    }

    /// Whether it converges in a useful time only if no eigenvalue is near zero.
    #[doc(hidden)]
    fn needs_second_kind(&self) -> bool {
        false
    }

    /// Whether it asks for the operator's approximation, which takes memory too.
    fn uses_approximation(&self) -> bool {
        false
    }
}
